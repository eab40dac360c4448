package graphdb_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
)

func isDirect(r *http.Request) bool {
	return strings.HasPrefix(r.Header.Get("Content-Type"), "application/sparql-query")
}

// queryOf takes a query that was posted in either way.
func queryOf(r *http.Request) string {
	if isDirect(r) {
		body, _ := io.ReadAll(r.Body)
		return string(body)
	}
	return r.PostFormValue("query")
}

// withFormLimit refuses what Jetty does.
func withFormLimit(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !isDirect(r) && r.ContentLength > 200_000 {
			http.Error(w, "Unable to parse form content", http.StatusBadRequest)
			return
		}
		next(w, r)
	}
}

// testLongRequests runs behind a limit on forms, and with no direct POST.
func testLongRequests(t *testing.T, load loader) {
	var labels []rdf.Triple
	var parts strings.Builder
	var kits []rdf.Term
	for i := range 1000 {
		labels = append(labels, rdf.Triple{S: name(fmt.Sprint("s", i)), P: name("p"), O: rdf.Text(fmt.Sprint("Шестигранный болт № ", i))})
	}
	for i := range 200 {
		kits = append(kits, name(fmt.Sprint(strings.Repeat("ящик", 5), i)))
		fmt.Fprintf(&parts, "%s :p [ :p [ :p [ :p %d ] ] ] .\n", kits[i], i)
	}
	if requests := wantWayBack(t, connect(t, load(t, labels)), labels); requests > 4 {
		t.Errorf("the step back from 1,000 labels took %d requests", requests)
	}
	if got, _, err := read(t, connect(t, load(t, sourcetest.Turtle(t, parts.String()))), kits...); err != nil || len(got) != len(kits) {
		t.Errorf("got %d edges to blank nodes; error %v", len(got), err)
	}
}

func testDirectPost(t *testing.T, load loader) {
	long := []rdf.Triple{{S: name("a"), P: name("p"), O: rdf.Text(strings.Repeat("é", 40_000))}}
	endpoint := load(t, long)
	jetty := serve(t, withFormLimit(func(w http.ResponseWriter, r *http.Request) { forward(w, r, endpoint, queryOf(r)) }))
	wantWayBack(t, connect(t, jetty), long)

	qlever := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if !isDirect(r) || r.URL.RawQuery != "timeout=30s" {
			http.Error(w, "URL-encoded POST requests must not contain query parameters in the URL.", http.StatusBadRequest)
			return
		}
		forward(w, r, endpoint, queryOf(r))
	})+"?timeout=30s")
	for _, want := range []int{3, 1} {
		if got, requests, err := read(t, qlever, name("a")); err != nil || !slices.Equal(got, long) || requests != want {
			t.Errorf("with parameters: %d edges in %d requests, want %d; error %v", len(got), requests, want, err)
		}
	}
}

func TestVirtuosoGetsNoDirectPost(t *testing.T) {
	t.Parallel()
	for _, refuse := range []http.HandlerFunc{
		answering(400, "Virtuoso 37000 Error SP030"), answering(400, "", "Server", "Virtuoso/07.20.3229"),
	} {
		if _, requests, err := read(t, connect(t, serve(t, refuse)+"?default-graph-uri=urn:a"), name("a")); err == nil || requests != 1 {
			t.Errorf("%d requests; error %v", requests, err)
		}
	}
}

func TestDirectPostKeepsTheSettings(t *testing.T) {
	t.Parallel()
	var parameters atomic.Value
	data := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if parameters.Store(r.URL.RawQuery); !isDirect(r) {
			w.WriteHeader(http.StatusUnsupportedMediaType)
		}
		fmt.Fprint(w, endRowOnly)
	})+"/repositories/shop?key=1")
	data.StopInference()
	if err := data.Ping(t.Context()); err != nil || parameters.Load() != "key=1&infer=false&timeout=22" {
		t.Errorf("the parameters were %v; error %v", parameters.Load(), err)
	}
}
