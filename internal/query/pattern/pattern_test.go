package pattern_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"pets/internal/evaltree/syntax"
	"pets/internal/query/pattern"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk/result"
)

var options = syntax.Options{Prefixes: rdf.Prefixes{"": "http://x.org/"}.Over(rdf.BuiltinPrefixes())}

func name(local string) rdf.Term { return rdf.IRI("http://x.org/" + local) }

func workshop() *memory.Data {
	return memory.New([]rdf.Triple{
		{S: name("nut"), P: name("madeOf"), O: name("steel")},
		{S: name("nut"), P: name("grams"), O: rdf.Typed(".5", rdf.XSDDecimal)},
		{S: name("hex_bolt"), P: name("madeOf"), O: name("zinc")},
		{S: name("hex_bolt"), P: name("madeOf"), O: name("steel")},
		{S: name("hex_bolt"), P: rdf.Type, O: name("a")},
		{S: name("hex_bolt"), P: name("label"), O: rdf.Tagged("a } b", "en")},
	}, nil)
}

func run(t *testing.T, text string, catalog source.Catalog, limit int) *result.Result {
	t.Helper()
	query, err := pattern.Parse(text, options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	found := new(result.Result)
	query.Run(t.Context(), catalog, "shop", limit, found)
	return found
}

func TestAnswers(t *testing.T) {
	short := options.Prefixes.Shortener().Shorten
	for _, c := range []struct{ query, want string }{
		{`SELECT ?subject WHERE { ?subject }`, ":hex_bolt, :nut"},
		{`SELECT ?subject WHERE { ?subject madeOf steel }`, ":hex_bolt, :nut"},
		{`SELECT ?subject WHERE { ?subject ?predicate :zinc . }`, ":hex_bolt"},
		{`SELECT ?subject WHERE { ?subject a a }`, ":hex_bolt"},
		{`SELECT ?subject WHERE { ?subject grams .5 }`, ":nut"},
		{`SELECT ?subject WHERE { ?subject label "a } b"@EN }`, ":hex_bolt"},
		{`SELECT ?subject WHERE { nut }`, ":nut"},
		{`SELECT ?subject WHERE { washer }`, ""},
		{`SELECT ?predicate WHERE { nut . }`, ":grams, :madeOf"},
		{`SELECT ?predicate WHERE { nut ?predicate steel }`, ":madeOf"},
		{`SELECT ?object WHERE { ?subject madeOf }`, ":steel, :zinc"},
		{`SELECT?object WHERE{http://x.org/hex_bolt <http://x.org/madeOf> http://x.org/zinc}`, ":zinc"},
		{"PREFIX w: <http://x.org/hex_>\nSELECT ?object WHERE { w:bolt a ?object }", ":a"},
		{`SELECT triple WHERE { ?subject madeOf }`, "shop :hex_bolt :steel, shop :hex_bolt :zinc, shop :nut :steel"},
	} {
		found := run(t, c.query, workshop(), 0)
		var got []string
		for _, match := range found.Matches {
			got = append(got, short(match))
		}
		for _, edge := range found.Edges {
			got = append(got, edge.Server+" "+short(edge.S)+" "+short(edge.O))
		}
		if strings.Join(got, ", ") != c.want || !found.Complete() {
			t.Errorf("%s\n got %q %v\nwant %q", c.query, got, found.Problems, c.want)
		}
	}
}

func TestMistakes(t *testing.T) {
	const help = "; the only SELECT here is one triple pattern"
	for _, c := range []struct{ query, want string }{
		{`select triple where { nut }`, `1:1: expected "SELECT", found "select"` + help},
		{`SELECT`, `1:7: expected ?subject, ?predicate, ?object or triple, found the end` + help},
		{`SELECT * WHERE { ?s ?p ?o }`, `1:8: expected ?subject, ?predicate, ?object or triple, found "*"` + help},
		{`SELECT DISTINCT ?subject WHERE { nut }`, `1:8: expected ?subject, ?predicate, ?object or triple, found "DISTINCT"`},
		{`SELECT ?subjects WHERE { nut }`, `1:8: expected ?subject, ?predicate, ?object or triple, found "?subjects"`},
		{`SELECT ?subject ?object WHERE { nut }`, `1:17: expected "WHERE", found "?object"` + help},
		{`SELECT triple WHERE { }`, `1:23: expected ?subject or a value, found "}"`},
		{`SELECT triple WHERE { ?object }`, `1:23: expected ?subject or a value, found "?object"`},
		{`SELECT triple WHERE { nut madeOf/label ?object }`, `1:33: expected ?object or a value, found "/"` + help},
		{`SELECT triple WHERE { nut a ?object . nut label }`, `1:39: expected "}", found "nut"` + help},
		{`SELECT triple WHERE { nut a ?object FILTER(1) }`, `1:37: expected "}", found "FILTER"` + help},
		{"SELECT triple WHERE { nut }\nLIMIT 5", `2:1: expected the end, found "LIMIT"` + help},
		{`SELECT triple WHERE { nut`, `1:26: expected "}", found the end`},
		{`SELECT triple WHERE { shop:nut }`, `1:23: unknown prefix "shop:"`},
		{`SELECT triple WHERE { nut label "open }`, `1:33: this string has no closing quote`},
	} {
		_, err := pattern.Parse(c.query, options)
		if _, positioned := errors.AsType[*syntax.Error](err); !positioned || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s\n got %v\nwant %s", c.query, err, c.want)
		}
	}
}

func TestExplain(t *testing.T) {
	query, err := pattern.Parse(`SELECT ?object WHERE { nut a }`, options)
	if want := "Projection (?object)\n  Pattern (:nut rdf:type ?object)\n"; err != nil || query.Explain() != want {
		t.Errorf("got %+v, %v, want %s", query, err, want)
	}
}

func TestLimit(t *testing.T) {
	const query = `SELECT triple WHERE { ?subject madeOf }`
	if found := run(t, query, workshop(), 3); len(found.Edges) != 3 || !found.Complete() {
		t.Errorf("at the limit: %+v", found)
	}
	if found := run(t, query, workshop(), 2); len(found.Edges) != 2 || found.Complete() || found.Problems[0].Kind != result.ProblemLimit {
		t.Errorf("past the limit: %+v", found)
	}
}

type brokenCatalog struct{ source.Catalog }

func (brokenCatalog) Match(context.Context, rdf.Triple, int) ([]rdf.Triple, error) {
	return nil, errors.New("the database is down")
}

func TestBrokenSourceMakesTheAnswerIncomplete(t *testing.T) {
	found := run(t, `SELECT triple WHERE { nut }`, brokenCatalog{}, 0)
	want := result.Problem{Kind: result.ProblemStore, Server: "shop", Detail: "the database is down"}
	if len(found.Problems) != 1 || found.Problems[0] != want {
		t.Errorf("got %+v", found)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`PREFIX w: <urn:w> SELECT ?object WHERE { http://x.org/a w:b "c"@en . }`)
	f.Add(`SELECT triple WHERE { ?subject a -1.5e3 }`)
	f.Fuzz(func(t *testing.T, text string) {
		query, err := pattern.Parse(text, options)
		if err != nil {
			if mistake, positioned := errors.AsType[*syntax.Error](err); !positioned || mistake.Excerpt() == "" {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		for _, term := range []rdf.Term{query.Pattern.S, query.Pattern.P, query.Pattern.O} {
			if again, err := rdf.ParseTerm(string(term)); term != "" && (err != nil || again != term) {
				t.Fatalf("%q is not a canonical term", term)
			}
		}
	})
}
