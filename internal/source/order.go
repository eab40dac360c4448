package source

import (
	"cmp"

	"pets/internal/rdf"
)

// CompareArcs orders arcs by their place and then by their terms, since the order of IDs would tell of data outside a view.
func CompareArcs(a, b Arc, term func(rdf.ID) rdf.Term) int {
	switch {
	case a.At != b.At:
		return cmp.Compare(a.At, b.At)
	case a.Predicate != b.Predicate:
		return cmp.Compare(term(a.Predicate), term(b.Predicate))
	default:
		return cmp.Compare(term(a.Other), term(b.Other))
	}
}
