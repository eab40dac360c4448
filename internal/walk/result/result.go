// Package result holds what a walk finds, and what kept it from finding more: all that a format reads.
package result

import (
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// Sink takes a result as it is found: each part once, from one goroutine.
type Sink interface {
	Edge(edge Edge)
	Match(node rdf.Term)
	// End is called only after the last edge, when it is known that no step
	// was taken from the node. The home is set if the node was handed over,
	// since no edge can then tell it.
	End(node rdf.Term, home string)
	Problem(problem Problem)
	Warning(warning Warning)
}

// TimeSink is a Sink that also takes the times of a walk's edges.
type TimeSink interface {
	// Held may come before its edge, and several times. An edge that gets none holds for good.
	// The walk went from one node to the other, whatever the edge's stored direction.
	Held(from, to rdf.Term, link timing.Link)
}

// Edge is a triple that was walked, in its stored direction.
type Edge struct {
	rdf.Triple
	Server   string // where it is stored
	HandOver bool   // its object is a false node there

	// FromLeaf is the leaf by which the edge was first taken. ToLeaf differs
	// only on a hiddenPath edge: it is the last leaf of the hidden stretch.
	FromLeaf, ToLeaf int
}

// Route is one whole path, as MATCH lists them. Edges[i] joins Nodes[i] and
// Nodes[i+1], in its stored direction.
type Route struct {
	Nodes []rdf.Term
	Edges []rdf.Triple
}

// RouteSink is a Sink that also takes whole paths, in their final order.
type RouteSink interface {
	Sink
	Route(route Route)
}

// Result is a RouteSink that keeps everything, in the order of arrival.
type Result struct {
	Edges    []Edge
	Matches  []rdf.Term
	Ends     []rdf.Term
	Homes    map[rdf.Term]string // of the ends that were handed over
	Problems []Problem
	Warnings []Warning
	Routes   []Route
}

// Edge implements Sink.
func (r *Result) Edge(edge Edge) { r.Edges = append(r.Edges, edge) }

// Match implements Sink.
func (r *Result) Match(node rdf.Term) { r.Matches = append(r.Matches, node) }

// End implements Sink.
func (r *Result) End(node rdf.Term, home string) {
	r.Ends = append(r.Ends, node)
	if home != "" {
		if r.Homes == nil {
			r.Homes = map[rdf.Term]string{}
		}
		r.Homes[node] = home
	}
}

// Problem implements Sink.
func (r *Result) Problem(problem Problem) { r.Problems = append(r.Problems, problem) }

// Warning implements Sink.
func (r *Result) Warning(warning Warning) { r.Warnings = append(r.Warnings, warning) }

// Route implements RouteSink.
func (r *Result) Route(route Route) { r.Routes = append(r.Routes, route) }

// Complete reports whether nothing cut the walk.
func (r *Result) Complete() bool {
	var tally Tally
	tally.Add(r.Problems...)
	return tally.Complete()
}
