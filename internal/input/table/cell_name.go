package table

import "pets/internal/rdf"

// NameIn returns the name that a cell has in a namespace, for those who look for what a table has named.
func NameIn(namespace, cell string) rdf.Term {
	return rdf.IRI(validIRI(namespace+localName(cell), len(namespace)))
}
