package postgres

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"pets/internal/rdf"
	"pets/internal/source"
)

// reader numbers the terms that its query meets.
type reader struct {
	rdf.Dictionary
	view *view
}

// lent must not be kept. A dictionary copies what it is given.
func lent(spelling []byte) rdf.Term {
	return rdf.Term(unsafe.String(unsafe.SliceData(spelling), len(spelling)))
}

// step is the work on one frontier.
type step struct {
	*reader
	side   side
	wanted []rdf.ID
	places map[rdf.ID][]int32 // of each node, in the frontier
	arcs   []source.Arc
	lists  map[list]listedArcs
	// Room to spell terms in.
	predicate, other []byte
}

type listedArcs struct{ node, predicate rdf.ID }

// Arcs takes one statement, and a second if some of the nodes have edges in lists.
func (r *reader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	s := step{reader: r, wanted: frontier.Predicates, places: make(map[rdf.ID][]int32, len(frontier.Nodes)), arcs: buffer, lists: map[list]listedArcs{}}
	if frontier.Backward {
		s.side = backward
	}
	hashes := make([]int64, len(frontier.Nodes))
	for at, node := range frontier.Nodes {
		hashes[at], s.places[node] = hash(r.Term(node)), append(s.places[node], int32(at))
	}
	slices.Sort(hashes)
	err := r.view.query(ctx, "SELECT feed, name, "+sideColumns[s.side]+" FROM nodes WHERE node = ANY($2) AND "+inRevision, s.takeRow, slices.Compact(hashes))
	if err == nil && len(s.lists) > 0 {
		hashes = hashes[:0]
		for l := range s.lists {
			hashes = append(hashes, hash(l))
		}
		err = r.view.query(ctx, "SELECT owner, others FROM lists WHERE list = ANY($2) AND "+inRevision, s.takeStretch, hashes)
	}
	if err != nil {
		return buffer, err
	}
	found := s.arcs[len(buffer):]
	slices.SortFunc(found, func(a, b source.Arc) int {
		return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Predicate, b.Predicate), cmp.Compare(a.Other, b.Other))
	})
	return s.arcs[:len(buffer)+len(slices.Compact(found))], nil // several feeds may have an edge
}

func (s *step) takeRow(values [][]byte) error {
	name := values[1]
	node, isKnown := s.Find(lent(name))
	if !isKnown || s.places[node] == nil {
		return nil
	}
	return eachGroup(values[2], &s.predicate, func(spelling []byte, listed int, others []byte) error {
		predicate, isKnown := s.Find(lent(spelling))
		if len(s.wanted) == 0 {
			predicate = s.ID(lent(spelling))
		} else if !isKnown || !slices.Contains(s.wanted, predicate) {
			return nil
		}
		if listed > 0 {
			s.lists[listOf(number32(values[0]), lent(name), s.side, lent(spelling))] = listedArcs{node, predicate}
		}
		return s.take(node, predicate, name, others)
	})
}

func (s *step) takeStretch(values [][]byte) error {
	if of, isWanted := s.lists[list(values[0])]; isWanted {
		return s.take(of.node, of.predicate, nil, values[1])
	}
	return nil
}

func (s *step) take(node, predicate rdf.ID, before, others []byte) error {
	d, places := decoder{data: others}, s.places[node]
	for s.other = append(s.other[:0], before...); d.hasMore(); {
		s.other = d.term(s.other)
		other := s.ID(lent(s.other))
		for _, at := range places {
			s.arcs = append(s.arcs, source.Arc{At: at, Predicate: predicate, Other: other})
		}
	}
	return d.err
}
