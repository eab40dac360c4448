// Package storetest starts real stores and a real SPARQL database for tests.
package storetest

import (
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

// OpenDisk is an Opener of durable stores.
func OpenDisk(t testing.TB, triples []rdf.Triple) source.Source {
	t.Helper()
	disk, err := store.Open(t.TempDir(), store.Create)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { disk.Close() })
	if _, err := disk.Load(t.Context(), emitAll(triples), nil); err != nil {
		t.Fatal(err)
	}
	return disk
}

// Change adds some triples to a store, and removes others.
func Change(t testing.TB, disk *store.Disk, added, removed []rdf.Triple) {
	t.Helper()
	if _, err := disk.Load(t.Context(), emitAll(added), nil); err != nil {
		t.Fatal(err)
	}
	for _, triple := range removed {
		if _, err := disk.Remove(t.Context(), triple); err != nil {
			t.Fatal(err)
		}
	}
}

func emitAll(triples []rdf.Triple) func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		for _, triple := range triples {
			if err := emit(triple); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
}
