package sourcetest

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
)

var blankShapes = map[string]string{
	"lists":          `:a :p (1 2 3), (1 2 4) ; :q (1 1 1 1) . :b :p (1 2 3), () .`,
	"nested lists":   `:a :p ((1 2) ("x" [ :q (3) ]) (1 2)) .`,
	"twins":          `:a :p [ :q 1 ], [ :q 1 ], [], [] ; :q [ :p [ :q 1 ], [ :q 1 ], [ :q 2 ] ] .`,
	"late variation": `:a :p [ :p [ :p [ :q 1 ] ] ], [ :p [ :p [ :q 2 ] ] ] .`,
	"a diamond":      `:a :p _:left, _:right . _:left :q _:end . _:right :q _:end . :b :p _:end .`,
	"rings":          `:a :p _:x . _:x :q _:y . _:y :q _:z . _:z :q _:x . :b :p _:self . _:self :p _:self .`,
	"no way in":      `[ :p :a ; :q [ :q "x" ] ] . [ :p [ :p 7 ] ] .`,
}

// checkBlankNodes crawls graphs with blank nodes. A source may label them as it
// likes, but the graph must keep its shape, and a second reader must agree.
func checkBlankNodes(t *testing.T, open Opener) {
	graphs := map[string][]rdf.Triple{}
	for name, text := range blankShapes {
		graphs[name] = Turtle(t, text)
	}
	for seed := range uint64(5) {
		graphs[fmt.Sprint("seed ", seed)] = randomGraph(rand.New(rand.NewPCG(seed, 3)), 5, 8, 22)
	}
	for name, triples := range graphs {
		t.Run(name, func(t *testing.T) {
			data := Now(t, open(t, triples))
			named := slices.DeleteFunc(termsOf(triples), rdf.Term.IsBlank)
			forward, backward := crawl(t, data.NewReader(), named, len(triples))
			wantTriples(t, "edges seen backward, against those seen forward", backward, forward)
			wantTriples(t, "the graph's shape", shapeOf(forward), shapeOf(triples))
			slices.Reverse(named)
			again, _ := crawl(t, data.NewReader(), named, 1)
			wantTriples(t, "a second reader's edges, against the first's", again, forward)
			checkMatchedBlanks(t, data, forward)
		})
	}
}

// checkMatchedBlanks holds Match to the labels of readers, which must know them.
func checkMatchedBlanks(t *testing.T, data source.Snapshot, triples []rdf.Triple) {
	for _, pattern := range []rdf.Triple{{P: Name("q")}, {S: Name("a")}, {O: rdf.Nil}, {}} {
		got, err := data.Match(t.Context(), pattern, 0)
		if err != nil {
			t.Fatal(err)
		}
		wantTriples(t, fmt.Sprintf("Match(%v)", pattern), got, fitting(triples, pattern))
		wantArcs(t, data.NewReader(), triples, termsOf(got), false, nil)
	}
}

// crawl returns the edges out of and into all that can be reached from a queue.
func crawl(t *testing.T, reader source.Reader, queue []rdf.Term, batch int) (out, in []rdf.Triple) {
	t.Helper()
	queue = slices.Clone(queue)
	for done := 0; done < len(queue); {
		nodes := queue[done:min(len(queue), done+batch)]
		done += len(nodes)
		for backward, found := range map[bool]*[]rdf.Triple{false: &out, true: &in} {
			edges, err := Edges(t.Context(), reader, nodes, backward)
			if err != nil || len(queue) > 1000 {
				t.Fatalf("after %d nodes: %v", len(queue), err)
			}
			*found = append(*found, slices.Concat(edges...)...)
		}
		for _, term := range termsOf(slices.Concat(out, in)) {
			if !slices.Contains(queue, term) {
				queue = append(queue, term)
			}
		}
	}
	return out, in
}

// shapeOf labels each blank node by what lies within some edges of it.
func shapeOf(triples []rdf.Triple) []rdf.Triple {
	shape := slices.Clone(triples)
	for i := range shape {
		for _, term := range []*rdf.Term{&shape[i].S, &shape[i].O} {
			if term.IsBlank() {
				*term = rdf.Blank("any")
			}
		}
	}
	for range 6 {
		around := map[rdf.Term][]string{}
		for i, triple := range triples {
			around[triple.S] = append(around[triple.S], "out "+shape[i].String())
			around[triple.O] = append(around[triple.O], "in "+shape[i].String())
		}
		labels := map[rdf.Term]rdf.Term{}
		for node := range around {
			if labels[node] = node; node.IsBlank() {
				slices.Sort(around[node])
				labels[node] = rdf.Blank(fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, around[node]))))
			}
		}
		for i, triple := range triples {
			shape[i].S, shape[i].O = labels[triple.S], labels[triple.O]
		}
	}
	return shape
}
