package view

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// These ask about many nodes at once, where the catalog would take a request for each.

func (v *CallerView) finderOf(terms []rdf.Term) (f Finder, nodes []refs.Ref) {
	f = Finder{Data: v.Listed, Terms: refs.NewTerms(v.Listed.NewReader(), ""), Filter: NoFilter}
	if !v.Private {
		f.Filter = v.NewFilter(v.Listed, f.Terms)
	}
	f.Public = f.Filter.Catalog(v.Listed)
	for _, term := range terms {
		nodes = append(nodes, f.Terms.OfLocal(term))
	}
	return f, nodes
}

// HasNodes returns those of some names that are nodes of what the caller may list.
func (v *CallerView) HasNodes(ctx context.Context, names []rdf.Term) (map[rdf.Term]bool, error) {
	f, nodes := v.finderOf(names)
	found, err := f.LookUp(ctx, nodes)
	if err != nil {
		return nil, errors.New(f.Filter.Describe(err))
	}
	known := map[rdf.Term]bool{}
	for i, presence := range found {
		if presence != Absent {
			known[names[i]] = true
		}
	}
	return known, nil
}

// SubjectsOf lists the triples that have a predicate and one of some objects.
func (v *CallerView) SubjectsOf(ctx context.Context, predicate rdf.Term, objects []rdf.Term) ([]rdf.Triple, error) {
	return v.edges(ctx, objects, predicate, true)
}

// ObjectsOf lists the triples that have one of some subjects and a predicate.
func (v *CallerView) ObjectsOf(ctx context.Context, subjects []rdf.Term, predicate rdf.Term) ([]rdf.Triple, error) {
	return v.edges(ctx, subjects, predicate, false)
}

func (v *CallerView) edges(ctx context.Context, terms []rdf.Term, predicate rdf.Term, backward bool) (triples []rdf.Triple, err error) {
	f, nodes := v.finderOf(slices.Compact(slices.Sorted(slices.Values(terms))))
	for from := range slices.Chunk(nodes, source.FrontierSize) {
		var arcs []source.Arc
		if err = f.Filter.Classify(ctx, from); err == nil {
			arcs, err = f.Terms.Arcs(ctx, source.Frontier{Nodes: f.Terms.IDsAt(from), Backward: backward, Predicates: f.Terms.IDsOf(predicate)}, nil)
		}
		if err == nil || errors.As(err, new(*source.UnreadableError)) {
			err = f.Filter.ClassifyArcs(ctx, nil, arcs)
		}
		if err != nil {
			return nil, errors.New(f.Filter.Describe(err))
		}
		for _, arc := range arcs {
			triple := rdf.Triple{S: f.Terms.Local(from[arc.At]), P: predicate, O: f.Terms.Local(f.Terms.OfID(arc.Other))}
			if backward {
				triple.S, triple.O = triple.O, triple.S
			}
			if !f.Filter.Hides(from[arc.At]) && !f.Filter.HidesArc(arc) {
				triples = append(triples, triple)
			}
		}
	}
	return triples, nil
}
