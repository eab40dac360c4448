package source

import (
	"slices"
	"strings"
	"sync"
	"time"

	"pets/internal/rdf"
)

const (
	// journalSize is how many changed triples a store remembers. Whoever is further behind reads the store again.
	journalSize = 50_000
	// MostListed is the most changes of one revision that are remembered, unless its ChangeList has more Room.
	MostListed = journalSize / 2
	// longChange is the bytes for which a triple counts as one more, so that the journal's memory is bounded.
	longChange = 512
	// longWriteKept is how long the followers have to take a write that needed such room.
	longWriteKept = 30 * time.Second
)

// Journal serves a source's Changes from the latest writes. Its zero value is ready.
type Journal struct {
	mu     sync.Mutex
	last   Revision
	writes []ChangeList // up to the last
	size   int
	// extra is the room that long writes have just now.
	extra int
}

// ChangeList is the triples that a write adds or removes, unless they are too many.
type ChangeList struct {
	Changes  []Change
	Unlisted bool
	// Room is for a large store, which takes far longer to read again than a day's feed does to list.
	Room int
	long int // what long triples count for, beyond one each
}

// RoomFor returns the Room of a write to a store of so many triples.
func RoomFor(triples int) int { return min(triples/64, 400_000) }

func (c *ChangeList) size() int { return len(c.Changes) + c.long }

// Note reports whether the list takes more. It keeps none of the strings that it is given.
func (c *ChangeList) Note(t rdf.Triple, removed bool) bool {
	if c.long += (len(t.S) + len(t.P) + len(t.O)) / longChange; c.Unlisted || c.size() >= max(MostListed, c.Room) {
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
	j.writes, j.size = append(j.writes, write), j.size+write.size()+1
	if extra := min(write.size(), write.Room-j.extra); write.size() > MostListed {
		j.extra += extra
		time.AfterFunc(longWriteKept, func() {
			j.mu.Lock()
			defer j.mu.Unlock()
			j.extra -= extra
			j.trim()
		})
	}
	j.trim()
}

func (j *Journal) trim() {
	for j.size > journalSize+j.extra {
		j.size -= j.writes[0].size() + 1
		j.writes[0], j.writes = ChangeList{}, j.writes[1:]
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
	if until == since+1 { // which spares each follower a copy of a long one
		return slices.Clip(j.writes[since-first].Changes), true
	}
	for _, write := range j.writes[since-first : until-first] {
		changes = append(changes, write.Changes...)
	}
	return changes, true
}
