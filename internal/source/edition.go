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
	// Lazy is set if a reader can spell only the IDs that it has given out itself.
	Lazy  bool
	Whole bool // the data has no other term
}

var editions atomic.Uint32

// NewEdition returns one with the next serial number.
func NewEdition(terms int, whole bool) Edition {
	return Edition{Serial: editions.Add(1), Terms: rdf.ID(terms), Whole: whole}
}

// Numbering is all of Lasting but Arcs: an edition's IDs, and after them those of
// the other terms that a query meets. Each reader takes a copy of an unused one.
type Numbering struct {
	edition       Edition
	terms, others rdf.Dictionary
}

// NewNumbering takes over some terms, as a new edition.
func NewNumbering(terms rdf.Dictionary, whole bool) Numbering {
	terms.Trim()
	return Numbering{terms: terms, edition: NewEdition(terms.Len(), whole)}
}

// Edition implements Lasting.
func (n *Numbering) Edition() Edition { return n.edition }

// Find implements Lasting.
func (n *Numbering) Find(term rdf.Term) (rdf.ID, bool) { return n.terms.Find(term) }

// Beyond implements Lasting.
func (n *Numbering) Beyond(term rdf.Term) rdf.ID { return n.edition.Terms + n.others.ID(term) }

// ID implements Reader.
func (n *Numbering) ID(term rdf.Term) rdf.ID {
	if id, known := n.Find(term); known {
		return id
	}
	return n.Beyond(term)
}

// Term implements Reader.
func (n *Numbering) Term(id rdf.ID) rdf.Term {
	if id < n.edition.Terms {
		return n.terms.Term(id)
	}
	return n.others.Term(id - n.edition.Terms)
}
