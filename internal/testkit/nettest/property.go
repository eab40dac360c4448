package nettest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// Property is the promise of PETS as a test: however a graph is split and
// whichever server is asked, the answer is that of the merged graph.
type Property struct {
	Options
	Graphs, Queries int      // queries for each graph
	Operators       []string // AllOperators unless set
	FirstSeed       uint64
	// Split spreads a graph over servers, and ties them. It is DealTangled unless set.
	Split func(graph []rdf.Triple, servers int, random *rand.Rand) (Data, Ties)
	// Entry, if set, is the only server that is asked.
	Entry string
	// Parameters go with each query.
	Parameters []string
}

// Check runs one subtest for each graph, named by its seed.
func (p Property) Check(t *testing.T) {
	t.Helper()
	if p.Operators == nil {
		p.Operators = AllOperators
	}
	for seed := p.FirstSeed; seed < p.FirstSeed+uint64(testenv.Seeds(p.Graphs)); seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			nodes, servers := 3+random.IntN(12), 1+int(seed%5)
			graph := RandomGraph(random, nodes)
			var data Data
			if p.Split != nil {
				data, p.Partners = p.Split(graph, servers, random)
			} else {
				data = DealTangled(graph, servers, random)
			}
			network := Start(t, data, p.Options)
			for range p.Queries {
				start := RandomNode(random, nodes+1) // the last is in no data
				if random.IntN(20) == 0 {
					start = number(random.IntN(4))
				}
				ttl := pick(random, []int{0, 1, 2, 3, 4, 6, walk.DefaultTTL, walk.DefaultTTL})
				server := network[cmp.Or(p.Entry, ServerName(random.IntN(servers)))]
				CheckQuery(t, server, graph, start, RandomExpression(random, p.Operators), ttl, random.IntN(3) == 0, p.Parameters...)
			}
		})
	}
}

// CheckQuery holds one query's result, and its matches alone, to Evaluate.
func CheckQuery(t *testing.T, server *Server, graph []rdf.Triple, start rdf.Term, expression *Expression, ttl int, prune bool, parameters ...string) {
	t.Helper()
	text, ttlParameter := fmt.Sprintf("%s/%s", start, expression), strings.Join(append([]string{fmt.Sprint("ttl=", ttl)}, parameters...), "&")
	want := Evaluate(graph, start, expression, ttl)
	if prune {
		want.Edges = want.Pruned
	}
	got := server.Ask(t, text, ttlParameter, fmt.Sprint("prune=", prune))
	var cuts []rdf.Term
	for _, problem := range got.Errors {
		if cuts = append(cuts, problem.Node); problem.Kind != result.ProblemTTL {
			t.Errorf("unexpected error %v", problem)
		}
	}
	slices.Sort(cuts)
	response, lines := server.Query(t, text, ttlParameter, "format=nodes")

	Same(t, "edges", got.Triples(), want.Edges)
	Same(t, "matches", got.Matches, want.Matches)
	Same(t, "ends", got.Ends, want.Ends)
	Same(t, "cuts", cuts, want.Cuts)
	Same(t, "nodes", strings.Fields(lines), want.Matches)
	if complete := len(want.Cuts) == 0; got.Complete != complete || response.Trailer.Get("Pets-Complete") != fmt.Sprint(complete) {
		t.Errorf("complete is %v and its trailer %q, want %v", got.Complete, response.Trailer.Get("Pets-Complete"), complete)
	}
	if t.Failed() {
		t.Fatalf("%s, ttl %d, prune %v, asked of %s", text, ttl, prune, server.Engine.Config().Name)
	}
}

// Same compares two lists in any order. Bare names may stand for terms.
func Same[G, W any](t testing.TB, what string, got []G, want []W) {
	t.Helper()
	if got, want := spelt(got), spelt(want); !slices.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func spelt[T any](items []T) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = strings.NewReplacer("<"+Namespace, "", ">", "").Replace(fmt.Sprint(item))
	}
	slices.Sort(texts)
	return texts
}

// Jitter is a Wrap that holds back requests, and the parts of their answers, at random.
func Jitter(_ string, server http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		pause()
		server.ServeHTTP(jitteryResponse{w}, r)
	})
}

type jitteryResponse struct{ http.ResponseWriter }

func (j jitteryResponse) Write(data []byte) (int, error) {
	pause()
	return j.ResponseWriter.Write(data)
}

func (j jitteryResponse) Flush() { _ = http.NewResponseController(j.ResponseWriter).Flush() }

// pause is not seeded: the order of requests is up to the scheduler anyway.
func pause() {
	if rand.IntN(3) == 0 {
		time.Sleep(rand.N(2 * time.Millisecond))
	}
}

// Eventually waits for what must follow soon, but not at once.
func Eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

// AssertAtRest fails unless every server stops working on queries.
func (n Network) AssertAtRest(t testing.TB) {
	t.Helper()
	for name, server := range n {
		Eventually(t, name+" has no run at work", func() bool {
			busy, _ := server.Engine.Runs()
			return busy == 0
		})
	}
}
