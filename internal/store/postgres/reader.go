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
	view   *view
	hashes []int64 // by ID; 0 until one is needed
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
	arcs   []source.Arc
	// unread has the lists that are not in the cache.
	unread map[list]*unreadList
	// Room to spell terms in.
	predicate, other []byte
}

type unreadList struct {
	row       int64
	places    []int32 // in the frontier
	predicate rdf.ID
	stretches [][]byte
}

// Arcs takes at most one statement, and a second if some of the nodes have edges in lists.
func (r *reader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	s := step{reader: r, wanted: frontier.Predicates, arcs: buffer, unread: map[list]*unreadList{}}
	if frontier.Backward {
		s.side = backward
	}
	for id := len(r.hashes); id < r.Len(); id++ {
		r.hashes = append(r.hashes, 0)
	}
	hashes := make([]int64, len(frontier.Nodes))
	for at, node := range frontier.Nodes {
		if r.hashes[node] == 0 {
			r.hashes[node] = hash(r.Term(node))
		}
		hashes[at] = r.hashes[node]
	}
	found, err := r.view.packedRowsOf(ctx, hashes)
	if err != nil {
		return buffer, err
	}
	isOrdered := true
	for at, packed := range found {
		feeds := 0
		for stored := range packed.of(r.Term(frontier.Nodes[at])) {
			if err := s.takeRow(int32(at), stored); err != nil {
				return buffer, r.view.db.explain(err)
			}
			feeds++
		}
		isOrdered = isOrdered && feeds < 2
	}
	if err := s.readLists(ctx); err != nil {
		return buffer, err
	} else if isOrdered && len(s.unread) == 0 {
		return s.arcs, nil
	}
	arcs := s.arcs[len(buffer):]
	slices.SortFunc(arcs, func(a, b source.Arc) int {
		return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Predicate, b.Predicate), cmp.Compare(a.Other, b.Other))
	})
	return s.arcs[:len(buffer)+len(slices.Compact(arcs))], nil // several feeds may have an edge
}

// numberOf returns that of a predicate which is wanted.
func (s *step) numberOf(predicate rdf.Term) (id rdf.ID, isWanted bool) {
	if len(s.wanted) == 0 {
		return s.ID(predicate), true
	}
	for _, id := range s.wanted {
		if s.Term(id) == predicate {
			return id, true
		}
	}
	return 0, false
}

func (s *step) takeRow(at int32, r storedRow) error {
	return eachGroup(r.sides[s.side], &s.predicate, func(spelling []byte, listed int, others []byte) error {
		predicate, isWanted := s.numberOf(lent(spelling))
		if !isWanted {
			return nil
		} else if err := s.take(at, predicate, r.name, others); err != nil || listed == 0 {
			return err
		}
		l := listOf(r.feed, lent(r.name), s.side, lent(spelling))
		if stretches := s.view.cache.getList(s.view.seen, listVersion{l, r.id}); stretches != nil {
			return s.take(at, predicate, nil, stretches...)
		}
		if s.unread[l] == nil {
			s.unread[l] = &unreadList{row: r.id, predicate: predicate}
		}
		s.unread[l].places = append(s.unread[l].places, at)
		return nil
	})
}

func (s *step) readLists(ctx context.Context) error {
	var hashes []int64
	for l := range s.unread {
		hashes = append(hashes, hash(l))
	}
	if hashes == nil {
		return nil
	}
	if err := s.view.query(ctx, "SELECT owner, others FROM lists WHERE list = ANY($2) AND "+inRevision, func(values [][]byte) error {
		if unread := s.unread[list(values[0])]; unread != nil {
			unread.stretches = append(unread.stretches, slices.Clone(values[1]))
		}
		return nil
	}, hashes); err != nil {
		return err
	}
	for l, read := range s.unread {
		if read.stretches == nil {
			return s.view.db.explain(errDamaged)
		}
		s.view.cache.putList(s.view.seen, listVersion{l, read.row}, read.stretches)
		for _, at := range read.places {
			if err := s.take(at, read.predicate, nil, read.stretches...); err != nil {
				return s.view.db.explain(err)
			}
		}
	}
	return nil
}

func (s *step) take(at int32, predicate rdf.ID, before []byte, stretches ...[]byte) error {
	for _, others := range stretches {
		d := decoder{data: others}
		for s.other = append(s.other[:0], before...); d.hasMore(); {
			s.other = d.term(s.other)
			s.arcs = append(s.arcs, source.Arc{At: at, Predicate: predicate, Other: s.ID(lent(s.other))})
		}
		if d.err != nil {
			return d.err
		}
	}
	return nil
}
