package source

import (
	"sync/atomic"

	"pets/internal/rdf"
)

// Lasting is a Reader whose lowest IDs outlast it, so that what one query has
// found out about a term can spare the next a look at its text. A source need not offer it.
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
	Serial uint32 // tells it from all others of the process; 0 is none
	Terms  rdf.ID // it has the IDs below this one
	Whole  bool   // the data has no other term
}

var editions atomic.Uint32

// NewEdition returns one with the next serial number.
func NewEdition(terms int, whole bool) Edition {
	return Edition{Serial: editions.Add(1), Terms: rdf.ID(terms), Whole: whole}
}
