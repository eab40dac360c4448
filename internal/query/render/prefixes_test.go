package render_test

import (
	"fmt"
	"io"
	"testing"

	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// BenchmarkPrefixes writes an edge for each prefix. The time for one should
// hardly depend on their number.
func BenchmarkPrefixes(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		header := render.Header{Prefixes: rdf.Prefixes{}}
		var found result.Result
		for i := range count {
			namespace := fmt.Sprintf("http://example.org/%d/", i)
			header.Prefixes[fmt.Sprint("p", i)] = namespace
			found.Edges = append(found.Edges, edge(name("a"), name("p"), rdf.IRI(namespace+"b")))
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				if err := replay(found, render.New(render.Mermaid, io.Discard, header)); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/prefix")
		})
	}
}
