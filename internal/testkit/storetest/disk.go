// Package storetest starts real stores and a real SPARQL database for tests.
package storetest

import (
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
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
	if _, err := disk.Write(t.Context(), source.Write{Add: sourcetest.Adding(triples...)}); err != nil {
		t.Fatal(err)
	}
	return disk
}

// Change adds some triples to a store, and removes others.
func Change(t testing.TB, disk *store.Disk, added, removed []rdf.Triple) {
	t.Helper()
	if _, err := disk.Write(t.Context(), source.Write{Add: sourcetest.Adding(added...)}); err != nil {
		t.Fatal(err)
	}
	for _, triple := range removed {
		if _, err := disk.Write(t.Context(), source.Removing(triple)); err != nil {
			t.Fatal(err)
		}
	}
}
