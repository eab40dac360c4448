package rdfxml_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
)

const suiteBase = "https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-xml/"

func TestW3C(t *testing.T) {
	dir := testenv.W3C(t, "rdf-xml")
	read := func(iri string) (readtest.Graph, error) {
		text, err := os.ReadFile(filepath.Join(dir, strings.TrimPrefix(iri, suiteBase)))
		if err != nil {
			return readtest.Graph{}, err
		}
		return readtest.Try(string(text), ingest.Options{Base: iri})
	}
	manifest, err := read(suiteBase + "manifest.ttl")
	files := map[string]map[rdf.Term]string{"action": {}, "result": {}}
	for _, triple := range manifest.Triples {
		if byTest := files[triple.P.LocalName()]; byTest != nil {
			byTest[triple.S] = triple.O.Value()
		}
	}
	if len(files["action"]) != 166 || len(files["result"]) != 126 {
		t.Fatalf("the manifest has %d tests and %d results, want 166 and 126 (%v)", len(files["action"]), len(files["result"]), err)
	}
	for test, action := range files["action"] {
		t.Run(test.LocalName(), func(t *testing.T) {
			got, err := read(action)
			if files["result"][test] == "" {
				if _, onLine := errors.AsType[*format.LineError](err); !onLine {
					t.Fatalf("got %v, want an error with its line", err)
				}
				return
			}
			want, wantErr := read(files["result"][test])
			if err := errors.Join(err, wantErr); err != nil {
				t.Fatal(err)
			}
			readtest.Equal(t, got.Shape(), want.Shape())
		})
	}
}
