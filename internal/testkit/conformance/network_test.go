package conformance_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

// askEachWay runs check against one server with the whole graph, and against
// each of three that it is dealt over.
func askEachWay(t *testing.T, graph []rdf.Triple, check func(t *testing.T, server *nettest.Server)) {
	t.Helper()
	for _, servers := range []int{1, 3} {
		network := nettest.Start(t, nettest.Deal(graph, servers), nettest.Options{})
		for _, name := range slices.Sorted(maps.Keys(network)) {
			t.Run(fmt.Sprintf("%s of %d", name, servers), func(t *testing.T) { check(t, network[name]) })
		}
	}
}

func matches(t *testing.T, server *nettest.Server, query string) []rdf.Term {
	t.Helper()
	answer := server.Ask(t, query)
	if !answer.Complete {
		t.Errorf("%s: %v", query, answer.Errors)
	}
	return answer.Matches
}

func nodesOf(graph []rdf.Triple) (nodes []rdf.Term) {
	for _, triple := range graph {
		nodes = append(nodes, triple.S, triple.O)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
