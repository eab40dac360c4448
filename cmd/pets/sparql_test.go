package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

// emptyRepository is the repository "shop", which holds nothing and keeps a log.
type emptyRepository struct {
	*httptest.Server
	log nettest.Tap
}

func newEmptyRepository(t *testing.T) *emptyRepository {
	repository := &emptyRepository{}
	repository.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(&repository.log, "%s %s %s\n", r.Header.Get("Authorization"), r.URL.Path, body)
		if strings.HasPrefix(r.URL.Path, "/repositories/shop") {
			fmt.Fprint(w, `{"results": {"bindings": [{"end": {"type": "literal", "value": "1"}}]}}`)
		} else {
			http.Error(w, "Unknown repository", http.StatusNotFound)
		}
	}))
	t.Cleanup(repository.Close)
	return repository
}

// inVariables starts the repository, and names it in the GRAPHDB variables.
func (r *emptyRepository) inVariables(t *testing.T) *emptyRepository {
	r.Start()
	t.Setenv("GRAPHDB_HOSTNAME", r.Listener.Addr().String())
	t.Setenv("GRAPHDB_REPOSITORY", "shop")
	return r
}

func TestWhatTurnsTheCacheOn(t *testing.T) {
	for _, test := range []struct {
		variable, value, flag string
		cached                bool
	}{
		{"CASHING", "", "", false},
		{"CASHING", "FALSE", "", false},
		{"CASHING", "TRUE", "", true},
		{"CACHING", "true", "", true},
		{"PETS_CACHE", "forever", "", true},
		{"CASHING", "", "--cache=5m", true},
		{"CASHING", "TRUE", "--cache=0", false},
	} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			repository := newEmptyRepository(t).inVariables(t)
			t.Setenv(test.variable, test.value)
			server := serveInBackground(t, strings.Fields(test.flag)...)
			for _, quiet := range []bool{false, test.cached} {
				status, _, stderr := pets(t, "query", "--server", server, "minecraft:A/minecraft:p")
				if log := repository.log.Take(); status != exitComplete || (log == "") != quiet {
					t.Errorf("status %d, %s; the requests were %q", status, stderr, log)
				}
			}
		})
	}
}

func TestLoadUploadsWithCredentials(t *testing.T) {
	repository := newEmptyRepository(t).inVariables(t)
	t.Setenv("PETS_SPARQL_TOKEN", "@"+writeFile(t, "token", "s3cret\n"))
	good, bad := writeFile(t, "good.ttl", "@prefix : <urn:x:> . :a :p :b ."), writeFile(t, "bad.ttl", "<urn:x:a> <urn:x:p>")
	if status, _, stderr := pets(t, "load", good, bad); status == exitComplete || !strings.Contains(stderr, "bad.ttl") || repository.log.Take() != "" {
		t.Errorf("a bad file gave status %d and %s, or something was sent", status, stderr)
	}
	status, stdout, stderr := pets(t, "load", good)
	const upload = "Bearer s3cret /repositories/shop/statements @prefix : <urn:x:> .\n<urn:x:a> <urn:x:p> <urn:x:b> .\n"
	if log := repository.log.Take(); status != exitComplete || !strings.HasPrefix(stdout, "uploaded 1 triple to ") || !strings.Contains(log, upload) {
		t.Errorf("status %d, %s%s; the requests were %q", status, stdout, stderr, log)
	}
	if status, _, stderr := pets(t, "load", "--store", t.TempDir(), good); status != exitComplete || repository.log.Take() != "" {
		t.Errorf("--store did not outrank the variables: status %d, %s", status, stderr)
	}
}

func TestEndpointWithAPrivateCA(t *testing.T) {
	repository := newEmptyRepository(t)
	repository.StartTLS()
	ca, _ := privateCA(t)
	if status, _, stderr := pets(t, "triples", "--sparql", repository.URL+"/repositories/shop", "--sparql-ca", ca); status != exitComplete {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestWrongCallsForAnEndpoint(t *testing.T) {
	const endpoint = "--sparql=http://127.0.0.1:0/sparql"
	for _, test := range []struct{ variable, call, want string }{
		{"GRAPHDB_HOSTNAME", "serve", "GRAPHDB_HOSTNAME and GRAPHDB_REPOSITORY go together"},
		{"CASHING", "serve " + endpoint, "CASHING is TRUE or FALSE"},
		{"PETS_CACHE", "serve " + endpoint, "such as 30s or 5m"},
		{"", "serve --sparql=ann:s3cret@localhost", "needs a URL"},
		{"", "serve --sparql-user=ann --sparql-password=@s3cret " + endpoint, "names no file"},
		{"", "load x.ttl", "--sparql URL"},
		{"", "load x.ttl --store=x " + endpoint, "give either"},
	} {
		t.Run(test.want, func(t *testing.T) {
			if test.variable != "" {
				t.Setenv(test.variable, "perhaps")
			}
			status, _, stderr := pets(t, strings.Fields(test.call)...)
			if status != exitWrongCall || !strings.Contains(stderr, test.want) || strings.Contains(stderr, "s3cret") {
				t.Errorf("status %d: %s", status, stderr)
			}
		})
	}
}

func TestHealth(t *testing.T) {
	newEmptyRepository(t).inVariables(t)
	t.Setenv("GRAPHDB_REPOSITORY", "missing")
	certificate, key := privateCA(t)
	t.Setenv("PETS_TLS_CERT", certificate)
	t.Setenv("PETS_TLS_KEY", key)
	server := serveInBackground(t)
	t.Setenv("PETS_LISTEN", server[strings.LastIndex(server, ":"):])
	for call, want := range map[string]int{
		"health":           exitComplete,
		"health --ready":   exitFailed,
		"health " + server: exitFailed, // a server that is named must have a trusted certificate
		"health nowhere":   exitWrongCall,
	} {
		if status, _, stderr := pets(t, strings.Fields(call)...); status != want {
			t.Errorf("pets %s: status %d, want %d: %s", call, status, want, stderr)
		}
	}
}
