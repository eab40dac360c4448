package graphdb_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/sourcetest"
	"pets/internal/traverse"
)

// loader puts triples in a real engine, and returns the URL that queries them.
type loader func(t testing.TB, triples []rdf.Triple) string

const rowCap = 200

func TestVirtuoso(t *testing.T) {
	t.Parallel()
	virtuoso := sourcetest.StartVirtuoso(t, rowCap)
	t.Run("contract", func(t *testing.T) { sourcetest.Run(t, virtuoso.Open) })
}

func TestOxigraph(t *testing.T) {
	t.Parallel()
	engine := startOxigraph(t)
	relabelled := func(t testing.TB, triples []rdf.Triple) string {
		if slices.ContainsFunc(triples, func(t rdf.Triple) bool { return strings.Contains(t.S.Value(), " ") }) {
			t.Skip("Oxigraph holds only valid IRIs")
		}
		return tamper(t, engine.Endpoint(t, triples), relabel)
	}
	t.Run("contract", func(t *testing.T) { sourcetest.Run(t, opener(relabelled, 0)) })
	t.Run("contract with the cache", func(t *testing.T) { sourcetest.Run(t, opener(relabelled, time.Hour)) })
}

func opener(load loader, cache time.Duration) sourcetest.Opener {
	return func(t testing.TB, triples []rdf.Triple) traverse.Source {
		return sourcetest.Connect(t, graphdb.Config{URL: load(t, triples), CacheLifetime: cache})
	}
}
