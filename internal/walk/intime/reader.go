package intime

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/view"
)

// unpackingSteps tell what a DELETE took out. With only some of them, it could seem to have taken all.
var unpackingSteps = []rdf.Term{rdf.Action, rdf.ParentID, rdf.ChildEPCs, rdf.ChildQuantityList, rdf.EPCClass, rdf.EPCQuantity, rdf.UOM}

// Steps returns all that the rule reads beside the links themselves.
func Steps() (steps []protocol.Step) {
	for _, predicate := range append([]rdf.Term{rdf.EventTime, rdf.BizStep, rdf.Sender, rdf.Receiver, rdf.Type, rdf.Emptied}, unpackingSteps...) {
		steps = append(steps, protocol.Step{Predicate: predicate})
	}
	return append(steps, toOwnEntries)
}

// toOwnEntries does for epcis:epcClass: it shows what a DELETE took of the goods that a caller may see, and names no others.
var toOwnEntries = protocol.Step{Predicate: rdf.EPCClass, Backward: true}

// reader reads one server's edges for one run, many nodes at a time. It keeps its
// first error, after which it finds nothing.
type reader struct {
	data   source.Catalog // nil if it may gain any edge
	terms  *refs.Terms
	filter view.PrivacyFilter
	// withheld are the Steps that a grant on the walk's way lacks.
	withheld []rdf.Term
	err      error

	has    map[rdf.Triple]bool
	buffer []source.Arc
}

func withheldFrom(job protocol.Job) (withheld []rdf.Term) {
	if !job.IsGranted() {
		return nil
	}
	granted := job.Steps.List()
	for _, step := range Steps() {
		if !step.Backward && !slices.Contains(granted, step) && (step.Predicate != rdf.EPCClass || !slices.Contains(granted, toOwnEntries)) {
			withheld = append(withheld, step.Predicate)
		}
	}
	return withheld
}

func (r *reader) withholds(predicates ...rdf.Term) bool {
	return len(r.withheld) > 0 && slices.ContainsFunc(predicates, func(predicate rdf.Term) bool { return slices.Contains(r.withheld, predicate) })
}

// The directions of an edge.
const (
	out = false
	in  = true
)

// each passes the edges of some nodes. The other end of a private one is 0.
func (r *reader) each(ctx context.Context, nodes []refs.Ref, backward bool, predicates []rdf.Term, take func(node refs.Ref, predicate rdf.Term, other refs.Ref)) {
	r.eachEnd(ctx, nodes, backward, predicates, func(at int, predicate rdf.Term, other end) { take(nodes[at], predicate, r.number(other)) })
}

// end is the other end of an edge. Most are only looked at, and need no number.
type end struct {
	id        rdf.ID
	isPrivate bool
}

func (r *reader) number(e end) refs.Ref {
	if e.isPrivate {
		return 0
	}
	return r.terms.OfID(e.id)
}

func (r *reader) term(e end) rdf.Term { return r.terms.Reader().Term(e.id) }

func (r *reader) eachEnd(ctx context.Context, nodes []refs.Ref, backward bool, predicates []rdf.Term, take func(at int, predicate rdf.Term, other end)) {
	if r.withholds(predicates...) {
		predicates = slices.DeleteFunc(slices.Clone(predicates), func(predicate rdf.Term) bool { return r.withholds(predicate) })
	}
	if len(nodes) == 0 || len(predicates) == 0 {
		return
	}
	ids := r.terms.IDsOf(predicates...)
	for first := 0; first < len(nodes); first += source.FrontierSize {
		chunk := nodes[first:min(first+source.FrontierSize, len(nodes))]
		arcs := r.arcs(ctx, source.Frontier{Nodes: r.terms.IDsAt(chunk), Backward: backward, Predicates: ids})
		filters := r.filter.HasMarks()
		for _, arc := range arcs {
			if !filters || !r.filter.Hides(chunk[arc.At]) {
				take(first+int(arc.At), predicates[slices.Index(ids, arc.Predicate)], end{arc.Other, filters && r.filter.HidesArc(arc)})
			}
		}
	}
}

func (r *reader) arcs(ctx context.Context, frontier source.Frontier) []source.Arc {
	if r.err == nil {
		r.err = r.filter.Prepare(ctx)
	}
	if r.err == nil {
		r.buffer, r.err = r.terms.Arcs(ctx, frontier, r.buffer[:0])
	}
	// A node that the source cannot be asked about has no records, and the walk itself tells of it.
	if r.err == nil || errors.As(r.err, new(*source.UnreadableError)) {
		r.err = r.filter.ClassifyArcs(ctx, frontier.Nodes, r.buffer)
	}
	if r.err != nil {
		return nil
	}
	return r.buffer
}

// edge is one from a node, in either direction.
type edge struct{ node, other refs.Ref }

func othersOf(edges []edge) []refs.Ref {
	others := make([]refs.Ref, len(edges))
	for i, e := range edges {
		others[i] = e.other
	}
	return others
}

// edges returns the public ones along a predicate.
func (r *reader) edges(ctx context.Context, nodes []refs.Ref, backward bool, predicate rdf.Term) (edges []edge) {
	r.each(ctx, nodes, backward, []rdf.Term{predicate}, func(node refs.Ref, _ rdf.Term, other refs.Ref) {
		if other != 0 {
			edges = refs.Append(edges, edge{node, other})
		}
	})
	return edges
}

// hasAny spares the look-ups for what the data has none of.
func (r *reader) hasAny(ctx context.Context, pattern rdf.Triple) bool {
	if r.data == nil {
		return !r.withholds(pattern.P)
	}
	has, asked := r.has[pattern]
	if !asked && r.err == nil && !r.withholds(pattern.P) {
		has, r.err = source.Has(ctx, r.data, pattern)
		r.has[pattern] = has
	}
	return has
}

// hasTimes reports whether any event has one. If not, every link holds.
func (r *reader) hasTimes(ctx context.Context) bool {
	return r.hasAny(ctx, rdf.Triple{P: rdf.EventTime})
}

var deleteAction = rdf.Text("DELETE")

func (r *reader) hasDeletes(ctx context.Context) bool {
	return !r.withholds(unpackingSteps...) && r.hasAny(ctx, rdf.Triple{P: rdf.Action, O: deleteAction})
}

func (r *reader) declaresVessels(ctx context.Context) bool {
	return r.hasAny(ctx, rdf.Triple{P: rdf.Type, O: rdf.Vessel})
}
