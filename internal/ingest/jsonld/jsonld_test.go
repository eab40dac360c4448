package jsonld_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/jsonld"
	"pets/internal/testkit/readtest"
)

func aboutA(members string) string {
	return `{"@context": {"@version": 1.1, "@base": "http://x.example/", "x": "http://x.example/"}, "@id": "a", ` + members + `}`
}

var turtleByText = map[string]string{
	aboutA(`"x:p": [1, 2.5, true, 123456789012345678, {"@value": "mjöl", "@language": "sv"}]`): `:a :p 1, 2.5E0, true, 123456789012345678, "mjöl"@sv.`,
	aboutA(`"x:p": [{"@id": "Mjöl"}, {"@id": "%C3%A5"}]`):                                      `:a :p :Mjöl, :%C3%A5.`,
	aboutA(`"x:p": {"@list": [{"@id": "_:n"}, 2]}, "@reverse": {"x:q": {"@id": "_:n"}}`):       `:a :p (_:n 2). _:n :q :a.`,
	aboutA(`"@graph": [{"@id": "b", "@type": "x:T"}]`):                                         `:b a :T.`,
	`[{"@id": "http://x.example/a", "http://x.example/p": [{"@value": "1"}]}]`:                 `:a :p "1".`,
}

func TestTriples(t *testing.T) {
	for text, turtle := range turtleByText {
		got := readtest.Texts(t, text)
		readtest.Equal(t, got.Shape()+strings.Join(got.Warnings, ""), readtest.Texts(t, "@prefix : <http://x.example/>. "+turtle).Shape())
	}
	readtest.Equal(t, fmt.Sprint(readtest.Texts(t, aboutA(`"x:p": 1`)).Prefixes), "map[x:http://x.example/]")
}

func TestABaseWithNoHostResolvesAsInTurtle(t *testing.T) {
	g, err := readtest.Try(`{"@id": "a", "urn:p": "1"}`, ingest.Options{Base: "tag:x/y"})
	readtest.Equal(t, fmt.Sprint(g.Triples, err), `[<tag:x/a> <urn:p> "1" .] <nil>`)
}

func TestDroppedKeysAreNamed(t *testing.T) {
	g := readtest.Texts(t, aboutA(`"name": {"inner": 1}, "x:p": {"@Id": "b", "colour": "red", "x:q": 1}`))
	readtest.Equal(t, fmt.Sprint(len(g.Triples), g.Warnings), `2 [f: the context does not define the keys ["@Id" "colour" "name"], so they are left out with their values]`)
}

func TestAContextIsSuppliedAndNeverFetched(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the context was fetched") }))
	defer server.Close()
	for _, context := range []string{`"URL"`, `{"@version": 1.1, "@import": "URL"}`} {
		text := `{"@context": ` + strings.ReplaceAll(context, "URL", server.URL) + `, "@id": "urn:a", "p": "1"}`
		_, err := readtest.Try(text, ingest.Options{})
		readtest.Equal(t, fmt.Sprint(err), "f: the context "+server.URL+" is never fetched: save it to a file, and pass --context "+server.URL+"=FILE")
		g, err := readtest.Try(text, ingest.Options{Contexts: map[string][]byte{server.URL: []byte(`{"@context": {"p": "urn:p"}}`)}})
		readtest.Equal(t, fmt.Sprint(g.Triples, err), `[<urn:a> <urn:p> "1" .] <nil>`)
	}
}

func TestBlankNodesFollowFromTheContent(t *testing.T) {
	first := readtest.Texts(t, aboutA(`"x:p": {"x:q": 1}`)).Triples
	if again, _ := readtest.Try(aboutA(`"x:p":  {"x:q": 1}`), ingest.Options{BlankScope: "later"}); !slices.Equal(first, again.Triples) {
		t.Errorf("first %v, then %v", first, again.Triples)
	}
	if other := readtest.Texts(t, aboutA(`"x:p": {"x:q": 2}`)).Triples; other[0].S == first[0].S {
		t.Errorf("two files share %s", other[0].S)
	}
}

func TestBadInput(t *testing.T) {
	readtest.Refuses(t, map[string]string{
		`{"@context": {"@base": "urn:x:"}}`:                 `f: a "@base" with no "//"`,
		`{"name": "plain"}`:                                 "f: its format is unknown",
		`{"@id": "a", "urn:p": 1}`:                          `f: "a" is a relative IRI`,
		`{"@id": "urn:a b", "urn:p": 1}`:                    `f: "urn:a b" has a character`,
		aboutA("\n\"x:p\": }"):                              "f:2: the JSON is not well formed",
		aboutA(`"x:p": 1, "x:p": 2`):                        `f:1: the key "x:p" stands twice`,
		aboutA(`"@graph": [{"x:p": 1}, {"@id": 7}]`):        "f: the JSON-LD is not valid after the node at /@graph/0: invalid @id value",
		aboutA(`"x:p": {"@value": "", "@language": "a b"}`): `f: the language "a b"`,
	})
}

func FuzzRead(f *testing.F) {
	readtest.Fuzz(f, jsonld.Format.Read, slices.Sorted(maps.Keys(turtleByText))...)
}
