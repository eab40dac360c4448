package rdf

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

var languageTag = regexp.MustCompile(`^[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)

// IsLanguageTag reports whether tag may follow the @ of a literal.
func IsLanguageTag(tag string) bool { return languageTag.MatchString(tag) }

// ParseTerm reads one term spelt as in N-Triples. Text from outside becomes a
// Term only through this or a constructor.
func ParseTerm(spelling string) (Term, error) {
	if utf8.ValidString(spelling) {
		if term, ok := parseTerm(spelling); ok {
			return term, nil
		}
	}
	return "", fmt.Errorf("%.80q is not an N-Triples term", spelling)
}

func parseTerm(s string) (Term, bool) {
	switch {
	case strings.HasPrefix(s, "<"):
		return parseIRI(s)
	case strings.HasPrefix(s, `"`):
		return parseLiteral(s)
	case strings.HasPrefix(s, "_:"):
		return Term(s), isPlainName(s[2:])
	default:
		return "", false
	}
}

func parseIRI(s string) (Term, bool) {
	if len(s) < 2 || s[0] != '<' || s[len(s)-1] != '>' {
		return "", false
	}
	inside := s[1 : len(s)-1]
	if isFreeOf(inside, &escapedInIRI) {
		return Term(s), true
	}
	iri, err := Unescape(inside)
	return IRI(iri), err == nil && isFreeOf(strings.ReplaceAll(inside, `\`, ""), &escapedInIRI)
}

func parseLiteral(s string) (Term, bool) {
	end := 1
	for ; end < len(s) && s[end] != '"'; end++ {
		if s[end] == '\\' {
			end++
		}
	}
	if end >= len(s) {
		return "", false
	}
	value, err := Unescape(s[1:end])
	switch suffix := s[end+1:]; {
	case err != nil:
		return "", false
	case suffix == "":
		return Text(value), true
	case suffix[0] == '@':
		return Tagged(value, suffix[1:]), IsLanguageTag(suffix[1:])
	default:
		spelling, marked := strings.CutPrefix(suffix, "^^")
		datatype, ok := parseIRI(spelling)
		return Typed(value, datatype), marked && ok
	}
}
