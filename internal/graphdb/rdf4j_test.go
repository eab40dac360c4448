package graphdb_test

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/testenv"
)

// rdf4jParser is the real parser of the family that GraphDB is built on.
type rdf4jParser struct {
	mu       sync.Mutex
	queries  io.Writer
	verdicts *bufio.Reader
}

func startRDF4JParser(t *testing.T) *rdf4jParser {
	t.Helper()
	var jars []string
	for _, library := range strings.Fields(`rdf4j-model rdf4j-model-api rdf4j-model-vocabulary rdf4j-query rdf4j-queryalgebra-model
		rdf4j-queryparser-api rdf4j-queryparser-sparql rdf4j-rio-api rdf4j-rio-trig rdf4j-rio-turtle rdf4j-util slf4j-api slf4j-nop`) {
		jars = append(jars, "/usr/share/java/"+library+".jar")
		if _, err := os.Stat(jars[len(jars)-1]); err != nil {
			testenv.Missing(t, library+".jar is not installed: it comes with Debian's librdf4j-java")
		}
	}
	testenv.Program(t, "javac") // java needs it to run a source file
	queries, verdicts := startProgram(t, exec.Command(testenv.Program(t, "java"),
		"-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", strings.Join(jars, ":"), "testdata/ParseQueries.java"))
	return &rdf4jParser{queries: queries, verdicts: verdicts}
}

// parse returns the text of each term in a query's VALUES.
func (p *rdf4jParser) parse(query string) ([]string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fmt.Fprintln(p.queries, url.QueryEscape(query))
	line, err := p.verdicts.ReadString('\n')
	verdict, _ := url.ParseQuery(strings.TrimSpace(line))
	if verdict.Has("error") {
		err = fmt.Errorf("%s", verdict.Get("error"))
	}
	return verdict["value"], err
}

// TestBehindRDF4JsParser has Oxigraph answer what RDF4J would accept.
func TestBehindRDF4JsParser(t *testing.T) {
	t.Parallel()
	parser, engine := startRDF4JParser(t), startOxigraph(t)
	if _, err := parser.parse("SELECT ?s { ?s }"); err == nil {
		t.Fatal("the parser took a malformed query")
	}
	guarded := func(t testing.TB, triples []rdf.Triple) string {
		endpoint := engine.Endpoint(t, triples)
		return serve(t, withFormLimit(func(w http.ResponseWriter, r *http.Request) {
			if _, err := parser.parse(r.FormValue("query")); err != nil {
				t.Errorf("RDF4J refuses %.500s: %.500v", r.FormValue("query"), err)
			}
			forward(w, r, endpoint, r.FormValue("query"))
		}))
	}
	runOn(t, guarded, map[string]func(*testing.T, loader){
		"contract":   func(t *testing.T, load loader) { sourcetest.Run(t, opener(load, 0)) },
		"cuts":       testCuts,
		"lists":      testLists,
		"depth":      testBlankDepth,
		"each name":  testEachName,
		"long forms": testLongRequests,
		"text":       func(t *testing.T, _ loader) { testTextIsReadAsMeant(t, parser) },
	})
}

// RDF4J resolves \u escapes before it parses, and Oxigraph while it does.
func testTextIsReadAsMeant(t *testing.T, parser *rdf4jParser) {
	for _, text := range []string{`\u0022 } #`, `\\U00000022`, `\\\u0041`, `C:\users`, `ends in \`, "\"\r\n\t\x01", "é 日本語 😀"} {
		var parsed []string
		data := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			parsed, _ = parser.parse(r.FormValue("query"))
			answering(200, endRowOnly)(w, r)
		}))
		_, err := data.Match(t.Context(), rdf.Triple{O: rdf.Text(text)}, 0)
		if err != nil || !slices.Equal(slices.Compact(parsed), []string{text}) {
			t.Errorf("RDF4J reads %q as %q; error %v", text, parsed, err)
		}
	}
}
