package graphdb_test

import (
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"pets/internal/input"
	"pets/internal/rdf"
)

// graphDB is a double of GraphDB's own routes, made from its manual and from the
// RDF4J REST API. It runs no SPARQL: every query gets the row that ends a result.
type graphDB struct {
	*http.ServeMux
	password string // of the user admin, if security is on

	mu           sync.Mutex
	starting     int // requests that will still find it unavailable
	repositories map[string]*repository
	requests     []string
}

type repository struct {
	config     []rdf.Triple
	statements map[string][]rdf.Triple // by context
	namespaces rdf.Prefixes
}

// startGraphDB serves the double below a path, as behind a reverse proxy.
func startGraphDB(t *testing.T, db *graphDB) (url string) {
	db.ServeMux, db.repositories = http.NewServeMux(), map[string]*repository{}
	db.HandleFunc("POST /db/rest/repositories", db.create)
	db.HandleFunc("POST /db/repositories/{id}", db.in(runQuery))
	db.HandleFunc("POST /db/repositories/{id}/statements", db.in(addStatements))
	db.HandleFunc("GET /db/repositories/{id}/namespaces", db.in(listNamespaces))
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		db.mu.Lock()
		defer db.mu.Unlock()
		db.requests = append(db.requests, r.Method+" "+r.URL.Path)
		user, password, _ := r.BasicAuth()
		switch db.starting--; {
		case db.starting >= 0:
			w.WriteHeader(http.StatusServiceUnavailable)
		case db.password != "" && (user != "admin" || password != db.password):
			w.Header().Set("WWW-Authenticate", `Basic realm="GraphDB"`)
			http.Error(w, "Unauthorized", http.StatusUnauthorized)
		default:
			db.ServeHTTP(w, r)
		}
	}) + "/db"
}

func (db *graphDB) count(request string) int {
	db.mu.Lock()
	defer db.mu.Unlock()
	return len(slices.DeleteFunc(slices.Clone(db.requests), func(seen string) bool { return seen != request }))
}

func (db *graphDB) repository(id string) *repository {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.repositories[id]
}

func (db *graphDB) in(handle func(*repository, http.ResponseWriter, *http.Request)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if found := db.repositories[r.PathValue("id")]; found != nil {
			handle(found, w, r)
		} else {
			http.Error(w, "Unknown repository: "+r.PathValue("id"), http.StatusNotFound)
		}
	}
}

func (db *graphDB) create(w http.ResponseWriter, r *http.Request) {
	file, _, err := r.FormFile("config")
	var config []rdf.Triple
	if err == nil {
		config, _, err = readTurtle(file)
	}
	id := setting(config, "http://www.openrdf.org/config/repository#repositoryID")
	switch {
	case err != nil, id == "",
		setting(config, "http://www.openrdf.org/config/repository#repositoryType") != "graphdb:SailRepository",
		setting(config, "http://www.openrdf.org/config/sail#sailType") != "graphdb:Sail":
		http.Error(w, `{"message": "Invalid configuration"}`, http.StatusBadRequest)
	case db.repositories[id] != nil:
		http.Error(w, `{"message": "Repository `+id+` already exists."}`, http.StatusBadRequest)
	default:
		db.repositories[id] = &repository{config: config, statements: map[string][]rdf.Triple{}, namespaces: rdf.Prefixes{}}
		w.WriteHeader(http.StatusCreated)
	}
}

func setting(config []rdf.Triple, property string) string {
	if i := slices.IndexFunc(config, func(t rdf.Triple) bool { return t.P == rdf.IRI(property) }); i >= 0 {
		return config[i].O.Value()
	}
	return ""
}

func runQuery(_ *repository, w http.ResponseWriter, r *http.Request) {
	if r.PostFormValue("query") == "" || r.Header.Get("Accept") != "application/sparql-results+json" {
		http.Error(w, "Missing parameter: query", http.StatusBadRequest)
		return
	}
	answering(http.StatusOK, endRowOnly)(w, r)
}

func addStatements(repo *repository, w http.ResponseWriter, r *http.Request) {
	triples, prefixes, err := readTurtle(r.Body)
	switch {
	case !strings.HasPrefix(r.Header.Get("Content-Type"), "text/turtle"):
		http.Error(w, "Unsupported MIME type", http.StatusUnsupportedMediaType)
	case err != nil:
		http.Error(w, "MALFORMED DATA: "+err.Error(), http.StatusBadRequest)
	default:
		graph := r.URL.Query().Get("context")
		repo.statements[graph] = append(repo.statements[graph], triples...)
		maps.Copy(repo.namespaces, prefixes)
		w.WriteHeader(http.StatusNoContent)
	}
}

func listNamespaces(repo *repository, w http.ResponseWriter, _ *http.Request) {
	rows := []map[string]map[string]string{}
	for prefix, namespace := range repo.namespaces {
		rows = append(rows, map[string]map[string]string{
			"prefix": {"type": "literal", "value": prefix}, "namespace": {"type": "literal", "value": namespace},
		})
	}
	_ = json.NewEncoder(w).Encode(map[string]any{"results": map[string]any{"bindings": rows}})
}

func readTurtle(r io.Reader) (triples []rdf.Triple, prefixes rdf.Prefixes, err error) {
	prefixes, err = input.Read("upload.ttl", r, input.Options{}, func(t rdf.Triple) error {
		triples = append(triples, t)
		return nil
	})
	return triples, prefixes, err
}
