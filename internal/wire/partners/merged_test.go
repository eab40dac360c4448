package partners_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/graphdb"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"

	"go.uber.org/goleak"

	"pets/internal/testkit/storetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func inAMesh(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
	return nettest.Scatter(graph, servers, random), nettest.Mesh(servers)
}

func inATree(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
	data, ties := nettest.Scatter(graph, servers, random), nettest.Tree(servers, random)
	data.Bridge(ties)
	return data, ties
}

func TestAnySplitAnswersAsTheMergedGraph(t *testing.T) {
	nettest.Property{Graphs: 25, Queries: 20, Split: inAMesh}.Check(t)
}

func TestANamePassesThroughFirmsInTheMiddle(t *testing.T) {
	nettest.Property{Graphs: 25, Queries: 20, FirstSeed: 100, Split: inATree}.Check(t)
}

func TestStoresOnDiskAnswerAsTheMergedGraph(t *testing.T) {
	nettest.Property{Graphs: 8, Queries: 15, FirstSeed: 201, Split: inATree, Options: nettest.Options{Source: storetest.OpenDisk}}.Check(t)
}

func TestVirtuosoAnswersAsTheMergedGraph(t *testing.T) {
	virtuoso := storetest.StartVirtuoso(t, 200)
	open := func(t testing.TB, triples []rdf.Triple) source.Source {
		return storetest.Connect(t, graphdb.Config{URL: virtuoso.Endpoint(t, triples)})
	}
	nettest.Property{Graphs: 5, Queries: 8, FirstSeed: 251, Split: inATree, Options: nettest.Options{Source: open}}.Check(t)
}

func TestReachAllNeedsNoFirmInTheMiddle(t *testing.T) {
	split := func(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
		return nettest.Scatter(graph, servers, random), nettest.Tree(servers, random)
	}
	nettest.Property{Graphs: 15, Queries: 15, FirstSeed: 300, Split: split, Parameters: []string{"reach=all"}}.Check(t)
}

func TestASideThatAloneListsItsPartnersGetsTheWholeAnswer(t *testing.T) {
	split := func(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := inAMesh(graph, servers, random)
		for name := range ties {
			ties[name] = slices.DeleteFunc(ties[name], func(partner string) bool { return partner == "s0" })
		}
		return data, ties
	}
	nettest.Property{Graphs: 15, Queries: 20, FirstSeed: 400, Split: split, Entry: "s0"}.Check(t)
}

func TestPointersAndPartnersMix(t *testing.T) {
	split := func(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := nettest.DealTangled(graph, servers, random), nettest.Ties{}
		for range servers {
			ties.Join(nettest.ServerName(random.IntN(servers)), nettest.ServerName(random.IntN(servers)))
		}
		return data, ties
	}
	nettest.Property{Graphs: 20, Queries: 20, FirstSeed: 500, Split: split}.Check(t)
}

func TestTokensChangeNoAnswer(t *testing.T) {
	// Each caller then has a run of its own, and every other server is out of reach.
	configure := func(name string, server *node.Config, _ *wire.NetworkConfig) {
		server.Access = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{}}
		for i, partner := range server.Partners.List {
			server.Access.Callers[access.Hash(partner.Name+" to "+name)] = access.Caller{Name: partner.Name}
			if partner.Name[1]%2 == 1 && name[1]%2 == 0 {
				server.Partners.List[i].URL = ""
			} else {
				server.Partners.List[i].Token = name + " to " + partner.Name
			}
		}
	}
	nettest.Property{Graphs: 20, Queries: 20, FirstSeed: 600, Split: inAMesh, Options: nettest.Options{Configure: configure}}.Check(t)
}
