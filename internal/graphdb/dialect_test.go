package graphdb_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
)

// eachTerm changes the terms of a reply.
func eachTerm(r *reply, change func(term map[string]string)) {
	for _, row := range r.rows {
		for _, term := range row {
			change(term)
		}
	}
}

// testLaterVirtuoso writes "literal" for "typed-literal", as 7.2.16 does.
func testLaterVirtuoso(t *testing.T, load loader) {
	for _, server := range []string{"Virtuoso/07.20.3242 (Linux)", "nginx"} {
		later := func(t testing.TB, triples []rdf.Triple) string {
			return tamper(t, load(t, triples), func(r *reply) {
				r.header.Set("Server", server)
				eachTerm(r, func(term map[string]string) { term["type"] = strings.TrimPrefix(term["type"], "typed-") })
			})
		}
		t.Run(server, func(t *testing.T) { testVirtuosoValues(t, later) })
	}
}

func testIntegersAsInt(t *testing.T, load loader) {
	integer := []rdf.Triple{{S: name("a"), P: name("p"), O: xsd("4", "integer")}}
	qlever := connect(t, tamper(t, load(t, integer), func(r *reply) {
		eachTerm(r, func(term map[string]string) {
			if term["datatype"] == rdf.XSDInteger.Value() {
				term["datatype"] = rdf.NamespaceXSD + "int"
			}
		})
	}))
	wantWayBack(t, qlever, integer)
	if got, _, err := read(t, qlever, name("a")); err != nil || !slices.Equal(got, integer) {
		t.Errorf("got %v, %v", got, err)
	}
}

// Like Jena 4, this endpoint finds a tag only in the case in which it was written.
func TestLanguageTagsInAnyCase(t *testing.T) {
	t.Parallel()
	for written, isUsual := range map[string]bool{"en-GB": true, "en-gb": true, "zh-Hant-TW": true, "de-CH-x-ab": true, "EN-gb": false} {
		data := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			var row string
			if query := r.FormValue("query"); strings.Contains(query, `"tyre"@`+written+" ") || strings.Contains(query, string(name("a"))) {
				row = edgeRow("a", fmt.Sprintf(`{"type": "literal", "value": "tyre", "xml:lang": %q}`, written))
			}
			withRows(row)(w, r)
		}))
		want := []rdf.Triple{{S: name("a"), P: name("p"), O: rdf.Tagged("tyre", written)}}
		if !isUsual {
			_, _, _ = read(t, data, name("a")) // the step back shows whether this worked
		}
		wantWayBack(t, data, want)
		if got, err := data.Match(t.Context(), rdf.Triple{O: want[0].O}, 0); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: matched %v, %v", written, got, err)
		}
	}
}

func edgeRow(subject, object string) string {
	return fmt.Sprintf(`{"s": {"type": "uri", "value": %q}, "p": {"type": "uri", "value": %q}, "o": %s},`,
		name(subject).Value(), name("p").Value(), object)
}

// withRows answers with rows that each end in a comma.
func withRows(rows string) http.HandlerFunc {
	return answering(200, strings.Replace(endRowOnly, `"bindings": [`, `"bindings": [`+rows, 1))
}

// encodedTriple is <<<x:a> <x:b> <x:c>>> as RDF4J sends it.
const encodedTriple = "urn:rdf4j:triple:PDw8eDphPiA8eDpiPiA8eDpjPj4-"

func TestAnEncodedTripleIsNoName(t *testing.T) {
	t.Parallel()
	data := connect(t, serve(t, answering(200, `{"results": {"bindings": [{"s": {"type": "uri", "value": "`+encodedTriple+`"}},
		{"s": {"type": "uri", "value": "x:a"}}, {"o": {"type": "literal", "value": "2"}}]}}`)))
	var names []rdf.Term
	err := data.EachName(t.Context(), func(name rdf.Term) error { names = append(names, name); return nil })
	if err != nil || !slices.Equal(names, []rdf.Term{"<x:a>"}) {
		t.Errorf("the names are %v, %v", names, err)
	}
	_, _, err = read(t, data, rdf.IRI(encodedTriple))
	wantError(t, err, "RDF-star")
}

func TestUnsupportedTermsSpoilOneNode(t *testing.T) {
	t.Parallel()
	for _, odd := range []string{
		`{"type": "triple", "value": {"subject": {}}}`,
		`{"type": "uri", "value": "` + encodedTriple + `"}`,
		`{"type": "literal", "value": "x", "xml:lang": "a b"}`,
	} {
		data := connect(t, serve(t, withRows(edgeRow("a", odd)+edgeRow("b", `{"type": "literal", "value": "x"}`))))
		got, _, err := read(t, data, name("a"), name("b"))
		if wantError(t, err, "RDF-star"); !slices.Equal(got, []rdf.Triple{{S: name("b"), P: name("p"), O: rdf.Text("x")}}) {
			t.Errorf("got %v", got)
		}
		_, err = data.Match(t.Context(), rdf.Triple{}, 0)
		wantError(t, err, "RDF-star")
		if first, err := data.Match(t.Context(), rdf.Triple{}, 1); err != nil || !slices.Equal(first, got) {
			t.Errorf("with a limit that plain triples reach: %v, %v", first, err)
		}
	}
}

// testRDFStar has the engine's answers name a triple in the place of :Quoted.
func testRDFStar(t *testing.T, load loader) {
	starred := func(t testing.TB, triples []rdf.Triple) string {
		return tamper(t, load(t, triples), func(r *reply) {
			eachTerm(r, func(term map[string]string) {
				if term["value"] == nettest.Name("Quoted").Value() {
					term["type"] = "triple"
				}
			})
		})
	}
	server := oneServer(t, opener(starred, 0), nettest.Turtle(t, `
		:Kit :p :Odd, :Plain, [ :p :Quoted ], [ :p :Nut ] . :Odd :p :Quoted . :Plain :p :Bolt .`))
	answer := server.Ask(t, "Kit/p/p")
	nettest.Same(t, "matches", answer.Matches, []string{"Bolt", "Nut"})
	atOdd := func(p nettest.Error) bool {
		return p.Node == nettest.Name("Odd") && p.Kind == result.ProblemUnsupported
	}
	if answer.Complete || len(answer.Errors) != 2 || !slices.ContainsFunc(answer.Errors, atOdd) {
		t.Errorf("the errors are %v", answer.Errors)
	}
}
