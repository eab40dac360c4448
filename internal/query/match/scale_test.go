package match_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// ladder has 2^levels paths from Top to Foot, each of levels+1 edges.
func ladder(levels int) (triples []rdf.Triple) {
	above := []rdf.Term{name("Top")}
	for level := range levels + 1 {
		here := []rdf.Term{name(fmt.Sprint("L", level)), name(fmt.Sprint("R", level))}
		if level == levels {
			here = []rdf.Term{name("Foot")}
		}
		for _, from := range above {
			for _, to := range here {
				triples = append(triples, rdf.Triple{S: from, P: name("p"), O: to})
			}
		}
		above = here
	}
	return triples
}

// The search has a limit on its steps, so a complete answer shows that the 2^40
// paths were not tried one by one.
func TestALadderIsNotListedToAnswerLess(t *testing.T) {
	server := serverOf(ladder(40))
	for text, want := range map[string]int{
		"ANY SHORTEST p = (Top)-[p+]->(Foot)":                                                  1,
		"ANY SHORTEST p = (Top)-[p*]->(?y)":                                                    82,
		"ANY SHORTEST p = (?x)-[p+]->(Foot)":                                                   81,
		"ANY SHORTEST p = (?x)-[p+]->(?y)":                                                     3281,
		"ANY SHORTEST ACYCLIC p = (Top)~[p+]~(?y)":                                             81,
		"ANY TRAIL p = (Top)-[(p+)+]->(Foot)":                                                  1,
		"ANY p = (Top)-[p+{SHORTEST}/p*{SIMPLE}]->(Foot)":                                      1,
		"SHORTEST 100 p = (Top)-[p+]->(Foot)":                                                  100,
		"ALL PARTITIONS ALL GROUPS 1 PATHS p = (Top)-[p+]->() GROUP BY LENGTH":                 41,
		"ALL PARTITIONS ALL GROUPS 1 PATHS p = ()-[p+]->() GROUP BY TARGET":                    81,
		"ALL PARTITIONS ALL GROUPS 2 PATHS SHORTEST p = (Top)-[p+]->() GROUP BY SOURCE LENGTH": 82,
		"ALL p = (Top)-[p+]->() WHERE length(p) > 41":                                          0,
		"ALL TRAIL p = (Top)-[p+]->(Foot) WHERE node(40) = 'Top'":                              0,
		"ANY p = (Top)-[p+]->(Foot) WHERE node(2) = 'R0' AND node(41) = 'R39'":                 1,
		"ALL p = (Top)-[p+]->() WHERE label(last(p)) = 'Nothing'":                              0,
	} {
		found := ask(t, server, "MATCH "+text, match.Options{TTL: walk.DefaultTTL})
		if len(found.Routes) != want || !found.Complete() {
			t.Errorf("%s: %d routes, want %d; %v", text, len(found.Routes), want, found.Problems)
		}
	}
}

func TestEachRouteFromAHubCostsOnlyItself(t *testing.T) {
	const spokes = 2000
	var triples []rdf.Triple
	for i := range spokes {
		triples = append(triples, rdf.Triple{S: name("Hub"), P: name("p"), O: name(fmt.Sprint("S", i))})
	}
	limits := match.Limits{Steps: 50 * spokes}
	for _, pattern := range []string{"(Hub)-[p+]->()", "()<-[p+]-(Hub)"} {
		found := ask(t, serverOf(triples), "MATCH ANY SHORTEST p = "+pattern, match.Options{TTL: 5, Limits: limits})
		if len(found.Routes) != spokes || !found.Complete() {
			t.Errorf("%s: %d routes; %v", pattern, len(found.Routes), found.Problems)
		}
	}
}

func wantLimit(t *testing.T, found *result.Result, message string) {
	t.Helper()
	if p := found.Problems; len(p) != 1 || p[0].Kind != result.ProblemLimit || !strings.Contains(p[0].Message(), message) {
		t.Errorf("got %v, want a limit error with %q", p, message)
	}
}

func TestAllOnALadderStopsAtTheLimit(t *testing.T) {
	server := serverOf(ladder(40))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	found := ask(t, server, "MATCH ALL p = (Top)-[p+]->(Foot)", match.Options{TTL: walk.DefaultTTL})
	runtime.ReadMemStats(&after)

	wantLimit(t, found, "limit of 10000")
	if len(found.Routes) != match.DefaultLimits().Paths {
		t.Errorf("%d routes", len(found.Routes))
	}
	megabytes := (after.TotalAlloc - before.TotalAlloc) >> 20
	if t.Logf("allocated %d MB in all", megabytes); megabytes > 100 {
		t.Error("that is too much")
	}
}

func TestAnAnswerThatJustFitsIsComplete(t *testing.T) {
	const text = "MATCH ALL p = (Top)-[p+]->(Foot)"
	server := serverOf(ladder(3))
	if found := ask(t, server, text, match.Options{TTL: 4, Limits: match.Limits{Paths: 8}}); len(found.Routes) != 8 || !found.Complete() {
		t.Errorf("got %s", summary(found))
	}
	wantLimit(t, ask(t, server, text, match.Options{TTL: 4, Limits: match.Limits{Paths: 7}}), "limit of 7")
}

func TestLongRoutesStopAtTheLimitOnEdges(t *testing.T) {
	found := ask(t, serverOfTurtle(t, ":A :p :A ."), "MATCH ALL p = (A)-[p+]->()", match.Options{TTL: 65535, Limits: match.Limits{Steps: 200_000}})
	wantLimit(t, found, "more edges in all")
}

// hopeless has no answer, since every match passes Top twice, but
// nothing short of trying each path shows that.
func hopeless() (*walk.Walker, string) {
	triples := append(ladder(40), rdf.Triple{S: name("Foot"), P: name("q"), O: name("Top")})
	return serverOf(triples), "MATCH ANY p = (Top)-[(p+/q/p)+{ACYCLIC}]->()"
}

func TestAHopelessSearchStopsAtTheLimitOnSteps(t *testing.T) {
	server, text := hopeless()
	wantLimit(t, ask(t, server, text, match.Options{TTL: walk.DefaultTTL, Limits: match.Limits{Steps: 200_000}}), "200000 steps")
}

// leaving is a caller who goes away as soon as the walk is done.
type leaving struct {
	*walk.Walker
	leave context.CancelFunc
}

func (l leaving) Walk(ctx context.Context, query walk.Query, sink result.Sink) budget.Stats {
	defer l.leave()
	return l.Walker.Walk(ctx, query, sink)
}

func TestTheSearchEndsWithItsContext(t *testing.T) {
	server, text := hopeless()
	query, err := match.Parse(text, options())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	var found result.Result
	query.Run(ctx, leaving{server, cancel}, match.Options{TTL: walk.DefaultTTL}, &found)
	wantLimit(t, &found, "canceled")
}

func BenchmarkLadder(b *testing.B) {
	for _, selector := range []string{"ANY SHORTEST", "ALL"} {
		for _, levels := range []int{20, 40, 80} {
			b.Run(fmt.Sprintf("%s/levels=%d", selector, levels), func(b *testing.B) {
				server := serverOf(ladder(levels))
				for b.Loop() {
					ask(b, server, "MATCH "+selector+" p = (Top)-[p+]->(Foot)", match.Options{TTL: walk.DefaultTTL})
				}
			})
		}
	}
}
