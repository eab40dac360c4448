// Package sketch lets a test write small graphs, paths and events in a few words.
package sketch

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// Name returns the term of a word: a number, "quoted" text, _:blank, one of the
// words "a", "=>", "hasIP" and "private", or else a bare name.
func Name(word string) rdf.Term {
	special := map[string]rdf.Term{"a": rdf.Type, "=>": rdf.PointsToServer, "hasIP": rdf.HasIP, "private": rdf.Private, "true": rdf.True}
	switch {
	case special[word] != "":
		return special[word]
	case word[0] == '"' || word[0] == '_' || word[0] == '<':
		return rdf.Term(word)
	case word[0] >= '0' && word[0] <= '9':
		return rdf.Typed(word, rdf.XSDInteger)
	default:
		return rdf.IRI(rdf.NamespaceMinecraft + word)
	}
}

// Word undoes Name for bare names, and gives the value of anything else.
func Word(term rdf.Term) string {
	if term.IsIRI() {
		return term.LocalName()
	}
	return term.Value()
}

// Triples reads triples of three words each, parted by ";".
func Triples(text string) (triples []rdf.Triple) {
	for row := range strings.SplitSeq(text, ";") {
		if words := strings.Fields(row); len(words) > 0 {
			triples = append(triples, rdf.Triple{S: Name(words[0]), P: Name(words[1]), O: Name(words[2])})
		}
	}
	return triples
}

// Path parses a path of bare names.
func Path(t testing.TB, text string) *evaltree.Path {
	t.Helper()
	path, err := evaltree.Parse(text, syntax.Options{Prefixes: rdf.Prefixes{"": rdf.NamespaceMinecraft}.OverData(nil)})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Sorted joins texts with "; ", in order.
func Sorted(texts []string) string { return strings.Join(slices.Sorted(slices.Values(texts)), "; ") }
