package rdf

import (
	"fmt"
	"testing"
)

func TestShorteningTriesEachLengthOfNamespaceAndNotEachPrefix(t *testing.T) {
	prefixes := Prefixes{}
	for i := range 100_000 {
		prefixes[fmt.Sprint("p", i)] = fmt.Sprintf("http://example.org/%d/", i)
	}
	names := prefixes.Shortener()
	if len(names.lengths) != 5 {
		t.Fatalf("a name takes up to %d look-ups", len(names.lengths))
	}
	for prefix, namespace := range prefixes {
		if got := names.Shorten(IRI(namespace + "b")); got != prefix+":b" {
			t.Fatalf("%sb is shortened to %s", namespace, got)
		}
	}
}
