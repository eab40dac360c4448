package rdf

// ID stands for a term within one dictionary. IDs are small and dense, so
// they can index a table.
type ID uint32

// Dictionary numbers terms from 0 in the order in which it meets them.
// The zero value is empty and ready. It is not safe for concurrent use.
type Dictionary struct {
	ids   map[Term]ID
	terms []Term
}

// ID returns the number of a term, giving it one if it has none.
func (d *Dictionary) ID(t Term) ID {
	id, known := d.ids[t]
	if !known {
		if d.ids == nil {
			d.ids = map[Term]ID{}
		}
		id = ID(len(d.terms))
		d.ids[t] = id
		d.terms = append(d.terms, t)
	}
	return id
}

// Term returns the term that has a number.
func (d *Dictionary) Term(id ID) Term { return d.terms[id] }

// Len returns the number of terms.
func (d *Dictionary) Len() int { return len(d.terms) }
