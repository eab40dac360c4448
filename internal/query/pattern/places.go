package pattern

import (
	"errors"
	"fmt"
	"strings"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// DefaultWild is the text that matches anything, unless a caller picks another.
const DefaultWild = "*"

// ParsePlaces reads a subject, a predicate and an object that are given apart,
// as arguments or parameters. Each is wild, a value as in SELECT, or a blank
// node as a listing spells it.
func ParsePlaces(texts [3]string, wild string, prefixes rdf.Prefixes) (rdf.Triple, error) {
	var terms [3]rdf.Term
	for i, place := range []Selection{Subjects, Predicates, Objects} {
		if texts[i] == wild {
			continue
		}
		if place == Objects && terms[1] == rdf.HasIP && isBareAddress(texts[i], prefixes) {
			terms[i] = rdf.Text(texts[i])
			continue
		}
		var err error
		if terms[i], err = parsePlace(texts[i], place, prefixes); err != nil {
			return rdf.Triple{}, fmt.Errorf("the %s %q: %w", strings.TrimPrefix(string(place), "?"), texts[i], err)
		}
	}
	return rdf.Triple{S: terms[0], P: terms[1], O: terms[2]}, nil
}

// isBareAddress spots a peer's name or a host. As a name in the user's own
// namespace it would be dialled there.
func isBareAddress(text string, prefixes rdf.Prefixes) bool {
	prefix, _, hasColon := strings.Cut(text, ":")
	isPrefixed := hasColon && (prefixes[prefix] != "" || prefix == "_")
	return text != "" && !isPrefixed && !strings.ContainsAny(text, `<"'`) && !strings.Contains(text, "://")
}

func parsePlace(text string, place Selection, prefixes rdf.Prefixes) (rdf.Term, error) {
	switch {
	case strings.HasPrefix(text, "_:"):
		return rdf.ParseTerm(text)
	case text == DefaultWild && place == Objects:
		return rdf.Text(text), nil
	case text == DefaultWild:
		text = `:\*`
	}
	p := parser{syntax.NewScanner(text, syntax.Options{Prefixes: prefixes})}
	term := p.value(place)
	if !p.AtEnd() {
		p.Expected("the end")
	}
	mistake, failed := errors.AsType[*syntax.Error](p.Err())
	switch {
	case !failed && term.IsIRI() && !turtle.IsAbsolute(term.Value()):
		return "", errors.New("an IRI must be a full one, such as <https://example.org/data/bolt>")
	case !failed:
		return term, nil
	case place == Objects && strings.Contains(text, " ") && !strings.ContainsAny(text, `"<`):
		// A shell takes off one pair of quotes.
		return "", fmt.Errorf(`%s; text needs quotes of its own, as in '"some text"'`, mistake.Message)
	default:
		return "", errors.New(mistake.Message)
	}
}
