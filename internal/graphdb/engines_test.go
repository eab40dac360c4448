package graphdb_test

import (
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

// loader puts triples in a real engine, and returns the URL that queries them.
type loader func(t testing.TB, triples []rdf.Triple) string

const rowCap = 200

func TestVirtuoso(t *testing.T) {
	t.Parallel()
	runOn(t, storetest.StartVirtuoso(t, rowCap).Endpoint, map[string]func(*testing.T, loader){
		"contract":   func(t *testing.T, load loader) { sourcetest.Run(t, opener(load, 0)) },
		"networks":   func(t *testing.T, load loader) { storetest.RunNetworks(t, opener(load, 0)) },
		"row cap":    testRowCap,
		"other cuts": testCuts,
		"lists":      testLists,
		"each name":  testEachName,
		"private":    testPrivateBlankNodes,
		"requests":   testRequests,
		"batching":   testCacheIgnoresBatching,
		"warm":       testWarmNetwork,
		"values":     testVirtuosoValues,
		"numbers":    testVirtuosoNumbers,
		"neighbours": testVirtuosoNeighbours,
		"limit":      testVirtuosoLimit,
		"7.2.16":     testLaterVirtuoso,
		"login":      testVirtuosoLogin,
	})
}

// TestOxigraph changes the labels of blank nodes in every response.
func TestOxigraph(t *testing.T) {
	t.Parallel()
	engine := startOxigraph(t)
	relabelled := func(t testing.TB, triples []rdf.Triple) string {
		return tamper(t, engine.Endpoint(t, triples), relabel)
	}
	runOn(t, relabelled, map[string]func(*testing.T, loader){
		"contract":                func(t *testing.T, load loader) { sourcetest.Run(t, opener(load, 0)) },
		"contract with the cache": func(t *testing.T, load loader) { sourcetest.Run(t, opener(load, time.Hour)) },
		"networks with the cache": func(t *testing.T, load loader) { storetest.RunNetworks(t, opener(load, time.Hour)) },
		"cuts":                    testCuts,
		"cut clusters":            testCutClusters,
		"lists":                   testLists,
		"each name":               testEachName,
		"direct POST":             testDirectPost,
		"integers as xsd:int":     testIntegersAsInt,
		"RDF-star":                testRDFStar,
		"inference":               testInference,
		"depth":                   testBlankDepth,
		"private":                 testPrivateBlankNodes,
		"batching":                testCacheIgnoresBatching,
	})
}

func runOn(t *testing.T, load loader, tests map[string]func(*testing.T, loader)) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) { test(t, load) })
	}
}

func opener(load loader, cache time.Duration) sourcetest.Opener {
	return func(t testing.TB, triples []rdf.Triple) source.Source {
		return storetest.Connect(t, graphdb.Config{URL: load(t, triples), CacheLifetime: cache})
	}
}
