package sourcetest_test

import (
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
	"pets/internal/testkit/sourcetest"
)

// The SPARQL source meets the contract in package graphdb, beside its engines.

func TestMemory(t *testing.T) {
	sourcetest.Run(t, func(_ testing.TB, triples []rdf.Triple) source.Source { return store.NewMemory(triples, nil) })
}

func TestDisk(t *testing.T) { sourcetest.Run(t, sourcetest.OpenDisk) }

func TestDiskNetworks(t *testing.T) { sourcetest.RunNetworks(t, sourcetest.OpenDisk) }
