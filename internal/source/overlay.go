package source

import (
	"context"
	"slices"

	"pets/internal/rdf"
)

// Overlay returns a state with a few more triples, for the reads of one request. Searches for names do not see them.
// It holds for as long as the state does.
func Overlay(state Snapshot, added []rdf.Triple) Snapshot {
	if len(added) == 0 {
		return state
	}
	o := &overlay{Snapshot: state, bySubject: map[rdf.Term][]rdf.Triple{}, byObject: map[rdf.Term][]rdf.Triple{}}
	isAdded := map[rdf.Triple]bool{}
	for _, t := range added {
		if !isAdded[t] {
			isAdded[t], o.all = true, append(o.all, t)
			o.bySubject[t.S], o.byObject[t.O] = append(o.bySubject[t.S], t), append(o.byObject[t.O], t)
		}
	}
	return o
}

type overlay struct {
	Snapshot
	all                 []rdf.Triple
	bySubject, byObject map[rdf.Term][]rdf.Triple
}

func (o *overlay) Clone() Snapshot {
	return &overlay{o.Snapshot.Clone(), o.all, o.bySubject, o.byObject}
}

func (o *overlay) NewReader() Reader { return overlayReader{o.Snapshot.NewReader(), o} }

func (o *overlay) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	found, err := o.Snapshot.Match(ctx, pattern, limit)
	candidates, stored := o.all, len(found)
	if pattern.S != "" {
		candidates = o.bySubject[pattern.S]
	} else if pattern.O != "" {
		candidates = o.byObject[pattern.O]
	}
	for _, t := range candidates {
		if err != nil || limit > 0 && len(found) >= limit {
			break
		}
		if (pattern.P == "" || pattern.P == t.P) && (pattern.O == "" || pattern.O == t.O) && !slices.Contains(found[:stored], t) {
			found = append(found, t)
		}
	}
	return found, err
}

type overlayReader struct {
	Reader
	overlay *overlay
}

func (r overlayReader) Arcs(ctx context.Context, frontier Frontier, buffer []Arc) ([]Arc, error) {
	stored, err := r.Reader.Arcs(ctx, frontier, nil)
	edges := r.overlay.bySubject
	if frontier.Backward {
		edges = r.overlay.byObject
	}
	for at, node := range frontier.Nodes {
		var own []Arc
		own, stored = CutArcs(stored, at)
		buffer = append(buffer, own...)
		for _, t := range edges[r.Term(node)] {
			if frontier.Backward {
				t.O = t.S
			}
			arc := Arc{At: int32(at), Predicate: r.ID(t.P), Other: r.ID(t.O)}
			if (len(frontier.Predicates) == 0 || slices.Contains(frontier.Predicates, arc.Predicate)) && !slices.Contains(own, arc) {
				buffer = append(buffer, arc)
			}
		}
	}
	return buffer, err
}
