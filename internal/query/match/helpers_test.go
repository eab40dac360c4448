package match_test

import (
	"log/slog"
	"strings"
	"testing"

	"pets/internal/evaltree/syntax"
	"pets/internal/policy/privacy"
	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

const namespace = "http://example.org/test#"

func name(local string) rdf.Term { return rdf.IRI(namespace + local) }

func options() syntax.Options {
	return syntax.Options{Prefixes: rdf.Prefixes{"": namespace}.Over(rdf.BuiltinPrefixes())}
}

func serverOf(triples []rdf.Triple) *walk.Walker {
	return walk.NewEngine(walk.Config{Name: "here"}).Over(privacy.View(memory.New(triples, nil), false, slog.Default()))
}

func serverOfTurtle(t testing.TB, text string) *walk.Walker {
	t.Helper()
	for prefix, iri := range options().Prefixes {
		text = "@prefix " + prefix + ": <" + iri + "> .\n" + text
	}
	var triples []rdf.Triple
	if _, err := turtle.Read(strings.NewReader(text), turtle.Options{}, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return serverOf(triples)
}

func ask(t testing.TB, server match.Server, text string, with match.Options) *result.Result {
	t.Helper()
	query, err := match.Parse(text, options())
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	found := new(result.Result)
	query.Run(t.Context(), server, with, found)
	return found
}

// spell writes a route as "A p B q^ C", where ^ marks an edge crossed backward.
func spell(route result.Route) string {
	short := func(term rdf.Term) string {
		if term.IsBlank() {
			return "_"
		}
		return term.LocalName()
	}
	words := []string{short(route.Nodes[0])}
	for i, edge := range route.Edges {
		label := short(edge.P)
		if edge.S != route.Nodes[i] {
			label += "^"
		}
		words = append(words, label, short(route.Nodes[i+1]))
	}
	return strings.Join(words, " ")
}

// summary spells the routes, and then the kinds of problem.
func summary(found *result.Result) string {
	var parts []string
	for _, route := range found.Routes {
		parts = append(parts, spell(route))
	}
	for _, problem := range found.Problems {
		parts = append(parts, "!"+string(problem.Kind))
	}
	return strings.Join(parts, ", ")
}

// withRight returns a server as a caller with or without the right private sees it.
func withRight(server *walk.Walker, private bool) *walk.Walker {
	return walk.NewEngine(walk.Config{Name: "here"}).Over(privacy.View(server.Data, private, slog.Default()))
}
