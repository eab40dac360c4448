package privacy

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// exposure is whether a name without a mark has an edge that makes it public.
type exposure uint8

const (
	unexamined exposure = iota
	exposed
	// behindPrivate is a name that a private predicate leads to, and that has no edge with a public one.
	behindPrivate
)

// fewNodes is how many names are sampled one by one.
const fewNodes = 4

// fewEdges is how many edges into a name are tried before all of them are read.
const fewEdges = 16

// noteExposed takes what some classified arcs show in passing.
func (f *Filter) noteExposed(nodes []rdf.ID, arcs []source.Arc) {
	for _, arc := range arcs {
		if f.IsMarked(f.terms.OfID(arc.Predicate)) {
			continue
		}
		*f.exposure.At(f.terms.OfID(arc.Other)) = exposed
		if nodes != nil {
			*f.exposure.At(f.terms.OfID(nodes[arc.At])) = exposed
		}
	}
}

// examine finds which of some classified terms the data has only through private predicates.
func (f *Filter) examine(ctx context.Context, terms []refs.Ref) error {
	isSettled := func(ref refs.Ref) bool { return *f.exposure.At(ref) != unexamined }
	open := slices.DeleteFunc(slices.Clone(terms), func(ref refs.Ref) bool {
		return isSettled(ref) || f.IsMarked(ref) || !f.terms.Local(ref).IsIRI()
	})
	slices.Sort(open)
	for names := range slices.Chunk(slices.Compact(open), source.FrontierSize) {
		if _, err := f.readEdges(ctx, names, false); err != nil {
			return err
		}
		if names = slices.DeleteFunc(names, isSettled); len(names) <= fewNodes {
			if err := f.sampleEdgesInto(ctx, names); err != nil {
				return err
			}
		}
		names = slices.DeleteFunc(names, isSettled)
		into, err := f.readEdges(ctx, names, true)
		if err != nil {
			return err
		}
		for i, name := range names {
			var own []source.Arc
			if own, into = source.CutArcs(into, i); isSettled(name) || len(own) == 0 {
				*f.exposure.At(name) = exposed
			} else {
				*f.exposure.At(name) = behindPrivate
			}
		}
	}
	return nil
}

// readEdges notes the names that have an edge with a public predicate.
func (f *Filter) readEdges(ctx context.Context, names []refs.Ref, backward bool) ([]source.Arc, error) {
	if len(names) == 0 {
		return nil, nil
	}
	arcs, err := f.terms.Arcs(ctx, source.Frontier{Nodes: f.terms.IDsAt(names), Backward: backward}, nil)
	if err != nil && !errors.As(err, new(*source.UnreadableError)) {
		return nil, err
	}
	predicates := make([]refs.Ref, len(arcs))
	for i, arc := range arcs {
		predicates[i] = f.terms.OfID(arc.Predicate)
	}
	if err := f.ClassifyMarks(ctx, predicates); err != nil {
		return nil, err
	}
	for i, arc := range arcs {
		if !f.IsMarked(predicates[i]) {
			*f.exposure.At(names[arc.At]) = exposed
		}
	}
	return arcs, nil
}

// sampleEdgesInto spares a source from listing all the members of a large class.
func (f *Filter) sampleEdgesInto(ctx context.Context, names []refs.Ref) error {
	for _, name := range names {
		edges, err := f.source.Match(ctx, rdf.Triple{O: f.terms.Local(name)}, fewEdges)
		if err != nil {
			return err
		}
		predicates := make([]refs.Ref, len(edges))
		for i, edge := range edges {
			predicates[i] = f.terms.OfLocal(edge.P)
		}
		if err := f.ClassifyMarks(ctx, predicates); err != nil {
			return err
		}
		if len(edges) == 0 || slices.ContainsFunc(predicates, func(predicate refs.Ref) bool { return !f.IsMarked(predicate) }) {
			*f.exposure.At(name) = exposed
		}
	}
	return nil
}
