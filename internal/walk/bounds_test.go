package walk_test

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

func alone(triples []rdf.Triple, pool *budget.Pool) *walk.Walker {
	return walk.NewEngine(walk.Config{Name: "a", Memory: pool}).Over(privacy.View(memory.New(triples, nil), false, slog.Default()))
}

// allocated walks a query, and returns the bytes that this took from the heap.
func allocated(t *testing.T, engine *walk.Walker, query walk.Query) (found result.Result, bytes uint64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	engine.Walk(t.Context(), query, &found)
	runtime.ReadMemStats(&after)
	if !found.Complete() {
		t.Fatal(found.Problems[0])
	}
	return found, after.TotalAlloc - before.TotalAlloc
}

func fourRandomEdgesEach(nodes int) (triples []rdf.Triple) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 4 * nodes {
		triples = append(triples, rdf.Triple{S: sketch.Name(fmt.Sprint("n", i/4)), P: sketch.Name("p"), O: sketch.Name(fmt.Sprint("n", random.IntN(nodes)))})
	}
	return triples
}

func TestPruneCostsAboutWhatTheWalkDoes(t *testing.T) {
	engine := alone(fourRandomEdgesEach(2000), nil)
	query := walk.Query{Path: sketch.Path(t, "n0"+strings.Repeat("/p", 100)), TTL: walk.DefaultTTL}
	whole, plain := allocated(t, engine, query)
	query.Prune = true
	kept, pruned := allocated(t, engine, query)
	// Every node has an edge, so every edge is on a way to a match.
	if len(kept.Edges) != len(whole.Edges) || len(kept.Edges) < 7000 || pruned > plain*3/2 {
		t.Errorf("%d edges in %d bytes; pruned, %d in %d", len(whole.Edges), plain, len(kept.Edges), pruned)
	}
}

func BenchmarkPrune(b *testing.B) {
	for _, size := range [][2]int{{100, 2000}, {1000, 2000}} {
		engine := alone(fourRandomEdgesEach(size[1]), nil)
		for _, prune := range []bool{false, true} {
			query := walk.Query{Path: sketch.Path(b, "n0"+strings.Repeat("/p", size[0])), TTL: size[0], Prune: prune}
			b.Run(fmt.Sprintf("steps=%d/nodes=%d/prune=%t", size[0], size[1], prune), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					engine.Walk(b.Context(), query, new(result.Result))
				}
			})
		}
	}
}

// shapes are rows of triples, each made for every # below N, with % for the next number.
// All that begins with a capital H is private.
var privateShapes = []struct {
	name, rows, path string
	hiddenEdges      int // for each of N
}{
	{"a tank and a fan", "S p lot#; lot# p Htank; Htank p H#; H# p ore", "S/p*", 1},
	{"a tank and a chain", "S p lot#; lot# p H0; H# p H%; H% q ore", "S/{p|q}*", 1},
	{"a recall through it", "S p lot#; lot# p Htank; Htank p H#; H# p ore", "ore/^p*", 1},
	{"each lot enters elsewhere", "S p lot#; lot# p H#; H# p H%; H% q ore", "S/{p|q}*", 1},
	{"one lot and many ores", "S p H0; H# p H%; H# p ore#", "S/p*", 1},
	{"an ore for each lot too", "S p lot#; lot# p Hown#; Hown# p own#; Hown# p Htank; Htank p H#; H# p ore", "S/p*", 2},
	{"both kinds at once", "S p lot#; lot# p Htank; Htank p H#; H# p ore; S p Hb0; Hb# p Hb%; Hb# p ore#", "S/p*", 2},
}

func shaped(rows string, n int) (triples []rdf.Triple) {
	for i := range n {
		for _, triple := range sketch.Triples(strings.NewReplacer("#", fmt.Sprint(i), "%", fmt.Sprint(i+1)).Replace(rows)) {
			if triples = append(triples, triple); sketch.Word(triple.O)[0] == 'H' {
				triples = append(triples, rdf.Triple{S: triple.O, P: rdf.Private, O: rdf.True})
			}
		}
	}
	return triples
}

// Each search through a hidden stretch allocates its queue, so bytes count steps too.
func TestHiddenStretchesAreLinearInTheDataAndTheAnswer(t *testing.T) {
	for _, shape := range privateShapes {
		cost := func(n int) uint64 {
			found, bytes := allocated(t, alone(shaped(shape.rows, n), nil), walk.Query{Path: sketch.Path(t, shape.path), TTL: walk.MaxTTL})
			hidden := 0
			for _, edge := range found.Edges {
				if edge.P == rdf.HiddenPath {
					hidden++
				}
			}
			if hidden != n*shape.hiddenEdges {
				t.Errorf("%s: %d hidden edges for %d", shape.name, hidden, n)
			}
			return bytes
		}
		if small, large := cost(750), cost(3000); large > 7*small {
			t.Errorf("%s: %d bytes for 750, and %d for 3,000", shape.name, small, large)
		}
	}
}

func TestTroubleInASharedStretchIsReportedAtEachWayIn(t *testing.T) {
	engine := alone(shaped("S p lot#; lot# p Htank; Htank p H#; H# p ore; S p safe; safe p ore", 500), nil)
	for path, ttl := range map[string]int{"S/p*": 3, "S/p/p/p[q]": 100} {
		var found result.Result
		engine.Walk(t.Context(), walk.Query{Path: sketch.Path(t, path), TTL: ttl}, &found)
		at := map[rdf.Term]bool{}
		for _, problem := range found.Problems {
			at[problem.Node] = strings.HasPrefix(sketch.Word(problem.Node), "lot")
		}
		if len(found.Problems) != 500 || len(at) != 500 || !at[sketch.Name("lot0")] || !at[sketch.Name("lot499")] {
			t.Errorf("%s: %d errors at %d nodes", path, len(found.Problems), len(at))
		}
	}
}

func TestAWalkThatOutgrowsTheMemoryEndsWithALimitError(t *testing.T) {
	pool := budget.NewPool(8 << 20)
	engine := alone(shaped("S p lot#; lot# p Htank; Htank p ore#", 1000), pool) // a million hidden edges
	var found result.Result
	engine.Walk(t.Context(), walk.Query{Path: sketch.Path(t, "S/p*"), TTL: 100}, &found)
	if found.Complete() || found.Problems[0].Kind != result.ProblemLimit || !strings.Contains(found.Problems[0].Message(), "memory") ||
		len(found.Edges) > 150_000 || pool.Usage().Used != 0 {
		t.Errorf("%d edges, errors %v, and %+v", len(found.Edges), found.Problems, pool.Usage())
	}
}
