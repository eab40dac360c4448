package report

import (
	"errors"
	"slices"
	"strings"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/rdf/turtle"
)

// spelt lists the names that a text may be, the one that it is letter for letter first. The text
// is explicit unless it could as well be a label. Invalid says what is wrong with a GS1 identifier.
func spelt(text string, reading syntax.Options) (names []rdf.Term, isExplicit bool, invalid error) {
	add := func(name rdf.Term, explicit bool) {
		if isExplicit = isExplicit || explicit; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	identifier := text
	prefix, local, hasColon := strings.Cut(text, ":")
	namespace, isPrefix := reading.Prefixes[prefix]
	switch name, err := syntax.ParseTerm(text, reading); {
	case err == nil && name.IsIRI():
		identifier = name.Value()
		add(name, hasColon)
	case hasColon && isPrefix && !strings.HasPrefix(local, "//"):
		add(rdf.NameIn(namespace, local), true)
	case turtle.IsAbsolute(text):
		add(rdf.IRI(text), true)
	}
	if purl, err := rdf.Purl(identifier); err == nil {
		add(purl, true)
	}
	if link, err := gs1.Canonical(identifier); err == nil {
		add(rdf.IRI(link), true)
	} else if !errors.Is(err, gs1.ErrNotIdentifier) {
		invalid = err
	}
	if bare := reading.Prefixes[""]; bare != "" && len(names) == 0 {
		add(rdf.NameIn(bare, text), false)
	}
	return names, isExplicit, invalid
}
