package store

import (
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
	mu     sync.Mutex
	last   source.Revision
	writes [][]source.Change // up to the last
	size   int
}

// changeList is the triples that a write adds or removes, unless they are too many.
type changeList struct {
	changes  []source.Change
	unlisted bool
}

// note reports whether the list takes more. It keeps none of the strings that it is given.
func (c *changeList) note(t rdf.Triple, removed bool) bool {
	if c.unlisted || len(c.changes) >= journalSize/2 {
		*c = changeList{unlisted: true}
		return false
	}
	all := rdf.Term(strings.Join([]string{string(t.S), string(t.P), string(t.O)}, ""))
	t = rdf.Triple{S: all[:len(t.S)], P: all[len(t.S):][:len(t.P)], O: all[len(t.S)+len(t.P):]}
	c.changes = append(c.changes, source.Change{Triple: t, Removed: removed})
	return true
}

func (j *journal) record(revision source.Revision, write changeList) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.last = revision; write.unlisted {
		j.writes, j.size = nil, 0
		return
	}
	j.writes, j.size = append(j.writes, write.changes), j.size+len(write.changes)+1
	for j.size > journalSize {
		j.size -= len(j.writes[0]) + 1
		j.writes[0], j.writes = nil, j.writes[1:]
	}
}

// Changes implements source.Source.
func (d *Disk) Changes(since, until source.Revision) (changes []source.Change, listed bool) {
	j := &d.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	first := j.last - source.Revision(len(j.writes))
	if since == until || since < first || since > until || until > j.last {
		return nil, since == until
	}
	return slices.Concat(j.writes[since-first : until-first]...), true
}

// Watch implements source.Source.
func (d *Disk) Watch(after source.Revision) <-chan struct{} { return d.written.After(after) }
