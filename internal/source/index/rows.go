package index

import (
	"slices"

	"pets/internal/rdf"
)

// Rows gathers triples as IDs. It copies each new term, and keeps none of the strings that it is given.
type Rows struct {
	Terms   rdf.Dictionary
	Triples [][3]rdf.ID
}

// Add takes a triple, which may be a repeat.
func (r *Rows) Add(t rdf.Triple) {
	if len(r.Triples) == cap(r.Triples) {
		r.Triples = slices.Grow(r.Triples, len(r.Triples)) // append adds only a quarter, and so copies more in all
	}
	r.Triples = append(r.Triples, [3]rdf.ID{r.id(subject, t.S), r.id(predicate, t.P), r.Terms.ID(t.O)})
}

// id spares a look-up where a file repeats a place of the triple before.
func (r *Rows) id(place int, term rdf.Term) rdf.ID {
	if len(r.Triples) > 0 {
		if last := r.Triples[len(r.Triples)-1][place]; r.Terms.Term(last) == term {
			return last
		}
	}
	return r.Terms.ID(term)
}
