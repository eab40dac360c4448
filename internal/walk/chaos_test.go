package walk_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"pets/internal/testkit/nettest"
	"pets/internal/walk"
	"pets/internal/wire"
)

// breakAtRandom loses some packets, and some answers after the work was done.
// It is not seeded: which packet comes when is up to the scheduler anyway.
func breakAtRandom(_ string, server http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch luck := rand.IntN(24); {
		case r.URL.Path != wire.Route || luck > 1:
			server.ServeHTTP(w, r)
			return
		case luck == 1:
			answer := record(w, r, server)
			send(w, answer[:rand.IntN(len(answer)+1)])
		}
		panic(http.ErrAbortHandler)
	})
}

func isSubset[T comparable](part, whole []T) bool {
	return !slices.ContainsFunc(part, func(item T) bool { return !slices.Contains(whole, item) })
}

func TestUnderRandomFaultsAnAnswerIsRightOrIncompleteAndNeverFalse(t *testing.T) {
	checkUnderFaults(t, func() (nettest.Options, func()) { return nettest.Options{Wrap: breakAtRandom}, func() {} })
}

func TestLinksThatAreCutAtRandomMakeNoAnswerFalse(t *testing.T) {
	checkUnderFaults(t, func() (nettest.Options, func()) {
		proxies := nettest.Proxies{}
		return nettest.Options{Through: proxies.Through}, func() {
			for _, way := range proxies {
				if way.Block(false); rand.IntN(10) == 0 {
					time.AfterFunc(rand.N(time.Millisecond), func() { way.Block(true) })
				}
			}
		}
	})
}

// checkUnderFaults takes the options of each network, and what to do before each query.
func checkUnderFaults(t *testing.T, faults func() (nettest.Options, func())) {
	complete, incomplete := 0, 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 3))
		nodes, servers := 6+random.IntN(12), 2+int(seed%4)
		graph := nettest.RandomGraph(random, nodes)
		options, disturb := faults()
		network := nettest.Start(t, nettest.DealTangled(graph, servers, random), options)
		for range 25 {
			disturb()
			start, expression := nettest.RandomNode(random, nodes), nettest.RandomExpression(random, nettest.AllOperators)
			text, want := fmt.Sprintf("%s/%s", start, expression), nettest.Evaluate(graph, start, expression, walk.DefaultTTL)
			got := network[nettest.ServerName(random.IntN(servers))].Ask(t, text)
			if !isSubset(got.Matches, want.Matches) || !isSubset(got.Triples(), want.Edges) {
				t.Fatalf("seed %d, %s: got %+v\nwant a part of %+v", seed, text, got, want)
			}
			if !got.Complete {
				incomplete++
				continue
			}
			complete++
			nettest.Same(t, text+" edges", got.Triples(), want.Edges)
			nettest.Same(t, text+" matches", got.Matches, want.Matches)
			nettest.Same(t, text+" ends", got.Ends, want.Ends)
		}
		network.AssertAtRest(t)
		for _, server := range network {
			server.Stop()
		}
	}
	if complete < 50 || incomplete < 10 {
		t.Errorf("%d complete and %d incomplete answers are too few to judge by", complete, incomplete)
	}
}
