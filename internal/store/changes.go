package store

import (
	"bytes"
	"context"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source"
)

// journalSize is how many changed triples a store remembers. Whoever is further
// behind reads the store again.
const journalSize = 50_000

// journal remembers the latest writes.
type journal struct {
	mu      sync.Mutex
	version uint64         // counts the writes
	writes  [][]rdf.Triple // the last is that of version
	size    int
}

func (j *journal) record(triples []rdf.Triple) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.version++
	j.writes, j.size = append(j.writes, triples), j.size+len(triples)+1
	for j.size > journalSize {
		j.size -= len(j.writes[0]) + 1
		j.writes[0], j.writes = nil, j.writes[1:]
	}
}

// recordUnlisted is for a write that is too large to list.
func (j *journal) recordUnlisted() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.version++
	j.writes, j.size = nil, 0
}

// Changes implements source.Source.
func (d *Disk) Changes(since uint64) source.Changes {
	j := &d.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	changes := source.Changes{Version: j.version + 1}
	if behind := changes.Version - since; since != 0 && behind <= uint64(len(j.writes)) {
		changes.Listed, changes.Triples = true, slices.Concat(j.writes[len(j.writes)-int(behind):]...)
	}
	return changes
}

// Changes implements source.Source.
func (m *Memory) Changes(since uint64) source.Changes {
	return source.Changes{Version: 1, Listed: since == 1}
}

// noteChanged is called while the store has the terms of some triples that it has gained, or will lose.
func (s *snapshot) noteChanged(triples [][3]digest) {
	for _, places := range triples {
		s.changed = append(s.changed, rdf.Triple{S: s.term(places[subject]), P: s.term(places[predicate]), O: s.term(places[object])})
	}
}

// EachName implements source.Source.
func (m *Memory) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return eachName(ctx, m, each)
}

// EachName implements source.Source.
func (d *Disk) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return d.explain(d.view(func(s *snapshot) error { return eachName(ctx, s, each) }))
}

func eachName(ctx context.Context, g graph, each func(rdf.Term) error) error {
	predicates, count := g.predicates(), 0
	leads := func(o order, term rdf.Term) bool {
		for range g.rows(o, []rdf.Term{term}) {
			return true
		}
		return false
	}
	for term := range g.terms() {
		if count++; count%cancelInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if term.IsIRI() && (!predicates[term] || leads(spo, term) || leads(osp, term)) {
			if err := each(term); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Memory) predicates() map[rdf.Term]bool {
	predicates := map[rdf.Term]bool{}
	for id := range m.orders[pos].idCount() {
		if len(m.orders[pos].of(id)) > 0 {
			predicates[m.dictionary.term(id)] = true
		}
	}
	return predicates
}

func (s *snapshot) predicates() map[rdf.Term]bool {
	predicates := map[rdf.Term]bool{}
	cursor, past := s.tables[pos].Cursor(), bytes.Repeat([]byte{0xFF}, rowSize)
	for key, _ := cursor.First(); len(key) == rowSize; key, _ = cursor.Seek(slices.Concat(key[:digestSize], past)) {
		predicates[s.term(digest(key))] = true
	}
	return predicates
}
