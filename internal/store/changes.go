package store

import (
	"context"
	"iter"
	"slices"
	"strings"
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

// changeList is the triples that a write adds or removes, unless they are too many.
type changeList struct {
	triples  []rdf.Triple
	unlisted bool
}

// note reports whether the list takes more. It keeps none of the strings that it is given.
func (c *changeList) note(t rdf.Triple) bool {
	if c.unlisted || len(c.triples) >= journalSize/2 {
		*c = changeList{unlisted: true}
		return false
	}
	all := rdf.Term(strings.Join([]string{string(t.S), string(t.P), string(t.O)}, ""))
	c.triples = append(c.triples, rdf.Triple{S: all[:len(t.S)], P: all[len(t.S):][:len(t.P)], O: all[len(t.S)+len(t.P):]})
	return true
}

func (j *journal) record(write changeList) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.version++
	if write.unlisted {
		j.writes, j.size = nil, 0
		return
	}
	j.writes, j.size = append(j.writes, write.triples), j.size+len(write.triples)+1
	for j.size > journalSize {
		j.size -= len(j.writes[0]) + 1
		j.writes[0], j.writes = nil, j.writes[1:]
	}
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

// EachName implements source.Source.
func (m *Memory) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return eachName(ctx, m.nodes, each)
}

// EachName implements source.Source.
func (d *Disk) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return d.explain(d.view(func(s *snapshot) error { return eachName(ctx, s.namesLeading(spo, osp), each) }))
}

func eachName(ctx context.Context, nodes iter.Seq[rdf.Term], each func(rdf.Term) error) error {
	count := 0
	for term := range nodes {
		if count++; count%cancelInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if term.IsIRI() {
			if err := each(term); err != nil {
				return err
			}
		}
	}
	return nil
}

// nodes lists the terms that are a subject or an object.
func (m *Memory) nodes(yield func(rdf.Term) bool) {
	for id := range rdf.ID(m.dictionary.Len()) {
		if len(m.orders[spo].of(id))+len(m.orders[osp].of(id)) > 0 && !yield(m.dictionary.Term(id)) {
			return
		}
	}
}
