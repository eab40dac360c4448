// Package pattern is SELECT: one triple pattern, answered from one server's
// own data.
package pattern

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

const supported = "the only SELECT here is one triple pattern: " +
	"SELECT ?subject|?predicate|?object|triple WHERE { S [P [O]] }"

// Selection is what a query lists, spelt as in the query.
type Selection string

// A query lists one place of the triples that fit, or the triples.
const (
	Subjects   Selection = "?subject"
	Predicates Selection = "?predicate"
	Objects    Selection = "?object"
	Triples    Selection = "triple"
)

// Query is a parsed SELECT.
type Query struct {
	Selection Selection
	Pattern   rdf.Triple
	Prefixes  rdf.Prefixes // those in force, the query's own included
}

var (
	token   = regexp.MustCompile(`^[?$]?[\p{L}\p{N}_]+`)
	bareIRI = regexp.MustCompile("^[a-zA-Z][a-zA-Z0-9+.-]*://[^\\x00-\\x20<>\"{}|^`\\\\]+")
)

// Parse reads a query. Its error is a *syntax.Error.
func Parse(text string, options syntax.Options) (*Query, error) {
	p := parser{syntax.NewScanner(text, options)}
	p.Declarations()
	p.expect("SELECT")
	query := &Query{Selection: p.selection()}
	p.expect("WHERE")
	p.expect("{")
	query.Pattern = p.pattern()
	p.Accept(".")
	p.expect("}")
	if !p.AtEnd() {
		p.unsupported("the end")
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	query.Prefixes = p.Prefixes()
	return query, nil
}

type parser struct{ *syntax.Scanner }

// next returns the word or variable that comes next, or else one character.
func (p parser) next() string {
	if word := token.FindString(p.Rest()); word != "" {
		return word
	}
	for _, r := range p.Rest() {
		return string(r)
	}
	return ""
}

func (p parser) expect(text string) {
	if p.next() != text {
		p.unsupported(`"` + text + `"`)
	}
	p.Accept(text)
}

// unsupported fails where the text may well be right as SPARQL.
func (p parser) unsupported(expected string) {
	if p.AtEnd() {
		p.FailAt(p.Offset(), "expected %s, found the end; %s", expected, supported)
	}
	p.FailAt(p.Offset(), "expected %s, found %q; %s", expected, p.next(), supported)
}

func (p parser) selection() Selection {
	selection := Selection(p.next())
	if !slices.Contains([]Selection{Subjects, Predicates, Objects, Triples}, selection) {
		p.unsupported("?subject, ?predicate, ?object or triple")
	}
	p.Accept(string(selection))
	return selection
}

func (p parser) pattern() (pattern rdf.Triple) {
	pattern.S = p.place(Subjects)
	if !p.atEndOfPattern() {
		pattern.P = p.place(Predicates)
	}
	if !p.atEndOfPattern() {
		pattern.O = p.place(Objects)
	}
	return pattern
}

func (p parser) atEndOfPattern() bool {
	return p.AtEnd() || p.Sees("}") || p.Sees(".") && !p.seesValue()
}

var fraction = regexp.MustCompile(`^([+-]\.?|\.)\d`)

func (p parser) seesValue() bool {
	return p.SeesName() || p.SeesString() || fraction.MatchString(p.Rest())
}

// place takes the place's own variable, which gives no term, or a value.
func (p parser) place(variable Selection) rdf.Term {
	switch {
	case p.next() == string(variable):
		p.Accept(string(variable))
		return ""
	case !p.seesValue():
		p.unsupported(string(variable) + " or a value")
		return ""
	default:
		return p.value(variable)
	}
}

func (p parser) value(place Selection) rdf.Term {
	if iri := bareIRI.FindString(p.Rest()); iri != "" {
		p.Accept(iri)
		return rdf.IRI(iri)
	}
	if place == Predicates && p.AcceptWord("a") {
		return rdf.Type
	}
	value, subject := p.Node()
	if place == Objects {
		return value
	}
	return subject
}

// Explain shows the query with all three places filled in.
func (q *Query) Explain() string {
	names := q.Prefixes.Shortener()
	spell := func(term rdf.Term, variable Selection) string {
		return cmp.Or(names.Shorten(term), string(variable))
	}
	return fmt.Sprintf("Projection (%s)\n  Pattern (%s %s %s)\n", q.Selection,
		spell(q.Pattern.S, Subjects), spell(q.Pattern.P, Predicates), spell(q.Pattern.O, Objects))
}
