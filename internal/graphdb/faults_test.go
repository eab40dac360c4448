package graphdb_test

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/testkit/storetest"
)

func answering(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if len(header) > 0 {
			w.Header().Set(header[0], header[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func hanging(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body) // only then does the server notice a client leave
	<-r.Context().Done()
}

func TestFaultsNameTheirCause(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		handler  http.HandlerFunc
		cause    string
		requests int
	}{
		{answering(404, "Unknown repository: shop"), "has no such repository (HTTP 404: Unknown repository: shop)", 1},
		{answering(404, "<html><head><title>x</title></head><h1>Not Found</h1></html>"), "does not exist (HTTP 404: Not Found)", 1},
		{answering(401, ""), "wants credentials, and none are set", 1},
		{answering(403, ""), "refused access", 1},
		{answering(400, "MALFORMED QUERY: bad\nSELECT secret"), "rejected the request (HTTP 400: MALFORMED QUERY: bad)", 1},
		{answering(500, "Out of memory"), "failed (HTTP 500: Out of memory)", 1},
		{answering(503, "Query evaluation took too long"), "ran out of time", 1},
		{answering(503, ""), "is busy or unavailable (HTTP 503)", 3},
		{answering(429, "", "Retry-After", "3600"), "is busy or unavailable (HTTP 429)", 1},
		{answering(302, "", "Location", "/login"), "redirects elsewhere", 1},
		{answering(200, "<html>Workbench</html>", "Content-Type", "text/html"), `answered with "text/html"`, 1},
		{answering(200, `{"status": "ok"}`), "JSON that is not SPARQL 1.1 results", 1},
		{withRows(`{"s": {"type": "uri", "value": "a:b"}},`), "lacks a variable", 1},
		{answering(429, `{"query": "`+strings.Repeat("long ", 99)+`", "exception": "Operation timed out."}`), "ran out of time (HTTP 429: Operation timed out.)", 1},
	} {
		_, requests, err := read(t, connect(t, serve(t, test.handler)+"/sparql"), name("a"))
		wantError(t, err, "the SPARQL endpoint http://127.0.0.1:", test.cause)
		if requests != test.requests {
			t.Errorf("%s: sent %d requests, want %d", test.cause, requests, test.requests)
		}
	}
}

func TestSlowEndpoint(t *testing.T) {
	t.Parallel()
	dripping := func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, `{"results": `)
		w.(http.Flusher).Flush()
		hanging(w, r)
	}
	for _, handler := range []http.HandlerFunc{hanging, dripping} {
		source := storetest.Connect(t, graphdb.Config{URL: serve(t, handler), Timeout: 50 * time.Millisecond})
		_, requests, err := read(t, source, name("a"), name("b"))
		if wantError(t, err, "did not answer within 50ms"); requests != 1 {
			t.Errorf("a slow endpoint was sent %d requests", requests)
		}
	}
}

func TestUnreachableEndpoint(t *testing.T) {
	t.Parallel()
	down := httptest.NewServer(nil)
	down.Close()
	source := connect(t, down.URL+"/repositories/shop")
	_, _, err := read(t, source, name("a"))
	wantError(t, err, "cannot be reached", "refused")
	wantError(t, source.Ping(t.Context()), "refused")
	_, err = source.Prefixes(t.Context())
	wantError(t, err, "refused")

	untrusted := httptest.NewUnstartedServer(nil)
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	_, requests, err := read(t, connect(t, untrusted.URL), name("a"))
	if wantError(t, err, "certificate"); requests != 1 {
		t.Errorf("a bad certificate was tried %d times", requests)
	}
}

func TestPassingFaultsAreRetried(t *testing.T) {
	t.Parallel()
	var calls atomic.Int32
	source := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch calls.Add(1) {
		case 1:
			panic(http.ErrAbortHandler)
		case 2:
			answering(503, "")(w, r)
		default:
			answering(200, endRowOnly)(w, r)
		}
	}))
	if _, requests, err := read(t, source, name("a")); err != nil || requests != 3 {
		t.Errorf("got %v after %d requests", err, requests)
	}
}

func TestRequestsAreBoundedAndPooled(t *testing.T) {
	t.Parallel()
	var inFlight, connections atomic.Int32
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if inFlight.Add(1) > 2 {
			t.Error("more than 2 requests are in flight")
		}
		time.Sleep(2 * time.Millisecond)
		inFlight.Add(-1)
		answering(200, endRowOnly)(w, r)
	}))
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.Start()
	defer server.Close()
	source := storetest.Connect(t, graphdb.Config{URL: server.URL, Requests: 2})
	var readers sync.WaitGroup
	for range 30 {
		readers.Go(func() {
			if _, _, err := read(t, source, name("a")); err != nil {
				t.Error(err)
			}
		})
	}
	if readers.Wait(); connections.Load() > 5 {
		t.Errorf("30 requests took %d connections", connections.Load())
	}
}

func TestCancellingEndsARequest(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	source := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		cancel()
		hanging(w, r)
	}))
	if _, err := source.Match(ctx, rdf.Triple{}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCredentialsAreSentAndNeverShown(t *testing.T) {
	t.Parallel()
	const secret = "s3cret-w0rd"
	basic := base64.StdEncoding.EncodeToString([]byte("ann:" + secret))
	echo := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		answering(500, fmt.Sprintf("%s|%s|%s", r.Header.Get("Authorization"), password, r.URL.RawQuery))(w, r)
	})
	for want, config := range map[string]graphdb.Config{
		"Basic ***|***|)": {URL: echo, User: "ann", Password: secret},
		"Basic ***|***|x": {URL: strings.Replace(echo, "//", "//ann:"+secret+"@", 1) + "?x"},
		"Bearer ***||":    {URL: echo, Token: secret + "\n"},
		": GDB ***||":     {URL: echo, Token: "GDB " + secret},
		": Bearer ***|":   {URL: echo, Token: "Bearer " + secret},
		"||key=***":       {URL: echo + "?key=" + secret},
	} {
		source := storetest.Connect(t, config)
		err := source.Ping(t.Context())
		wantError(t, err, want)
		if shown := fmt.Sprint(err, source); strings.Contains(shown, secret) || strings.Contains(shown, basic) {
			t.Errorf("a secret shows in %s", shown)
		}
	}
}

func TestSecretsAreBlankedHoweverTheyAreEchoed(t *testing.T) {
	t.Parallel()
	echo := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		inJSON, _ := json.Marshal(password)
		answering(500, fmt.Sprint(r.URL.RawQuery, " ", html.EscapeString(password), " ", string(inJSON)))(w, r)
	})
	for _, config := range []graphdb.Config{
		{URL: echo + "?key=s3cret/base+64=="},
		{URL: echo + "?key=s3cret%2fkey"},
		{URL: echo + "?key=s3cret;key"},
		{URL: echo + "?s3cret-key"},
		{URL: echo, User: "ann", Password: `s3cret&"word"`},
	} {
		err := storetest.Connect(t, config).Ping(t.Context())
		if wantError(t, err, "***"); strings.Contains(fmt.Sprint(err), "s3cret") {
			t.Errorf("a secret shows in %v", err)
		}
	}
}

func TestBadConfigurations(t *testing.T) {
	for want, config := range map[string]graphdb.Config{
		"needs a URL":       {URL: "http://ann:s3cret@host:port/"},
		"a URL such as":     {URL: "localhost:7200"},
		"not both":          {URL: "http://ann:s3cret@host", Token: "s3cret"},
		"but no user":       {URL: "http://host", Password: "s3cret"},
		"control character": {URL: "http://host", Token: "s3cret\nX: y"},
		"negative":          {URL: "http://host", Requests: -1},
	} {
		_, err := graphdb.New(config)
		if wantError(t, err, want); strings.Contains(fmt.Sprint(err), "s3cret") {
			t.Errorf("a secret shows in %v", err)
		}
	}
}

func TestRepositoryURL(t *testing.T) {
	for host, want := range map[string]string{
		"db":                  "http://db:7200/repositories/a%20b",
		"db:7300":             "http://db:7300/repositories/a%20b",
		"::1":                 "http://[::1]:7200/repositories/a%20b",
		"[::1]":               "http://[::1]:7200/repositories/a%20b",
		"https://db/graphdb/": "https://db/graphdb/repositories/a%20b",
	} {
		if got := graphdb.RepositoryURL(host, "a b"); got != want {
			t.Errorf("RepositoryURL(%q) = %s, want %s", host, got, want)
		}
	}
}
