package graphdb_test

import (
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

const shopData = `@prefix : <http://example.org/test#> . @prefix unused: <urn:unused:> . :a :p :b, "é\n" .`

func loadText(t *testing.T, config graphdb.Config, options graphdb.LoadOptions, text string) (triples int, err error) {
	return graphdb.NewLoader(storetest.Connect(t, config), options).Load(t.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		return ingest.Read("shop.ttl", strings.NewReader(text), ingest.Options{}, emit)
	})
}

func loadShop(t *testing.T, config graphdb.Config, options graphdb.LoadOptions) error {
	_, err := loadText(t, config, options, shopData)
	return err
}

func TestLoadWaitsForGraphDBAndMakesTheRepository(t *testing.T) {
	t.Parallel()
	db := &graphDB{starting: 4, password: "root", notFound: "Not Found"}
	config := graphdb.Config{URL: startGraphDB(t, db) + "/repositories/shop/", User: "admin", Password: "root"}
	var notes []string
	options := graphdb.LoadOptions{Wait: time.Minute, Notify: func(note string) { notes = append(notes, note) }}
	if err := loadShop(t, config, options); err != nil {
		t.Fatal(err)
	}
	config.URL += "?default-graph-uri=urn:second"
	if err := loadShop(t, config, options); err != nil {
		t.Fatal(err)
	}

	shop, want := db.repository("shop"), sourcetest.Turtle(t, shopData)
	if !slices.Equal(shop.statements[""], want) || !slices.Equal(shop.statements["<urn:second>"], want) {
		t.Errorf("the repository holds %v", shop.statements)
	}
	if ruleset := setting(shop.config, "http://www.ontotext.com/config/graphdb#ruleset"); ruleset != "empty" {
		t.Errorf("the ruleset is %q, which would add edges", ruleset)
	}
	if setting(shop.config, "http://www.ontotext.com/config/graphdb#disable-sameAs") != "true" {
		t.Error("owl:sameAs would merge nodes")
	}
	if len(notes) != 2 || !strings.HasPrefix(notes[0], "waiting up to 1m") || notes[1] != "created the repository shop" {
		t.Errorf("the notes are %q", notes)
	}
}

func TestLoadFailures(t *testing.T) {
	t.Parallel()
	secured := startGraphDB(t, &graphDB{password: "root"}) + "/repositories/shop"
	neverUp := startGraphDB(t, &graphDB{starting: 1000}) + "/repositories/shop"
	unknown := serve(t, answering(200, endRowOnly))
	readOnly := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasPrefix(r.URL.Path, "/rest"), strings.HasSuffix(r.URL.Path, "/statements"):
			answering(403, "Access is denied")(w, r)
		case strings.HasSuffix(r.URL.Path, "/new"):
			answering(404, "Unknown repository: new")(w, r)
		default:
			answering(200, endRowOnly)(w, r)
		}
	})
	for want, config := range map[string]graphdb.Config{
		"wants credentials":           {URL: secured},
		"refused the credentials":     {URL: secured, User: "admin", Password: "wrong"},
		"busy or unavailable":         {URL: neverUp},
		"creating the repository new": {URL: readOnly + "/repositories/new"},
		"/old/statements: ":           {URL: readOnly + "/repositories/old"},
		"--graph-store":               {URL: unknown},
		"several graphs":              {URL: unknown + "?default-graph-uri=urn:a&default-graph-uri=urn:b"},
	} {
		wantError(t, loadShop(t, config, graphdb.LoadOptions{}), want)
	}
}

func TestGraphStoreHasSecretsOfItsOwn(t *testing.T) {
	t.Parallel()
	endpoint := graphdb.Config{URL: serve(t, answering(200, endRowOnly)), User: "reader", Password: "open"}
	store := serve(t, func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		answering(403, user+" "+password+" "+r.URL.RawQuery)(w, r)
	})
	for want, url := range map[string]string{
		"reader *** key=***)": store + "?key=s3cret-key",
		"writer ***)":         strings.Replace(store, "//", "//writer:s3cret@", 1),
	} {
		wantError(t, loadShop(t, endpoint, graphdb.LoadOptions{GraphStore: url}), want)
	}
}

func TestDocumentLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	config := graphdb.Config{URL: startGraphDB(t, &graphDB{}) + "/repositories/shop"}
	_, err := loadText(t, config, graphdb.LoadOptions{}, shopData+" :a :p")
	wantError(t, err, "shop.ttl")
	if triples, err := loadText(t, config, graphdb.LoadOptions{}, shopData); err != nil || triples != 2 {
		t.Errorf("a good document: %v", err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestPrefixesComeFromTheRepository(t *testing.T) {
	t.Parallel()
	db := &graphDB{}
	config := graphdb.Config{URL: startGraphDB(t, db) + "/repositories/shop"}
	source := storetest.Connect(t, config)
	_, err := source.Prefixes(t.Context())
	wantError(t, err, "has no such repository", "shop")

	if err := loadShop(t, config, graphdb.LoadOptions{}); err != nil {
		t.Fatal(err)
	}
	for range 3 {
		got, err := source.Prefixes(t.Context())
		if err != nil || !maps.Equal(got, rdf.Prefixes{"": name("").Value(), "unused": "urn:unused:"}.Over(shippedPrefixes)) {
			t.Errorf("got %v, %v", got, err)
		}
	}
	if asked := db.count("GET /db/repositories/shop/namespaces"); asked != 3 {
		t.Errorf("the prefixes were asked for %d times; want once before the load, once by it and once after", asked)
	}

	gateway := connect(t, serve(t, answering(403, "queries only"))+"/repositories/shop")
	if got, err := gateway.Prefixes(t.Context()); err != nil || len(got) > 0 {
		t.Errorf("behind a gateway: %v, %v", got, err)
	}
}

func TestLoadRebindsPrefixes(t *testing.T) {
	t.Parallel()
	const data = `@prefix : <urn:new:> . @prefix map: <urn:map:> . @prefix unused: <urn:unused:> . :a map:p :b .`
	for _, refused := range []bool{false, true} {
		db := &graphDB{}
		config := graphdb.Config{URL: startGraphDB(t, db) + "/repositories/shop"}
		want := []string{
			"warning: the prefix : now stands for another namespace than before",
			"warning: the prefix map: now stands for another namespace than before",
		}
		if refused {
			db.HandleFunc("PUT /db/repositories/{id}/namespaces/{$}", answering(204, ""))
			want[0] = "warning: the repository keeps the prefix : for <http://example.org/test#>; give the server --prefix =urn:new:"
		}
		if err := loadShop(t, config, graphdb.LoadOptions{}); err != nil {
			t.Fatal("the first load failed", err)
		}
		var notes []string
		_, err := loadText(t, config, graphdb.LoadOptions{Notify: func(note string) { notes = append(notes, note) }}, data)
		kept := db.repository("shop").namespaces
		if err != nil || !slices.Equal(notes, want) || kept["map"] != "urn:map:" || (kept[""] == "urn:new:") == refused {
			t.Errorf("the notes are %q, and the prefixes %v; error %v", notes, kept, err)
		}
	}
}

func TestParametersOfAQuery(t *testing.T) {
	t.Parallel()
	echo := serve(t, func(w http.ResponseWriter, r *http.Request) {
		answering(400, "infer="+r.FormValue("infer")+" timeout="+r.FormValue("timeout")+";")(w, r)
	})
	for route, want := range map[string]string{
		"/repositories/shop":                       "infer= timeout=22;",
		"/repositories/shop?infer=false&timeout=5": "infer=false timeout=5;",
		"/sparql": "infer= timeout=;", // to Virtuoso it would be milliseconds
	} {
		wantError(t, connect(t, echo+route).Ping(t.Context()), want)
	}
}

func testVirtuosoLogin(t *testing.T, load loader) {
	open := load(t, nil)
	plain, _, _ := strings.Cut(open, "?")
	wantError(t, loadShop(t, graphdb.Config{URL: open}, graphdb.LoadOptions{}), "refused access")
	wantError(t, loadShop(t, graphdb.Config{URL: open, User: "dba", Password: "wrong"}, graphdb.LoadOptions{}), "refused the credentials")
	wantError(t, loadShop(t, graphdb.Config{URL: plain, User: "dba", Password: "dba"}, graphdb.LoadOptions{}), "default-graph-uri")

	guarded := graphdb.Config{URL: strings.Replace(open, "/sparql", "/sparql-auth", 1), User: "dba", Password: "dba"}
	if err := loadShop(t, guarded, graphdb.LoadOptions{}); err != nil {
		t.Fatal(err)
	}
	source := storetest.Connect(t, guarded)
	for range 3 {
		if got, _, err := read(t, source, name("a")); err != nil || len(got) != 2 {
			t.Errorf("with Digest: %v, %v", got, err)
		}
	}
}
