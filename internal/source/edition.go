package source

import (
	"sync/atomic"

	"pets/internal/rdf"
)

// Lasting is a Reader whose lowest IDs outlast it, so that what one query has
// found out about a term can spare the next a look at its text.
type Lasting interface {
	Reader
	Edition() Edition
	// Find returns a term's ID, if the edition has it.
	Find(term rdf.Term) (id rdf.ID, known bool)
	// Beyond is ID for a term that the edition lacks.
	Beyond(term rdf.Term) rdf.ID
}

// Edition is a numbering of terms that never changes.
type Edition struct {
	Terms rdf.ID // it has the IDs below this one
	Whole bool   // the data has no other term
	first Handle
}

// Handle names a term of an edition, or the lack of one there, among all of the process. 0 is none.
type Handle uint64

var lastHandle atomic.Uint64

// NewEdition returns one that shares no handle with any other.
func NewEdition(terms int, whole bool) Edition {
	last := lastHandle.Add(uint64(terms) + 1)
	return Edition{Terms: rdf.ID(terms), Whole: whole, first: Handle(last) - Handle(terms)}
}

// Handle returns that of an ID. All the IDs beyond the edition have one.
func (e Edition) Handle(id rdf.ID) Handle { return e.first + Handle(min(id, e.Terms)) }

// ID undoes Handle, unless the handle is of another edition.
func (e Edition) ID(handle Handle) (id rdf.ID, own bool) {
	return rdf.ID(handle - e.first), e.first != 0 && handle-e.first <= Handle(e.Terms)
}
