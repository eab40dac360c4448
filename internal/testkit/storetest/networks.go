package storetest

import (
	"testing"

	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
)

// RunNetworks puts a kind of source behind the servers of the example network,
// and behind those of the merged-graph property test.
func RunNetworks(t *testing.T, open sourcetest.Opener) {
	options := nettest.Options{Source: open}
	t.Run("example", func(t *testing.T) { checkExample(t, nettest.Start(t, nettest.Example(t, "minecraft"), options)) })
	t.Run("merged graph", nettest.Property{Options: options, Graphs: 8, Queries: 8}.Check)
}

func checkExample(t *testing.T, network nettest.Network) {
	for name, server := range network {
		trace := server.Ask(t, "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*")
		if !trace.Complete || len(trace.Edges) != 13 || len(trace.Matches) != 8 {
			t.Errorf("asked of %s: %d edges, %d matches, errors %v", name, len(trace.Edges), len(trace.Matches), trace.Errors)
		}
		nettest.Same(t, "raw materials", trace.Ends, []string{"Cobblestone_Bob", "Bamboo_Instance", "Log_Instance"})
		nettest.Same(t, "what bamboo goes into", server.Ask(t, "Bamboo_Instance/{^hasInput/^obtainedBy}+").Matches,
			[]string{"Stick_Plank_made_Instance", "Stick_Bamboo_made_Instance", "Plank_from_Bamboo_Instance", "Pickaxe_Instance_Henry"})
	}
	nettest.Same(t, "SELECT", network["c"].Ask(t, "SELECT ?subject WHERE { ?subject nodeOntology:hasID 4 }").Matches, []string{"Pickaxe_Instance_Henry"})
	routes := network["c"].Ask(t, "MATCH ALL SHORTEST p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(Log_Instance)")
	if len(routes.Paths) != 1 || len(routes.Paths[0].Edges) != 6 {
		t.Errorf("MATCH: %v, errors %v", routes.Paths, routes.Errors)
	}
}
