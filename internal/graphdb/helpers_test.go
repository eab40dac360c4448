package graphdb_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"pets/internal/base/budget"
	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
	"pets/internal/testkit/testenv"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var name = sourcetest.Name

const endRowOnly = `{"head": {"vars": ["end"]}, "results": {"bindings": [{"end": {"type": "literal", "value": "1"}}]}}`

// oxigraph is a second real engine, whose blank nodes no query can name.
type oxigraph struct {
	url    string
	stores atomic.Int64
}

// startProgram runs a program that ends when its input does.
func startProgram(t *testing.T, program *exec.Cmd) (io.Writer, *bufio.Reader) {
	t.Helper()
	program.Stderr = os.Stderr
	input, _ := program.StdinPipe()
	output, _ := program.StdoutPipe()
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		input.Close()
		if err := program.Wait(); err != nil {
			t.Error(err)
		}
	})
	return input, bufio.NewReader(output)
}

func startOxigraph(t *testing.T) *oxigraph {
	t.Helper()
	_, output := startProgram(t, exec.Command(testenv.Node(t, "oxigraph"), "testdata/oxigraph-endpoint.js"))
	line, err := output.ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return &oxigraph{url: strings.TrimSpace(line)}
}

func (o *oxigraph) Endpoint(t testing.TB, triples []rdf.Triple) string {
	t.Helper()
	if slices.ContainsFunc(triples, func(t rdf.Triple) bool { return strings.Contains(t.S.Value(), " ") }) {
		t.Skip("Oxigraph holds only valid IRIs")
	}
	url := fmt.Sprintf("%s/%d", o.url, o.stores.Add(1))
	storetest.Load(t, connect(t, url), triples, graphdb.LoadOptions{GraphStore: url})
	return url
}

func connect(t testing.TB, url string) *graphdb.Source {
	t.Helper()
	return storetest.Connect(t, graphdb.Config{URL: url})
}

func serve(t testing.TB, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// reply is an endpoint's answer, on its way through a proxy.
type reply struct {
	query  string
	status int
	header http.Header
	rows   []map[string]map[string]string
	cutAt  int // if above 0, the connection breaks after this many bytes
}

// upstream carries the requests of proxies. Its connections end with the endpoints.
var upstream = &http.Transport{MaxIdleConnsPerHost: 16}

// forward answers a request with an endpoint's answer to a query.
func forward(w http.ResponseWriter, r *http.Request, endpoint, query string) {
	request, _ := http.NewRequestWithContext(r.Context(), http.MethodPost, endpoint, strings.NewReader(url.Values{"query": {query}}.Encode()))
	request.Header = r.Header.Clone()
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header["Idempotency-Key"] = nil
	response, err := upstream.RoundTrip(request)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	defer response.Body.Close()
	w.WriteHeader(response.StatusCode)
	_, _ = io.Copy(w, response.Body)
}

// tamper puts a proxy before an endpoint.
func tamper(t testing.TB, endpoint string, change func(*reply)) string {
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		answer := reply{query: r.FormValue("query"), status: http.StatusOK, header: w.Header()}
		response := httptest.NewRecorder()
		forward(response, r, endpoint, answer.query)
		body := response.Body.Bytes()
		var document struct {
			Results struct {
				Bindings []map[string]map[string]string
			}
		}
		if json.Unmarshal(body, &document) != nil {
			http.Error(w, string(body), response.Code)
			return
		}
		answer.rows = document.Results.Bindings
		change(&answer)
		answer.send(w)
	})
}

func (r *reply) send(w http.ResponseWriter) {
	var body bytes.Buffer
	_ = json.NewEncoder(&body).Encode(map[string]any{"results": map[string]any{"bindings": r.rows}})
	r.header.Set("Content-Length", fmt.Sprint(body.Len()))
	if r.cutAt > 0 {
		body.Truncate(min(r.cutAt, body.Len()))
	}
	w.WriteHeader(r.status)
	_, _ = body.WriteTo(w)
}

// relabel numbers blank nodes from 0 in each response, as Jena does.
func relabel(r *reply) {
	labels := map[string]string{}
	for _, row := range r.rows {
		for _, variable := range slices.Sorted(maps.Keys(row)) {
			if term := row[variable]; term["type"] == "bnode" {
				if labels[term["value"]] == "" {
					labels[term["value"]] = fmt.Sprint("b", len(labels))
				}
				term["value"] = labels[term["value"]]
			}
		}
	}
}

// fan returns edges from one node to many.
func fan(from string, count int) (triples []rdf.Triple) {
	for i := range count {
		triples = append(triples, rdf.Triple{S: name(from), P: name("p"), O: name(fmt.Sprint(from, i))})
	}
	return triples
}

// read returns the sorted edges out of some nodes, and the requests that took.
func read(t *testing.T, data source.Source, nodes ...rdf.Term) (triples []rdf.Triple, requests int, err error) {
	ctx, cost := budget.WithCost(t.Context())
	edges, err := sourcetest.Edges(ctx, sourcetest.Now(t, data).NewReader(), nodes, false)
	return sorted(slices.Concat(edges...)), cost.Stats().StoreRequests, err
}

func sorted(triples []rdf.Triple) []rdf.Triple {
	return slices.SortedFunc(slices.Values(triples), rdf.Triple.Compare)
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
