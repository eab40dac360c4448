package graphdb_test

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

// graphDB is a double of GraphDB's own routes, made from its manual and from the
// RDF4J REST API. It runs no SPARQL itself.
type graphDB struct {
	*http.ServeMux
	password string // of the user admin, if security is on
	notFound string // other words for a missing repository
	// engine returns the URL that queries some triples. Without one, every query
	// gets the row that ends a result.
	engine func([]rdf.Triple) string

	mu           sync.Mutex
	starting     int // requests that will still find it unavailable
	repositories map[string]*repository
	requests     []string
}

type repository struct {
	config     []rdf.Triple
	statements map[string][]rdf.Triple // by context
	namespaces rdf.Prefixes
	endpoints  map[bool]string // by whether they have the inferred triples
}

// shippedPrefixes are some of those that a new repository has.
var shippedPrefixes = rdf.Prefixes{"map": "http://www.w3.org/2005/xpath-functions/map#", "path": "http://www.ontotext.com/path#"}

func newRepository(config []rdf.Triple) *repository {
	return &repository{config: config, statements: map[string][]rdf.Triple{}, namespaces: maps.Clone(shippedPrefixes)}
}

// startGraphDB serves the double below a path, as behind a reverse proxy.
func startGraphDB(t *testing.T, db *graphDB) (url string) {
	db.ServeMux, db.repositories = http.NewServeMux(), map[string]*repository{}
	db.HandleFunc("POST /db/rest/repositories", db.create)
	db.HandleFunc("POST /db/repositories/{id}", db.in(db.runQuery))
	db.HandleFunc("POST /db/repositories/{id}/statements", db.in(db.addStatements))
	db.HandleFunc("GET /db/repositories/{id}/namespaces", db.in(listNamespaces))
	db.HandleFunc("PUT /db/repositories/{id}/namespaces/{prefix...}", db.in(setNamespace))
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
			http.Error(w, cmp.Or(db.notFound, "Unknown repository: "+r.PathValue("id")), http.StatusNotFound)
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
		db.repositories[id] = newRepository(config)
		w.WriteHeader(http.StatusCreated)
	}
}

func setting(config []rdf.Triple, property string) string {
	if i := slices.IndexFunc(config, func(t rdf.Triple) bool { return t.P == rdf.IRI(property) }); i >= 0 {
		return config[i].O.Value()
	}
	return ""
}

func (db *graphDB) runQuery(repo *repository, w http.ResponseWriter, r *http.Request) {
	if r.PostFormValue("query") == "" || r.Header.Get("Accept") != "application/sparql-results+json" {
		http.Error(w, "Missing parameter: query", http.StatusBadRequest)
		return
	}
	if endpoint := repo.endpoints[r.FormValue("infer") != "false"]; endpoint != "" {
		forward(w, r, endpoint, r.PostFormValue("query"))
	} else {
		answering(http.StatusOK, endRowOnly)(w, r)
	}
}

// inferred applies two rules of RDFS-Plus, the default ruleset, once.
func (repo *repository) inferred() (triples []rdf.Triple) {
	if setting(repo.config, "http://www.ontotext.com/config/graphdb#ruleset") == "empty" {
		return nil
	}
	for _, rule := range repo.statements[""] {
		for _, edge := range repo.statements[""] {
			switch {
			case edge.P != rule.S:
			case rule.P == rdf.IRI(rdf.NamespaceRDFS+"subPropertyOf"):
				triples = append(triples, rdf.Triple{S: edge.S, P: rule.O, O: edge.O})
			case rule.P == rdf.IRI(rdf.NamespaceOWL+"inverseOf"):
				triples = append(triples, rdf.Triple{S: edge.O, P: rule.O, O: edge.S})
			}
		}
	}
	return triples
}

func (db *graphDB) addStatements(repo *repository, w http.ResponseWriter, r *http.Request) {
	triples, prefixes, err := readTurtle(r.Body)
	switch {
	case !strings.HasPrefix(r.Header.Get("Content-Type"), "text/turtle"):
		http.Error(w, "Unsupported MIME type", http.StatusUnsupportedMediaType)
	case err != nil:
		http.Error(w, "MALFORMED DATA: "+err.Error(), http.StatusBadRequest)
	default:
		graph := r.URL.Query().Get("context")
		repo.statements[graph] = append(repo.statements[graph], triples...)
		repo.namespaces = repo.namespaces.Over(prefixes) // an upload changes no prefix that is there
		if stated := repo.statements[""]; db.engine != nil {
			repo.endpoints = map[bool]string{false: db.engine(stated), true: db.engine(slices.Concat(stated, repo.inferred()))}
		}
		w.WriteHeader(http.StatusNoContent)
	}
}

func setNamespace(repo *repository, w http.ResponseWriter, r *http.Request) {
	namespace, _ := io.ReadAll(r.Body)
	repo.namespaces[r.PathValue("prefix")] = string(namespace)
	w.WriteHeader(http.StatusNoContent)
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
	prefixes, err = ingest.Read("upload.ttl", r, ingest.Options{}, func(t rdf.Triple) error {
		triples = append(triples, t)
		return nil
	})
	return triples, prefixes, err
}
