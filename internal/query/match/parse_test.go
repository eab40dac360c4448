package match_test

import (
	"errors"
	"strings"
	"testing"

	"pets/internal/evaltree/syntax"
	"pets/internal/query/match"
)

func explain(t *testing.T, text string) string {
	t.Helper()
	query, err := match.Parse(text, options())
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return query.Explain()
}

func TestPlans(t *testing.T) {
	for text, want := range map[string]string{
		`MATCH ALL PARTITIONS ALL GROUPS 1 PATHS p = (?x)-[(:Likes|:Knows)*{WALK}]->(?y) GROUP BY TARGET ORDER BY GROUP`: `
Projection (ALL PARTITIONS ALL GROUPS 1 PATHS)
OrderBy (Group)
Group (Target)
-> Union
  -> Recursive Join (restrictor: WALK)
    -> Union
      -> Select: (label(edge(1)) = :Likes)
      -> Select: (label(edge(1)) = :Knows)
  -> Select: (all nodes)
`,
		`MATCH 2 PARTITIONS 3 GROUPS ALL PATHS TRAIL r = (A)-[p+ {SIMPLE}/!q^+/.]->(?y)
		 WHERE label(?y) = 'T' OR property(node(2), w) < 3 AND edge(1) != q AND length(r) >= '2'
		 GROUP BY SOURCE, LENGTH ORDER BY PARTITION PATH`: `
Projection (2 PARTITIONS 3 GROUPS ALL PATHS)
OrderBy (Partition Path)
Group (Source Length)
Restrictor (TRAIL)
-> Select: (first(r) = :A AND (label(last(r)) = "T" OR Property(node(2), :w) < "3"^^xsd:integer AND label(edge(1)) != :q AND length(r) >= 2))
  -> Node Join
    -> Recursive Join (restrictor: SIMPLE)
      -> Select: (label(edge(1)) = :p)
    -> Recursive Join (restrictor: TRAIL)
      -> Select: (label(edge(1)) != :q, backward)
    -> Select: (all edges)
`,
		`PREFIX e: <http://e.org/100%25/> MATCH ALL SHORTEST p = (?x)<-[:e:p/a]-(?x)`: `
Projection (ALL PARTITIONS 1 GROUPS ALL PATHS)
OrderBy (Group)
Group (Source Target Length)
-> Select: (first(p) = last(p))
  -> Node Join
    -> Select: (label(edge(1)) = rdf:type, backward)
    -> Select: (label(edge(1)) = e:p, backward)
`,
		`MATCH SHORTEST 5 SHORTEST p = ()~[]~(B)`: `
Projection (ALL PARTITIONS ALL GROUPS 5 PATHS)
OrderBy (Path)
Group (Source Target)
Restrictor (SHORTEST)
-> Select: (last(p) = :B)
  -> Union
    -> Select: (all edges)
    -> Select: (all edges, backward)
`,
	} {
		if got := "\n" + explain(t, text); got != want {
			t.Errorf("%s\ngot%swant%s", text, got, want)
		}
	}
}

func TestMistakesAreNamedAtTheirPlace(t *testing.T) {
	const pattern = "MATCH ALL p = (?x)-[p]->(?y) "
	// The mark shows where the error must point.
	for marked, want := range map[string]string{
		"MATCH ‸p = ()-[]->()":                                "expected a selector",
		"MATCH SHORTEST ‸p = ()-[]->()":                       "how many paths",
		"MATCH ‸0 PARTITIONS":                                 "a number from 1",
		"MATCH SHORTEST ‸99999999999":                         "a number from 1",
		"MATCH ALL PARTITIONS ‸p":                             "ALL or a number of GROUPS",
		"MATCH ALL PARTITIONS 1 ‸PATHS":                       "expected GROUPS",
		"MATCH ALL ‸(?x)-[]->()":                              "the path's name",
		"MATCH ALL p = (?‸)-[]->()":                           "the name of a variable",
		"MATCH ALL p = (‸no:x)-[]->()":                        "unknown prefix",
		"MATCH ALL p = ()‸":                                   "expected an edge",
		"MATCH ALL p = ()-[p]‸-()":                            `expected "->"`,
		"MATCH ALL p = ()<-[p]-‸>()":                          "one arrowhead",
		"MATCH ALL p = ()-[p ‸q]->()":                         `an operator or "]"`,
		"MATCH ALL p = ()-[p/‸]->()":                          "expected a label",
		"MATCH ALL p = ()-[‸^p]->()":                          "label^",
		"MATCH ALL p = ()-[(p‸]->()":                          `expected ")"`,
		"MATCH ALL p = ()-[p*{‸2}]->()":                       "expected WALK, TRAIL",
		pattern + "‸LIMIT 3":                                  "WHERE, GROUP BY, ORDER BY or the end",
		pattern + "WHERE ‸size(p) = 1":                        "expected first(p)",
		pattern + "WHERE first(‸q) = 'A'":                     "the path's name, p",
		pattern + "WHERE node(‸0) = 'A'":                      "a number from 1",
		pattern + "WHERE ‸?z = 'A'":                           "?z is not an end",
		pattern + "WHERE last(p) ‸'A'":                        "expected =, !=",
		pattern + "WHERE last(p) = ‸'A":                       "no closing quote",
		pattern + "WHERE length(p) = ‸'two'":                  "a whole number",
		pattern + "WHERE Property(‸edge(1), w) = 1":           "no properties",
		pattern + "GROUP BY ‸":                                "any of SOURCE, TARGET, LENGTH",
		pattern + "GROUP BY TARGET ‸SOURCE":                   "in that order",
		pattern + "ORDER BY PATH, ‸":                          "any of PARTITION, GROUP, PATH",
		pattern + "ORDER BY PATH ‸GROUP BY LENGTH":            "in that order",
		"MATCH ALL p = ()‸-[" + steps(201) + "]->()":          "more than 200 steps",
		"MATCH ALL p = ()-[" + strings.Repeat("(", 64) + "‸(": "nested more than 64",
		"MATCH ALL ‸p = ()-[" + steps(200) + "]->() WHERE Property(node(2), b) = 1 OR Property(node(2), c) = 1 OR Property(node(2), d) = 1 OR Property(node(2), e) = 1": "too long a walk",
	} {
		before, after, _ := strings.Cut(marked, "‸")
		_, err := match.Parse(before+after, options())
		if mistake, ok := errors.AsType[*syntax.Error](err); !ok || mistake.Column != len(before)+1 || !strings.Contains(mistake.Message, want) {
			t.Errorf("%.100s: got %v, want column %d and %q", marked, err, len(before)+1, want)
		}
	}
}

func steps(n int) string { return strings.Repeat("p/", n-1) + "p" }

func FuzzParseAndRun(f *testing.F) {
	f.Add(`MATCH ANY SHORTEST TRAIL p = (A)-[(p|q^)*{SIMPLE}/!p?]->(?y) WHERE label(last(p)) = 'T' OR length(p) < 3`)
	f.Add(`MATCH 2 PARTITIONS ALL GROUPS 1 PATHS p = ()~[.+{SHORTEST}]~("x") WHERE Property(node(2), q) != 'x' GROUP BY SOURCE LENGTH`)
	server := serverOfTurtle(f, `:A :p :B, :D . :B :p :A ; :q "x", [ :p :A ] ; a :T . :D :q :B ; nodeOntology:private true .`)
	f.Fuzz(func(t *testing.T, text string) {
		query, err := match.Parse(text, options())
		if err != nil {
			if _, positioned := errors.AsType[*syntax.Error](err); !positioned {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		if !strings.HasPrefix(query.Explain(), "Projection") {
			t.Fatal(query.Explain())
		}
		for _, route := range ask(t, server, text, match.Options{TTL: 4, Limits: match.Limits{Paths: 20, Steps: 100_000}}).Routes {
			if len(route.Edges) > 4 || len(route.Nodes) != len(route.Edges)+1 {
				t.Fatalf("a malformed route: %v", route)
			}
		}
	})
}
