package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

func TestAServerIsNotReadyWhileItsStoreIsDamaged(t *testing.T) {
	var data strings.Builder
	for i := range 400 { // more than a probe looks through
		fmt.Fprintf(&data, "<x:lot%d-%s> <urn:pets:trace:madeFrom> <x:wheat> .\n", i, strings.Repeat("0", 10_000))
	}
	store := t.TempDir()
	if status, _, errs := pets(t, "load", "--store", store, writeFile(t, "lots.nt", data.String())); status != exitComplete {
		t.Fatal(errs)
	}
	server := serveInBackground(t, "--store", store)
	layers, _ := filepath.Glob(filepath.Join(store, "pets.layer-*"))
	content, readErr := os.ReadFile(layers[0])
	layer, err := os.OpenFile(layers[0], os.O_WRONLY, 0)
	if readErr != nil || err != nil {
		t.Fatal(readErr, err)
	}
	defer layer.Close()
	at := len(content) * 3 / 4
	for _, c := range []struct {
		value byte
		want  int
	}{{^content[at], exitFailed}, {content[at], exitComplete}} {
		if _, err := layer.WriteAt([]byte{c.value}, int64(at)); err != nil || at < 2<<20 {
			t.Fatal(at, err)
		}
		nettest.Eventually(t, "a recall meets the byte", func() bool {
			status, _, _ := pets(t, "recall", "--server", server, "x:wheat", "--format", "csv")
			return (status == exitComplete) == (c.want == exitComplete)
		})
		for range 3 {
			if status, _, errs := pets(t, "health", "--ready", server); status != c.want {
				t.Errorf("status %d, want %d: %s", status, c.want, errs)
			}
		}
	}
}
