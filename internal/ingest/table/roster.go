package table

import (
	"strings"

	"golang.org/x/text/width"

	"pets/internal/rdf"
)

// roster has the things that a table has named. The first of several that look
// alike is kept under what they share, so that finding them takes no more room.
type roster map[digest]rosterEntry

type rosterEntry struct {
	spelling   uint32
	isLabelled bool
}

// folded is the same for names that look alike.
func folded(name string) string {
	return strings.ToLower(width.Fold.String(strings.TrimRight(name, ".>")))
}

func (r roster) find(name rdf.Term) (key digest, hasLookalike bool) {
	key = digestOf(folded(string(name)))
	if first, isTaken := r[key]; isTaken && first.spelling != uint32(digestOf(name)) {
		return digestOf(name), true
	}
	return key, false
}

func (r roster) note(name rdf.Term, hasLabel bool) (isNew, hasLookalike bool) {
	key, hasLookalike := r.find(name)
	earlier, isMet := r[key]
	r[key] = rosterEntry{uint32(digestOf(name)), earlier.isLabelled || hasLabel}
	return !isMet, hasLookalike
}

func (r roster) isLabelled(name rdf.Term) bool {
	key, _ := r.find(name)
	return r[key].isLabelled
}
