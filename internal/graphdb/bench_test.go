package graphdb_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
)

// BenchmarkFrontier measures the client alone, against an answer made beforehand.
func BenchmarkFrontier(b *testing.B) {
	var nodes []rdf.Term
	var body strings.Builder
	body.WriteString(`{"head":{"vars":["s","p","o","end"]},"results":{"bindings":[`)
	for i := range 500 {
		nodes = append(nodes, name(fmt.Sprint("package", i)))
		for j := range 8 {
			fmt.Fprintf(&body, `{"s":{"type":"uri","value":%q},"p":{"type":"uri","value":%q},"o":{"type":"uri","value":%q}},`,
				nodes[i].Value(), name("depends").Value(), name(fmt.Sprint("package", i*j%997)).Value())
		}
	}
	body.WriteString(`{"end":{"type":"literal","value":"1"}}]}}`)
	source := connect(b, serve(b, answering(200, body.String())))
	b.SetBytes(int64(body.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := sourcetest.Edges(b.Context(), source.NewReader(), nodes, false, name("depends"), rdf.PointsToServer); err != nil {
			b.Fatal(err)
		}
	}
}
