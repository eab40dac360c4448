package storetest_test

import (
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

// The SPARQL source meets the contract in package graphdb, beside its engines.

func TestMemory(t *testing.T) {
	sourcetest.Run(t, func(_ testing.TB, triples []rdf.Triple) source.Source { return memory.New(triples, nil) })
}

func TestDisk(t *testing.T) { sourcetest.Run(t, storetest.OpenDisk) }

func TestDiskNetworks(t *testing.T) { storetest.RunNetworks(t, storetest.OpenDisk) }

func TestDiskWrites(t *testing.T) { sourcetest.RunWrites(t, storetest.OpenDisk) }
