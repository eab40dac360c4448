package source

import (
	"slices"
	"strings"
	"sync"

	"pets/internal/rdf"
)

const (
	// journalSize is how many changed triples a store remembers. Whoever is further behind reads the store again.
	journalSize = 50_000
	// MostListed is the most changes of one revision that are remembered.
	MostListed = journalSize / 2
)

// Journal serves a source's Changes from the latest writes. Its zero value is ready.
type Journal struct {
	mu     sync.Mutex
	last   Revision
	writes [][]Change // up to the last
	size   int
}

// ChangeList is the triples that a write adds or removes, unless they are too many.
type ChangeList struct {
	Changes  []Change
	Unlisted bool
}

// Note reports whether the list takes more. It keeps none of the strings that it is given.
func (c *ChangeList) Note(t rdf.Triple, removed bool) bool {
	if c.Unlisted || len(c.Changes) >= MostListed {
		*c = ChangeList{Unlisted: true}
		return false
	}
	all := rdf.Term(strings.Join([]string{string(t.S), string(t.P), string(t.O)}, ""))
	t = rdf.Triple{S: all[:len(t.S)], P: all[len(t.S):][:len(t.P)], O: all[len(t.S)+len(t.P):]}
	c.Changes = append(c.Changes, Change{Triple: t, Removed: removed})
	return true
}

// Record takes the revision after the last.
func (j *Journal) Record(revision Revision, write ChangeList) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.last = revision; write.Unlisted {
		j.writes, j.size = nil, 0
		return
	}
	j.writes, j.size = append(j.writes, write.Changes), j.size+len(write.Changes)+1
	for j.size > journalSize {
		j.size -= len(j.writes[0]) + 1
		j.writes[0], j.writes = nil, j.writes[1:]
	}
}

// Changes is that of a Source.
func (j *Journal) Changes(since, until Revision) (changes []Change, listed bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	first := j.last - Revision(len(j.writes))
	if since == until || since < first || since > until || until > j.last {
		return nil, since == until
	}
	return slices.Concat(j.writes[since-first : until-first]...), true
}
