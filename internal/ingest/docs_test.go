package ingest_test

import (
	"testing"

	"pets/internal/testkit/testenv"
)

func TestExamplesInTheDocs(t *testing.T) {
	readBlock := func(language string) string { return read("-", testenv.DocBlock(t, "reference/files.md", language)) }
	if got, want := readBlock("csv"), readBlock("turtle"); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	const flour = "<https://mill.example/Flour_F12>"
	if got := readBlock("xml"); got != flour+` <https://mill.example/kg> "250.5"^^xsd:decimal | `+flour+` rdfs:label "vetemjöl"@sv` {
		t.Error(got)
	}
}
