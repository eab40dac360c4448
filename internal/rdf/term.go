// Package rdf holds terms, triples and prefixes. Readers and writers of file
// formats are in its subpackages.
package rdf

import (
	"strings"
)

// Term is an IRI, a literal or a blank node, held as its canonical N-Triples
// spelling. Equal terms are equal strings, so a term can be a map key and can
// be written out without conversion. The zero Term is no term.
type Term string

// IRI returns the term for an absolute IRI.
func IRI(iri string) Term {
	return Term("<" + escapeIRI(iri) + ">")
}

// Blank returns the blank node with a label, which must be valid in N-Triples.
func Blank(label string) Term {
	return Term("_:" + label)
}

// Text returns a plain string literal.
func Text(value string) Term {
	return Term(`"` + escapeText(value) + `"`)
}

// Typed returns a literal of a datatype.
func Typed(value string, datatype Term) Term {
	if datatype == XSDString {
		return Text(value)
	}
	return Term(`"` + escapeText(value) + `"^^` + string(datatype))
}

// Tagged returns a literal in a language. Tags are equal whatever their case.
func Tagged(value, language string) Term {
	return Term(`"` + escapeText(value) + `"@` + strings.ToLower(language))
}

// IsIRI reports whether t is an IRI.
func (t Term) IsIRI() bool { return t != "" && t[0] == '<' }

// IsLiteral reports whether t is a literal.
func (t Term) IsLiteral() bool { return t != "" && t[0] == '"' }

// IsBlank reports whether t is a blank node.
func (t Term) IsBlank() bool { return t != "" && t[0] == '_' }

// Value returns the IRI, the lexical form or the label, with no escapes.
func (t Term) Value() string {
	switch {
	case t.IsIRI():
		return unescapeTrusted(string(t[1 : len(t)-1]))
	case t.IsLiteral():
		return unescapeTrusted(string(t[1:t.closingQuote()]))
	default:
		return strings.TrimPrefix(string(t), "_:")
	}
}

// Datatype returns a literal's datatype, and no term for anything else.
func (t Term) Datatype() Term {
	if !t.IsLiteral() {
		return ""
	}
	switch suffix := t[t.closingQuote()+1:]; {
	case suffix == "":
		return XSDString
	case suffix[0] == '@':
		return LangString
	default:
		return suffix[len("^^"):]
	}
}

// Language returns a literal's language tag, if it has one.
func (t Term) Language() string {
	if tag, tagged := strings.CutPrefix(string(t[t.closingQuote()+1:]), "@"); tagged {
		return tag
	}
	return ""
}

// LocalName returns what follows the last '#', '/' or ':' of an IRI.
func (t Term) LocalName() string {
	value := t.Value()
	return value[strings.LastIndexAny(value, "#/:")+1:]
}

// closingQuote relies on quotes being escaped in a datatype's IRI.
func (t Term) closingQuote() int {
	return strings.LastIndexByte(string(t), '"')
}
