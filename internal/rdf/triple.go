package rdf

import "cmp"

// Triple is one statement. As a pattern, a place with no term matches anything.
type Triple struct {
	S, P, O Term
}

// String returns the triple as an N-Triples line, without the line break.
func (t Triple) String() string {
	return string(t.S + " " + t.P + " " + t.O + " .")
}

// Compare orders triples by subject, then predicate, then object.
func (t Triple) Compare(other Triple) int {
	return cmp.Or(cmp.Compare(t.S, other.S), cmp.Compare(t.P, other.P), cmp.Compare(t.O, other.O))
}

// Fits reports whether the triple matches a pattern.
func (t Triple) Fits(pattern Triple) bool {
	return (pattern.S == "" || pattern.S == t.S) &&
		(pattern.P == "" || pattern.P == t.P) &&
		(pattern.O == "" || pattern.O == t.O)
}
