package partners_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

// stock hangs some lots under a product, and an ore under each lot at one of two suppliers.
func stock(random *rand.Rand, lots int) (data nettest.Data, matches []rdf.Term) {
	data, from := nettest.Data{}, nettest.Name("from")
	for _, i := range random.Perm(lots + lots/4)[:lots] {
		lot, ore := nettest.Name(fmt.Sprint("Lot", i)), nettest.Name(fmt.Sprint("Ore", random.Uint64()))
		supplier := nettest.ServerName(1 + random.IntN(2))
		data["s0"] = append(data["s0"], rdf.Triple{S: nettest.Name("Product"), P: from, O: lot})
		data[supplier] = append(data[supplier], rdf.Triple{S: lot, P: from, O: ore})
		matches = append(matches, lot, ore)
	}
	return data, matches
}

func TestASecondQuerySpellsNoNameAgain(t *testing.T) {
	t.Parallel()
	data, want := stock(rand.New(rand.NewPCG(1, 1)), 3000)
	proxies := nettest.Proxies{}
	maker := nettest.Start(t, data, nettest.Options{Partners: nettest.Mesh(3), Through: proxies.Through})["s0"]
	nettest.Eventually(t, "the links have made room for every name", func() bool {
		proxies.Take("s0")
		nettest.Same(t, "matches", maker.Ask(t, "Product/from+").Matches, want)
		sent := proxies.Take("s0")
		return strings.Contains(sent, "PETS") && !strings.Contains(sent, "#Lot") && !strings.Contains(sent, "#Ore")
	})
}

// What a server remembers of a name is its ID there, or its lack, and which partners have it.
// A reload changes all of these, while the links keep their numbers.
func TestNothingThatIsRememberedOfANameOutlivesTheData(t *testing.T) {
	t.Parallel()
	for name, room := range map[string]int64{"ample": wire.DefaultRoom, "scarce": 512 << 10} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random, live := rand.New(rand.NewPCG(2, 1)), map[string]*source.Live{}
			data, _ := stock(random, 10)
			network := nettest.Start(t, data, nettest.Options{Partners: nettest.Mesh(3), Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
				live[name] = source.NewLive(sourcetest.Now(t, server.Data))
				server.Data = live[name]
			}})
			for _, server := range network {
				server.Room().Bound(room)
			}
			for range 3 {
				data, want := stock(random, 3000)
				for name, triples := range data {
					live[name].Replace(memory.New(triples, nil))
				}
				nettest.Eventually(t, "the new lists have arrived", func() bool {
					return len(network["s0"].Ask(t, "Product/from+").Matches) == len(want)
				})
				for range 3 {
					nettest.Same(t, "matches", network["s0"].Ask(t, "Product/from+").Matches, want)
				}
			}
			for _, server := range network {
				server.Stop()
				nettest.Eventually(t, "the links have given back their room", func() bool { return server.Room().Taken() == 0 })
			}
		})
	}
}
