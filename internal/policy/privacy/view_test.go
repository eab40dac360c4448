package privacy_test

import (
	"log/slog"
	"testing"

	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/refs"
	"pets/internal/walk/view"
)

func TestWhatThePublicSees(t *testing.T) {
	const subClassOf, subPropertyOf = "<" + rdf.NamespaceRDFS + "subClassOf>", "<" + rdf.NamespaceRDFS + "subPropertyOf>"
	for _, c := range []struct{ name, data, want string }{
		{"no marks", "S p X", "S p X"},
		{"a node", "S p X; S p H; H p X; H private true", "S p X"},
		{"a predicate", "S p X; S q 1; q private true", "S p X"},
		{"a class", "S p X; S p H; H a C; C private true", "S p X"},
		{"a superclass", "S p X; S p H; H a D; D " + subClassOf + " C; C private true", "S p X"},
		{"a superproperty", "S p X; S r 1; r " + subPropertyOf + " q; q private true", "S p X"},
		{"a blank node behind a private edge", "S p X; S q _:b; _:b p 1; q private true", "S p X"},
		{"a ring of classes", "S a C; C " + subClassOf + " C; H private true", "C subClassOf C; S type C"},
		{"a mark that says no", `S private "false"`, "S private false"},
	} {
		triples, err := privacy.View(memory.New(sketch.Triples(c.data), nil), false, slog.Default()).Catalog().Match(t.Context(), rdf.Triple{}, 0)
		var got []string
		for _, triple := range triples {
			got = append(got, sketch.Word(triple.S)+" "+sketch.Word(triple.P)+" "+sketch.Word(triple.O))
		}
		if sketch.Sorted(got) != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %s", c.name, got, err, c.want)
		}
	}
}

func TestAPrivateNodeIsAbsent(t *testing.T) {
	data := memory.New(sketch.Triples("S p X; S p H; H p Y; H private true"), nil)
	for word, want := range map[string]view.Presence{"S": view.AsSubject, "X": view.AsObject, "H": view.Absent, "Other": view.Absent} {
		terms := refs.NewTerms(data.NewReader(), "")
		filter := privacy.NewFilter(data, terms)
		finder := view.Finder{Data: data, Public: filter.Catalog(data), Terms: terms, Filter: filter}
		if got, err := finder.LookUp(t.Context(), []refs.Ref{terms.OfLocal(sketch.Name(word))}); err != nil || got[0] != want {
			t.Errorf("%s: got %v, %v; want %v", word, got, err, want)
		}
	}
}
