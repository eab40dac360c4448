package walk_test

import (
	"math/rand/v2"
	"net/http"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"pets/internal/node"
	"pets/internal/testkit/nettest"
	"pets/internal/walk"
	"pets/internal/web"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCoreOperatorsAnswerAsTheMergedGraph(t *testing.T) {
	nettest.Property{Graphs: 25, Queries: 20, Operators: nettest.CoreOperators}.Check(t)
}

func TestAllOperatorsAnswerAsTheMergedGraph(t *testing.T) {
	nettest.Property{Graphs: 50, Queries: 25, FirstSeed: 100}.Check(t)
}

func TestTimingChangesNoAnswer(t *testing.T) {
	nettest.Property{Graphs: 15, Queries: 15, FirstSeed: 200, Options: nettest.Options{Wrap: nettest.Jitter}}.Check(t)
}

func TestReplicasChangeNoAnswer(t *testing.T) {
	configs := map[string]node.Config{}
	var replicaRequests atomic.Int64
	options := nettest.Options{
		Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
			network, err := wire.NewNetwork(*peers)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(network.Close)
			replica := *server
			replica.Engine.Network = network
			configs[name] = replica
		},
		Wrap: func(name string, server http.Handler) http.Handler {
			second := node.New(configs[name])
			t.Cleanup(second.Close)
			replica := web.New(second)
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if rand.IntN(2) == 0 {
					server.ServeHTTP(w, r)
					return
				}
				replicaRequests.Add(1)
				replica.ServeHTTP(w, r)
			})
		},
	}
	nettest.Property{Graphs: 20, Queries: 15, FirstSeed: 300, Options: options}.Check(t)
	if replicaRequests.Load() == 0 {
		t.Error("no replica was asked")
	}
}

// With the default TTL a first attempt takes whatever way arrives first, so only
// a long graph shows that a cut then leads to the shortest ways.
func TestLongGraphsAreCutOnlyWhereTheShortestWayIsTooLong(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 1))
		graph, star := nettest.Braid(random, 150+40*int(seed))
		network := nettest.Start(t, nettest.Deal(graph, 3), nettest.Options{})
		nettest.CheckQuery(t, network["s0"], graph, nettest.Name("n0"), star, walk.DefaultTTL, false)
	}
}
