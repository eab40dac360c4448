// Package readtest reads files as the product does, for the tests of their readers.
package readtest

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Graph is what some files gave.
type Graph struct {
	Triples  []rdf.Triple
	Prefixes rdf.Prefixes
	Warnings []string
}

// Try reads a text whose content must tell its format. Its name is "f".
func Try(text string, options ingest.Options) (g Graph, err error) {
	g.Prefixes, err = ingest.Read("f", strings.NewReader(text), g.listening(options), g.add)
	return g, err
}

// Texts reads each text on its own, and merges the results.
func Texts(t testing.TB, texts ...string) (merged Graph) {
	t.Helper()
	for _, text := range texts {
		g, err := Try(text, ingest.Options{})
		if err != nil {
			t.Fatal(err)
		}
		merged = Graph{append(merged.Triples, g.Triples...), merged.Prefixes.Over(g.Prefixes), append(merged.Warnings, g.Warnings...)}
	}
	return merged
}

// Files reads files and folders.
func Files(t testing.TB, paths ...string) (g Graph) {
	t.Helper()
	if _, err := ingest.ReadPaths(paths, g.listening(ingest.Options{}), g.add); err != nil {
		t.Fatal(err)
	}
	return g
}

func (g *Graph) listening(options ingest.Options) ingest.Options {
	options.Warn = func(warning error) { g.Warnings = append(g.Warnings, warning.Error()) }
	return options
}

func (g *Graph) add(triple rdf.Triple) error {
	g.Triples = append(g.Triples, triple)
	return nil
}

// Refuses checks that each text gives an error that starts as wanted.
func Refuses(t *testing.T, wantByText map[string]string) {
	t.Helper()
	for text, want := range wantByText {
		if _, err := Try(text, ingest.Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.300s\n got %v\nwant %s", text, err, want)
		}
	}
}

// Equal reports a difference between two texts.
func Equal(t testing.TB, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

// Below returns the sorted labels of all that a thing is made of. The thing is given by its label.
func (g Graph) Below(label string) []string {
	reached := map[rdf.Term]bool{}
	for pending := g.subjects(rdf.Label, rdf.Text(label)); len(pending) > 0; pending = pending[1:] {
		for _, triple := range g.Triples {
			if triple.S == pending[0] && triple.P == rdf.MadeFrom && !reached[triple.O] {
				reached[triple.O], pending = true, append(pending, triple.O)
			}
		}
	}
	return g.labels(slices.Collect(maps.Keys(reached)))
}

// Unknown returns the sorted labels of the things whose inputs are unknown.
func (g Graph) Unknown() []string { return g.labels(g.subjects(rdf.InputsUnknown, rdf.True)) }

func (g Graph) subjects(predicate, object rdf.Term) (subjects []rdf.Term) {
	for _, triple := range g.Triples {
		if triple.P == predicate && triple.O == object {
			subjects = append(subjects, triple.S)
		}
	}
	return subjects
}

func (g Graph) labels(things []rdf.Term) (labels []string) {
	for _, triple := range g.Triples {
		if triple.P == rdf.Label && slices.Contains(things, triple.S) {
			labels = append(labels, triple.O.Value())
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// Shape spells a graph as sorted lines, in which each blank node is named by its surroundings.
func (g Graph) Shape() string {
	triples := slices.Compact(slices.SortedFunc(slices.Values(g.Triples), rdf.Triple.Compare))
	names := map[rdf.Term]string{}
	spell := func(triple rdf.Triple) string {
		for _, term := range []*rdf.Term{&triple.S, &triple.O} {
			if term.IsBlank() {
				*term = rdf.Blank(names[*term])
			}
		}
		return triple.String()
	}
	for range triples {
		around := map[rdf.Term][]string{}
		for _, triple := range triples {
			around[triple.S] = append(around[triple.S], "from "+spell(triple))
			around[triple.O] = append(around[triple.O], "to "+spell(triple))
		}
		for term, lines := range around {
			slices.Sort(lines)
			names[term] = fmt.Sprintf("%.6x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
		}
		if !slices.ContainsFunc(triples, func(t rdf.Triple) bool { return t.S.IsBlank() || t.O.IsBlank() }) {
			break
		}
	}
	var lines []string
	for _, triple := range triples {
		lines = append(lines, spell(triple))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

// Fuzz holds a reader to giving sound terms, and the same ones every time.
func Fuzz(f *testing.F, read format.Reader, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var first, second Graph
		if _, err := read(strings.NewReader(text), ingest.Options{Base: "http://base.example/", BlankScope: "a"}, first.add); err != nil {
			return
		}
		_, err := read(strings.NewReader(text), ingest.Options{Base: "http://base.example/", BlankScope: "b"}, second.add)
		if err != nil || !slices.Equal(first.Triples, second.Triples) {
			t.Fatalf("first %v\nthen %v (%v)", first.Triples, second.Triples, err)
		}
		for _, triple := range first.Triples {
			if back, err := Try(triple.String(), ingest.Options{}); err != nil || len(back.Triples) != 1 {
				t.Fatalf("%s is not read back: %v", triple, err)
			}
		}
	})
}
