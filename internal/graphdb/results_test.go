package graphdb

import (
	"testing"

	"pets/internal/rdf"
)

const sampleResults = `{ "head": { "link": [], "vars": ["s", "o"] }, "results": { "distinct": false, "bindings": [
 { "o": { "value": "\uD83D\uDE00 \"}\" \\", "xml:lang": "en", "type": "literal" }, "s": { "type": "uri", "value": "a:\/b" } },
 {} ] } }`

func TestOnlyAWholeDocumentGivesRows(t *testing.T) {
	rows := parseRows([]byte(sampleResults))
	want := row{S: binding{Type: "uri", Value: "a:/b"}, O: binding{Type: "literal", Value: `😀 "}" \`, Language: "en"}}
	if len(rows) != 2 || rows[0] != want {
		t.Errorf("got %+v", rows)
	}
	for length := range len(sampleResults) {
		if parseRows([]byte(sampleResults[:length])) != nil {
			t.Errorf("rows came from %s", sampleResults[:length])
		}
	}
	if parseRows([]byte(sampleResults+"\nQuery evaluation error")) != nil {
		t.Error("rows came from a document that an error follows")
	}
}

func FuzzParseRows(f *testing.F) {
	f.Add([]byte(sampleResults))
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, row := range parseRows(body) {
			for _, b := range []binding{row.S, row.O} {
				term := b.term()
				if parsed, _ := rdf.ParseTerm(string(term)); parsed != term {
					t.Errorf("%+v became the malformed term %s", b, term)
				}
			}
		}
	})
}
