package conformance_test

import (
	"encoding/xml"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

const (
	manifestTerms = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	queryTerms    = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
)

func TestW3CPropertyPaths(t *testing.T) {
	suite := suite{dir: testenv.W3C(t, "property-path")}
	suite.manifest = suite.triples(t, "manifest.ttl")
	var applied int
	var others []string
	for _, entry := range suite.entries() {
		action := suite.object(entry, manifestTerms+"action")
		text := string(suite.read(t, suite.file(action, queryTerms+"query")))
		query, isOnePath := parseSPARQL(text)
		if !isOnePath {
			others = append(others, entry.LocalName())
			continue
		}
		applied++
		t.Run(entry.LocalName(), func(t *testing.T) {
			graph := suite.triples(t, suite.file(action, queryTerms+"data"))
			want := parseSolutions(t, suite.read(t, suite.file(entry, manifestTerms+"result")))
			askEachWay(t, graph, func(t *testing.T, server *nettest.Server) {
				if got := query.solutions(t, server, graph); !slices.Equal(got, want) {
					t.Errorf("%s\n got %q\nwant %q", text, got, want)
				}
			})
		})
	}
	// docs/internals/conformance.md gives these.
	if want := []string{"pp06", "pp07", "pp34", "pp35", "values_and_path"}; applied != 28 || !slices.Equal(others, want) {
		t.Errorf("%d tests applied, and %v did not", applied, others)
	}
}

type suite struct {
	dir      string
	manifest []rdf.Triple
}

func (s suite) read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (s suite) triples(t *testing.T, name string) (triples []rdf.Triple) {
	t.Helper()
	options := ingest.Options{Base: "http://example.org/suite/" + name}
	if _, err := ingest.ReadPaths([]string{filepath.Join(s.dir, name)}, options, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return triples
}

// object takes no term for any subject.
func (s suite) object(subject rdf.Term, predicate string) rdf.Term {
	for _, triple := range s.manifest {
		if triple.Fits(rdf.Triple{S: subject, P: rdf.IRI(predicate)}) {
			return triple.O
		}
	}
	return ""
}

func (s suite) file(subject rdf.Term, predicate string) string {
	return path.Base(s.object(subject, predicate).Value())
}

func (s suite) entries() (entries []rdf.Term) {
	for list := s.object("", manifestTerms+"entries"); list != rdf.Nil && list != ""; list = s.object(list, rdf.Rest.Value()) {
		entries = append(entries, s.object(list, rdf.First.Value()))
	}
	return entries
}

// sparql is a query of one path on the default graph, in its own words.
type sparql struct{ prefixes, subject, path, object string }

var onePath = regexp.MustCompile(`(?is)^(.*?)(?:select|ask)\b[^{]*\{\s*(\S+)\s+([^\s{}]+)\s+(\S+)\s*\}[^{}]*$`)

func parseSPARQL(text string) (sparql, bool) {
	parts := onePath.FindStringSubmatch(text)
	if parts == nil {
		return sparql{}, false
	}
	return sparql{parts[1], parts[2], parts[3], parts[4]}, true
}

// solutions answers the query with paths, as a set of rows like "?o=<a> ?s=<b>".
func (q sparql) solutions(t *testing.T, server *nettest.Server, graph []rdf.Triple) (rows []string) {
	t.Helper()
	from := func(start, path string) []rdf.Term { return matches(t, server, q.prefixes+start+path) }
	switch freeSubject, freeObject := q.subject[0] == '?', q.object[0] == '?'; {
	case freeSubject && freeObject:
		for _, subject := range nodesOf(graph) {
			for _, object := range from(string(subject), "/"+q.path) {
				rows = append(rows, row(binding(q.subject, subject), binding(q.object, object)))
			}
		}
	case freeSubject:
		for _, subject := range from(q.object, "/^("+q.path+")") {
			rows = append(rows, binding(q.subject, subject))
		}
	case freeObject:
		for _, object := range from(q.subject, "/"+q.path) {
			rows = append(rows, binding(q.object, object))
		}
	case slices.Contains(from(q.subject, "/"+q.path), from(q.object, "")[0]):
		rows = []string{row()}
	}
	slices.Sort(rows)
	return rows
}

func binding(variable string, value rdf.Term) string { return fmt.Sprintf("%s=%s", variable, value) }

func row(bindings ...string) string { return strings.Join(slices.Sorted(slices.Values(bindings)), " ") }

// parseSolutions reads SPARQL's XML results. A true ASK is one empty row.
func parseSolutions(t *testing.T, data []byte) (rows []string) {
	t.Helper()
	var document struct {
		Boolean bool `xml:"boolean"`
		Results []struct {
			Bindings []struct {
				Name    string `xml:"name,attr"`
				IRI     string `xml:"uri"`
				Literal string `xml:"literal"`
			} `xml:"binding"`
		} `xml:"results>result"`
	}
	if err := xml.Unmarshal(data, &document); err != nil {
		t.Fatal(err)
	}
	if document.Boolean {
		return []string{row()}
	}
	for _, result := range document.Results {
		var bindings []string
		for _, b := range result.Bindings {
			value := rdf.IRI(b.IRI)
			if b.IRI == "" {
				value = rdf.Text(b.Literal)
			}
			bindings = append(bindings, binding("?"+b.Name, value))
		}
		rows = append(rows, row(bindings...))
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}
