package graphdb_test

import (
	"slices"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
)

const (
	supplies = `:Bike :supplier :Acme . :supplier rdfs:subPropertyOf :partner ; owl:inverseOf :supplies .`
	mark     = `:supplier nodeOntology:private true .`
)

func testInference(t *testing.T, load loader) {
	// Each call makes a repository as the Workbench does, and loads some data.
	workbench := func(t *testing.T, parameters, data string) (*graphdb.Source, *nettest.Server) {
		db := &graphDB{engine: func(triples []rdf.Triple) string { return load(t, triples) }}
		url := startGraphDB(t, db) + "/repositories/shop" + parameters
		db.repositories["shop"] = newRepository(nil)
		own := storetest.Connect(t, graphdb.Config{URL: url, CacheLifetime: time.Hour})
		storetest.Load(t, own, nettest.Turtle(t, data), graphdb.LoadOptions{})
		return own, oneServer(t, func(testing.TB, []rdf.Triple) source.Source { return own }, nil)
	}
	t.Run("with nothing to hide", func(t *testing.T) {
		_, server := workbench(t, "", supplies)
		wantMatches(t, server, "Bike/partner/supplies", "Bike")
	})
	t.Run("with a mark", func(t *testing.T) {
		_, server := workbench(t, "", supplies+mark)
		wantMatches(t, server, "Bike/partner")
		wantMatches(t, server, "Acme/supplies")
	})
	t.Run("as the URL says", func(t *testing.T) {
		_, server := workbench(t, "?infer=true", supplies+mark)
		wantMatches(t, server, "Bike/partner", "Acme")
	})
	t.Run("switched off with a warm cache", func(t *testing.T) {
		own, _ := workbench(t, "", supplies)
		before, _, _ := read(t, own, nettest.Name("Bike"))
		own.StopInference()
		after, _, err := read(t, own, nettest.Name("Bike"))
		if err != nil || len(before) != 2 || !slices.Equal(after, nettest.Turtle(t, supplies)[:1]) {
			t.Errorf("got %v, and then %v; error %v", before, after, err)
		}
	})
}
