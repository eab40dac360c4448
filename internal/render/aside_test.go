package render_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/render"
	"pets/internal/result"
)

func TestAResultSpeltAsideIsTheSame(t *testing.T) {
	write := func(format render.Format, wrap func(render.Writer) render.Writer) string {
		var text strings.Builder
		random, writer := rand.New(rand.NewPCG(1, 1)), wrap(render.New(format, &text, render.Header{}))
		node := func() rdf.Term { return rdf.IRI(fmt.Sprint("x:\u202e", random.IntN(300))) }
		for range 200 {
			gathered := random.IntN(8) > 0
			result.Gather(writer, gathered)
			for range random.IntN(60) {
				switch kind := random.IntN(200); {
				case kind == 0:
					writer.Warning("a warning")
				case kind == 1:
					writer.End(node(), "")
				case kind < 10:
					writer.Match(node())
				default:
					// Numbers are only hints, so any will do.
					writer.Edge(result.Edge{Triple: rdf.Triple{S: node(), P: "<x:p>", O: node()}, Numbers: [2]uint32{random.Uint32N(9), random.Uint32N(9)}})
				}
			}
			result.Gather(writer, false)
		}
		if err := writer.Close(result.Stats{}); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	for _, format := range []render.Format{render.NDJSON, render.Mermaid, render.Nodes, render.CSV} {
		lineByLine := write(format, func(w render.Writer) render.Writer { return struct{ render.Writer }{w} })
		aside := write(format, func(w render.Writer) render.Writer { return &render.Aside{Writer: w} })
		if aside != lineByLine || strings.Contains(aside, "\u202e") {
			t.Errorf("%v: %d bytes, want %d and no raw control", format, len(aside), len(lineByLine))
		}
	}
}
