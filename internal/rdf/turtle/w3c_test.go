package turtle_test

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/testkit/testenv"
)

const (
	suiteBase    = "https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-turtle/"
	manifestTerm = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
)

type suiteCase struct{ kind, action, result string }

func TestW3C(t *testing.T) {
	for _, suite := range []struct {
		folder  string
		dialect turtle.Dialect
		count   int
	}{
		{"turtle", turtle.Turtle, 313},
		{"n-triples", turtle.NTriples, 70},
	} {
		t.Run(suite.folder, func(t *testing.T) {
			dir := testenv.W3C(t, suite.folder)
			cases := readManifest(t, dir)
			if len(cases) != suite.count {
				t.Errorf("the manifest lists %d tests, want %d", len(cases), suite.count)
			}
			for _, c := range cases {
				t.Run(c.action, func(t *testing.T) { c.run(t, dir, suite.dialect) })
			}
		})
	}
}

func (c suiteCase) run(t *testing.T, dir string, dialect turtle.Dialect) {
	got, err := readSuiteFile(t, dir, c.action, dialect)
	if strings.HasSuffix(c.kind, "NegativeSyntax") {
		if _, positioned := errors.AsType[*turtle.Error](err); !positioned {
			t.Fatalf("got %v, want a syntax error", err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if strings.HasSuffix(c.kind, "Eval") {
		want, err := readSuiteFile(t, dir, c.result, turtle.NTriples)
		if err != nil || !isomorphic(got, want) {
			t.Fatalf("got %v\nwant %v (%v)", got, want, err)
		}
	}
}

// readSuiteFile reads a byte at a time, so that every token crosses a refill.
func readSuiteFile(t *testing.T, dir, name string, dialect turtle.Dialect) ([]rdf.Triple, error) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return readAll(iotest.OneByteReader(strings.NewReader(string(text))), turtle.Options{Dialect: dialect, Base: suiteBase + name})
}

func readManifest(t *testing.T, dir string) []suiteCase {
	t.Helper()
	triples, err := readSuiteFile(t, dir, "manifest.ttl", turtle.Turtle)
	if err != nil {
		t.Fatal(err)
	}
	objects := map[[2]rdf.Term]rdf.Term{}
	for _, triple := range triples {
		objects[[2]rdf.Term{triple.S, triple.P}] = triple.O
	}
	of := func(subject, predicate rdf.Term) rdf.Term { return objects[[2]rdf.Term{subject, predicate}] }
	var cases []suiteCase
	for cell := of(rdf.IRI(suiteBase+"manifest.ttl"), rdf.IRI(manifestTerm+"entries")); cell.IsBlank(); cell = of(cell, rdf.Rest) {
		entry := of(cell, rdf.First)
		cases = append(cases, suiteCase{
			kind:   of(entry, rdf.Type).LocalName(),
			action: path.Base(of(entry, rdf.IRI(manifestTerm+"action")).Value()),
			result: path.Base(of(entry, rdf.IRI(manifestTerm+"result")).Value()),
		})
	}
	return cases
}

// isomorphic reports whether two graphs differ only in blank nodes' labels.
func isomorphic(a, b []rdf.Triple) bool {
	a, b = sortedSet(a), sortedSet(b)
	from, to := blanksOf(a), blanksOf(b)
	return len(a) == len(b) && len(from) == len(to) && canExtend(map[rdf.Term]rdf.Term{}, a, b, from, to)
}

func canExtend(renamed map[rdf.Term]rdf.Term, a, b []rdf.Triple, from, to []rdf.Term) bool {
	rename := func(term rdf.Term) rdf.Term {
		if term.IsBlank() {
			return renamed[term] // no term, which fits anything, until it is chosen
		}
		return term
	}
	for _, triple := range a {
		pattern := rdf.Triple{S: rename(triple.S), P: triple.P, O: rename(triple.O)}
		if !slices.ContainsFunc(b, func(other rdf.Triple) bool { return other.Fits(pattern) }) {
			return false
		}
	}
	for i, candidate := range to {
		renamed[from[0]] = candidate
		if canExtend(renamed, a, b, from[1:], slices.Concat(to[:i], to[i+1:])) {
			return true
		}
		delete(renamed, from[0])
	}
	return len(from) == 0
}

func blanksOf(triples []rdf.Triple) (blanks []rdf.Term) {
	for _, triple := range triples {
		for _, term := range []rdf.Term{triple.S, triple.O} {
			if term.IsBlank() && !slices.Contains(blanks, term) {
				blanks = append(blanks, term)
			}
		}
	}
	return blanks
}

func sortedSet(triples []rdf.Triple) []rdf.Triple {
	return slices.Compact(slices.SortedFunc(slices.Values(triples), rdf.Triple.Compare))
}
