package rdf

// IsInteger reports whether t has xsd:integer, or a type derived from it, as
// its datatype.
func (t Term) IsInteger() bool {
	return t.IsLiteral() && valueKindOf(t) == kindExact && t.Datatype() != XSDDecimal
}
