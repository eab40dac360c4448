package match_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
)

const people = `
:Ann a :Person, :Chemist ; :name "Ann" ; :age 9 ; :born "2017-03-01"^^xsd:date ; :knows :Bob .
:Bob a :Person ; :name "Bobo"@es ; :age 10 ; :active true ; :knows :Cy ; :livesAt [ :city "Cork" ] .
:Cy :knows :Ann ; :likes <http://other.example/Tea> ; :code "10" .`

func TestRoutes(t *testing.T) {
	server := serverOfTurtle(t, people)
	const around = "ALL ACYCLIC p = (Ann)-[knows*]->(?y) WHERE "
	for text, want := range map[string]string{
		"ALL p = (Bob)<-[knows]-()":                                 "Bob knows^ Ann",
		"ALL p = ()-[knows/knows]->(Cy)":                            "Ann knows Bob knows Cy",
		"ALL p = (Bob)~[knows]~()":                                  "Bob knows^ Ann, Bob knows Cy",
		"ALL p = (Cy)-[]->()":                                       "Cy code 10, Cy knows Ann, Cy likes Tea",
		"ALL p = (?x)-[name]->('Ann')":                              "Ann name Ann",
		"ALL p = ()<-[city]-()":                                     "Cork city^ _",
		"ALL p = ()-[city]->()":                                     "_ city Cork",
		"ALL p = (Nobody)-[knows*]->()":                             "Nobody",
		"ALL TRAIL p = (Ann)-[knows+]->(Ann)":                       "Ann knows Bob knows Cy knows Ann",
		"ALL SIMPLE p = (?x)-[knows+]->(?x) WHERE ?x = Cy":          "Cy knows Ann knows Bob knows Cy",
		"ALL ACYCLIC p = (?x)-[knows+]->(?x)":                       "",
		"ALL p = (Ann)-[knows+{TRAIL}/likes]->()":                   "Ann knows Bob knows Cy likes Tea",
		"ALL p = (Ann)-[knows+{SHORTEST}/likes]->()":                "Ann knows Bob knows Cy likes Tea",
		"SHORTEST 2 p = (Ann)-[knows+]->(Bob)":                      "Ann knows Bob, Ann knows Bob knows Cy knows Ann knows Bob",
		"ALL p = (Ann)-[knows+]->(Bob)":                             "Ann knows Bob, Ann knows Bob knows Cy knows Ann knows Bob, !ttl",
		"ALL p = (Ann)-[knows+]->() WHERE length(p) = '4'":          "Ann knows Bob knows Cy knows Ann knows Bob",
		"ALL p = (Ann)-[knows+]->() WHERE node(2) = 'Cy'":           "",
		around + "label(last(p)) = 'Person'":                        "Ann, Ann knows Bob",
		around + "label(last(p)) = ':Chemist'":                      "Ann",
		around + "label(last(p)) != Person":                         "Ann",
		around + "last(p) = '" + namespace + "Bob'":                 "Ann knows Bob",
		around + "Property(last(p), age) > '9'":                     "Ann knows Bob",
		around + "Property(last(p), age) = 9.0":                     "Ann",
		around + "Property(last(p), code) < '9'":                    "Ann knows Bob knows Cy",
		around + "Property(last(p), name) >= 'B'":                   "Ann knows Bob",
		around + "Property(last(p), born) < '2018-01-01'":           "Ann",
		around + "Property(last(p), active) = 'true'":               "Ann knows Bob",
		around + "Property(last(p), likes) = 'Tea'":                 "Ann knows Bob knows Cy",
		around + "Property(node(3), likes) = 'Coffee'":              "",
		"ALL p = (Bob)-[.]->(?y) WHERE Property(?y, city) > A":      "",
		"ALL p = (Bob)-[.]->(?y) WHERE Property(?y, city) = 'Cork'": "Bob livesAt _",
	} {
		if got := summary(ask(t, server, "MATCH "+text, match.Options{TTL: 5})); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestReadingAPropertyCostsNoTTLAndLeavesNoEdge(t *testing.T) {
	result := ask(t, serverOfTurtle(t, people), "MATCH ALL p = (Ann)-[knows]->(?y) WHERE Property(?y, age) = 10", match.Options{TTL: 1})
	if got := summary(result); got != "Ann knows Bob" || len(result.Edges) != 1 {
		t.Errorf("got %s, with the edges %v", got, result.Edges)
	}
}

func TestTheWalksProblemsAndWarningsAreKept(t *testing.T) {
	server := serverOfTurtle(t, people)
	result := ask(t, server, "MATCH ANY p = (Ann)-[knows/knows/knows]->() WHERE label(last(p)) = Person", match.Options{TTL: 1})
	if len(result.Problems) != 1 || !strings.Contains(result.Problems[0].Message(), "TTL of 1 ") {
		t.Errorf("got the problems %v", result.Problems)
	}
	result = ask(t, server, "MATCH ANY p = (Anne)-[knows]->()", match.Options{TTL: 1})
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0].Message(), "did you mean :Ann") {
		t.Errorf("got the warnings %v", result.Warnings)
	}
}

func TestPrivateDataCannotBeProbed(t *testing.T) {
	server := serverOfTurtle(t, `:Step nodeOntology:private true . :price nodeOntology:private true .
		:A :from :S ; :price 7 . :S a :Step ; :heat 90 ; :via :B .`)
	for text, want := range map[string][2]string{
		"ALL p = (A)-[from/via]->()":                                     {"A hiddenPath B", "A from S via B"},
		"ALL p = ()-[from/via]->(B)":                                     {"A hiddenPath B", "A from S via B"},
		"ALL p = (B)<-[from/via]-()":                                     {"B hiddenPath^ A", "B via^ S from^ A"},
		"ALL p = ()-[from|via]->()":                                      {"", "A from S, S via B"},
		"ALL p = (S)-[via]->()":                                          {"", "S via B"},
		"ALL p = (A)-[price]->()":                                        {"", "A price 7"},
		"ALL p = (A)-[from/via]->() WHERE node(2) = S":                   {"", "A from S via B"},
		"ALL p = (A)-[from/via]->() WHERE Property(node(2), heat) = 90":  {"", "A from S via B"},
		"ALL p = (A)-[from/via]->() WHERE Property(first(p), price) = 7": {"", "A from S via B"},
	} {
		for i, private := range []bool{false, true} {
			if got := summary(ask(t, withRight(server, private), "MATCH "+text, match.Options{TTL: 5})); got != want[i] {
				t.Errorf("%s, with the right %t\n got %s\nwant %s", text, private, got, want[i])
			}
		}
	}
}

type unlistable struct{ *walk.Walker }

func (u unlistable) Catalog() source.Catalog { return brokenCatalog{} }

type brokenCatalog struct{ source.Catalog }

func (brokenCatalog) Match(context.Context, rdf.Triple, int) ([]rdf.Triple, error) {
	return nil, errors.New("the database is down")
}

func TestAStoreThatCannotListItsNodes(t *testing.T) {
	if got := summary(ask(t, unlistable{serverOf(nil)}, "MATCH ALL p = ()-[]->()", match.Options{TTL: 5})); got != "!store" {
		t.Errorf("got %s", got)
	}
}
