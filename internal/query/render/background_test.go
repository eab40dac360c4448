package render_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// walker makes up the parts of walks, each of which numbers the terms in its own way.
type walker struct {
	*rand.Rand
	numbers map[rdf.Term]uint32
	spelt   map[rdf.Term]bool
}

func (w *walker) node() rdf.Term { return rdf.IRI(fmt.Sprint("x:\u202e", w.IntN(3000))) }

func (w *walker) number(term rdf.Term) uint32 {
	if w.numbers[term] == 0 {
		w.numbers[term] = uint32(len(w.numbers) + 1)
	}
	return w.numbers[term]
}

func (w *walker) part() *result.Part {
	part := result.NewPart()
	if part.First = w.numbers == nil || w.IntN(40) == 0; part.First {
		w.numbers, w.spelt = map[rdf.Term]uint32{}, map[rdf.Term]bool{}
	}
	use := func(term rdf.Term) uint32 {
		if !w.spelt[term] {
			w.spelt[term], part.Terms = true, append(part.Terms, result.Numbered{Term: term, Number: w.number(term)})
		}
		return w.number(term)
	}
	for range w.IntN(60) {
		switch node, kind := w.node(), w.IntN(20); kind {
		case 0:
			part.Ends = append(part.Ends, result.HomedEnd{Node: node, Home: "home"})
		case 1, 2:
			part.Matches = append(part.Matches, result.Numbered{Term: node, Number: w.number(node)})
		default:
			predicate, server := []rdf.Term{"<x:p>", node}[kind%2], rdf.Text(fmt.Sprint(`"s`, kind%3))
			part.Edges = append(part.Edges, result.NumberedEdge{S: use(node), P: use(predicate), O: use(w.node()), Server: use(server), HandOver: kind > 15})
		}
	}
	part.Limit = len(w.numbers) + 1
	return part
}

func TestAResultSpeltByPartsAndAsideIsTheSame(t *testing.T) {
	write := func(seed uint64, format render.Format, wrap func(render.Writer) render.Writer) string {
		var text strings.Builder
		walk, writer := walker{Rand: rand.New(rand.NewPCG(seed, 1))}, wrap(render.New(format, &text, render.Header{}))
		parts := result.ByParts(writer)
		for range 100 {
			switch parts.Part(walk.part()); walk.IntN(150) {
			case 0:
				writer.Problem(result.Problem{Kind: result.ProblemPeer, Node: walk.node()})
			case 1:
				writer.Match(walk.node())
			case 2:
				writer.Edge(result.Edge{Triple: rdf.Triple{S: walk.node(), P: "<x:p>", O: walk.node()}})
			}
		}
		if err := writer.Close(budget.Stats{}); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	for seed := range uint64(10) {
		for _, format := range []render.Format{render.NDJSON, render.Mermaid, render.Nodes, render.CSV} {
			lineByLine := write(seed, format, func(w render.Writer) render.Writer { return struct{ render.Writer }{w} })
			aside := write(seed, format, func(w render.Writer) render.Writer { return render.InBackground(w) })
			if aside != lineByLine || strings.Contains(aside, "\u202e") {
				t.Errorf("seed %d, %v: %d bytes, want %d and no raw control", seed, format, len(aside), len(lineByLine))
			}
		}
	}
}
