package fetched

import (
	"cmp"
	"slices"
	"sort"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Index holds arcs by their node, and a node's by predicate and other end.
type Index struct {
	Arcs   []Arc
	starts []int32
}

// Finish makes the indexes, once the walk is over.
func (g *Graph) Finish() {
	g.Out = newIndex(g.arcs, len(g.Terms))
	if slices.ContainsFunc(g.plan.Path.Steps, func(step evaltree.Step) bool { return step.Backward }) {
		for i, a := range g.arcs {
			g.arcs[i] = a.Reversed()
		}
		g.In = newIndex(g.arcs, len(g.Terms))
	}
	g.arcs = nil
}

func newIndex(arcs []Arc, nodes int) Index {
	x := Index{Arcs: make([]Arc, len(arcs)), starts: make([]int32, nodes+1)}
	for _, a := range arcs {
		x.starts[a.From]++
	}
	for node := range nodes {
		x.starts[node+1] += x.starts[node]
	}
	for _, a := range arcs {
		x.starts[a.From]--
		x.Arcs[x.starts[a.From]] = a
	}
	for node := range ID(nodes) {
		slices.SortFunc(x.All(node), func(a, b Arc) int { return int(cmp.Or(a.Predicate-b.Predicate, a.To-b.To)) })
	}
	return x
}

// All returns a node's arcs.
func (x Index) All(node ID) []Arc { return x.Arcs[x.starts[node]:x.starts[node+1]] }

// With returns those of a node's arcs that have a predicate.
func (x Index) With(node, predicate ID) []Arc {
	arcs := x.All(node)
	if len(arcs) == 0 || predicate < arcs[0].Predicate || predicate > arcs[len(arcs)-1].Predicate {
		return nil
	}
	arcs = arcs[sort.Search(len(arcs), func(i int) bool { return arcs[i].Predicate >= predicate }):]
	return arcs[:sort.Search(len(arcs), func(i int) bool { return arcs[i].Predicate > predicate })]
}

// Has reports whether there is an arc between two nodes.
func (x Index) Has(node, predicate, other ID) bool {
	_, found := slices.BinarySearchFunc(x.With(node, predicate), other, func(a Arc, other ID) int { return int(a.To - other) })
	return found
}

// Property is one predicate of a graph.
type Property struct {
	*Graph
	predicate ID
}

// Property looks a predicate up once, for use at many nodes.
func (g *Graph) Property(predicate rdf.Term) Property { return Property{g, g.ID(predicate)} }

// Of returns the arcs to a node's values.
func (p Property) Of(node ID) []Arc { return p.Out.With(node, p.predicate) }

// OfTerm is Of for a node that is known by name, as one of another graph is.
func (p Property) OfTerm(node rdf.Term) []Arc {
	if p.predicate == 0 { // spares the look-up
		return nil
	}
	return p.Of(p.ID(node))
}
