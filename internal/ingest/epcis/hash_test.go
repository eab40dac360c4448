package epcis

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
)

// givenID is taken out of a file, so that its events are named by their hashes.
var givenID = regexp.MustCompile(`<eventID>[^<]*</eventID>|"eventID"\s*:\s*"[^"]*"\s*,`)

func hashesIn(t *testing.T, path string) (hashes []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	syntax := JSON
	if filepath.Ext(path) == ".xml" {
		syntax = XML
	}
	_, err = syntax.Read(strings.NewReader(givenID.ReplaceAllString(string(text), "")), format.Options{}, func(triple rdf.Triple) error {
		if (triple.O == rdf.Event || triple.IsTombstone()) && strings.HasPrefix(triple.S.Value(), "ni:") {
			hashes = append(hashes, triple.S.Value())
		}
		return nil
	})
	if err != nil {
		t.Errorf("%s:%v", path, err)
	}
	return hashes
}

func TestHashesAreThePublishedOnes(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Samples(t, "epcis"), "*.*[ld]"))
	compared := 0
	for _, path := range paths {
		published, err := os.ReadFile(strings.TrimSuffix(path, filepath.Ext(path)) + ".hashes")
		if err != nil {
			t.Fatal(err)
		}
		got, want := hashesIn(t, path), strings.Fields(string(published))
		if compared += len(want); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", filepath.Base(path), got, want)
		}
	}
	if compared < 70 {
		t.Errorf("only %d hashes were compared", compared)
	}
}

func TestSpellingsOfOneEventHaveOneHash(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Samples(t, "epcis/expected_equal"), "*"))
	if len(paths) < 10 {
		t.Fatal(paths)
	}
	for _, path := range paths {
		if hashes := hashesIn(t, path); len(hashes) < 2 || len(slices.Compact(hashes)) != 1 {
			t.Errorf("%s: %v", filepath.Base(path), hashes)
		}
	}
}
