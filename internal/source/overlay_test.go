package source_test

import (
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
)

func TestAnOverlayReadsAsTheMergedData(t *testing.T) {
	stored, added := sketch.Triples("x p y; x q z; y p z"), sketch.Triples("x p y; x p new; new q z; new q z")
	overlaid, merged := source.Overlay(memory.New(stored, nil), added), memory.New(append(added, stored...), nil)
	arcs := func(data source.Snapshot, backward bool, predicates ...rdf.Term) (found [][3]any) {
		r, frontier := data.NewReader(), source.Frontier{Backward: backward}
		for _, word := range []string{"new", "x", "none", "z", "x"} {
			frontier.Nodes = append(frontier.Nodes, r.ID(sketch.Name(word)))
		}
		for _, predicate := range predicates {
			frontier.Predicates = append(frontier.Predicates, r.ID(predicate))
		}
		all, err := r.Arcs(t.Context(), frontier, nil)
		for i, arc := range all {
			if found = append(found, [3]any{arc.At, r.Term(arc.Predicate), r.Term(arc.Other)}); err != nil || i > 0 && arc.At < all[i-1].At {
				t.Errorf("the arcs are out of order, or fail: %v", err)
			}
		}
		return found
	}
	for _, backward := range []bool{false, true} {
		nettest.Same(t, "all arcs", arcs(overlaid, backward), arcs(merged, backward))
		nettest.Same(t, "the arcs of q", arcs(overlaid, backward, sketch.Name("q")), arcs(merged, backward, sketch.Name("q")))
	}
	for _, pattern := range []rdf.Triple{{}, {S: sketch.Name("x")}, {P: sketch.Name("q")}, {O: sketch.Name("z")}, added[0], added[1]} {
		got, _ := overlaid.Match(t.Context(), pattern, 0)
		want, _ := merged.Match(t.Context(), pattern, 0)
		nettest.Same(t, "matches", got, want)
		if one, _ := overlaid.Match(t.Context(), pattern, 1); len(one) != 1 {
			t.Errorf("a limit of 1 gives %v", one)
		}
	}
}
