package graphdb_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/base/budget"
	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
)

func oneServer(t *testing.T, open sourcetest.Opener, triples []rdf.Triple) *nettest.Server {
	return nettest.Start(t, nettest.Data{"a": triples}, nettest.Options{Source: open})["a"]
}

func wantMatches(t *testing.T, server *nettest.Server, query string, want ...string) {
	t.Helper()
	answer := server.Ask(t, query, "ttl=1000")
	var values []string
	for _, match := range answer.Matches {
		values = append(values, match.LocalName())
	}
	if nettest.Same(t, query, values, want); !answer.Complete {
		t.Errorf("%s: %v", query, answer.Errors)
	}
}

func testLists(t *testing.T, load loader) {
	var long []string
	for i := range rowCap + 20 {
		long = append(long, fmt.Sprint("item", i))
	}
	server := oneServer(t, opener(load, 0), nettest.Turtle(t, `
		:Long :steps (:`+strings.Join(long, " :")+`) .
		:Short :steps (:item0 :x :y) ; :spares (:z) .
		:Kit :part [ :name "bolt" ; :from :Oslo ], [ :name "nut" ; :from :Lima ] .`))
	wantMatches(t, server, "Long/steps/rdf:rest*/rdf:first", long...)
	wantMatches(t, server, "Short/steps/rdf:rest*/rdf:first", "item0", "x", "y")
	wantMatches(t, server, "y/^rdf:first/{^rdf:rest}*/^steps", "Short")
	wantMatches(t, server, "Kit/part[from = Lima]/name", "nut")
	wantMatches(t, server, "Oslo/^from/^part/part/name", "bolt", "nut")
}

func testBlankDepth(t *testing.T, load loader) {
	chain := func(start string, blanks int) string {
		return fmt.Sprintf(":%s :p %s:End%s . ", start, strings.Repeat("[ :p ", blanks), strings.Repeat(" ]", blanks))
	}
	server := oneServer(t, opener(load, 0), nettest.Turtle(t, chain("Deep", 16)+chain("TooDeep", 17)+":TooDeep :p :Near ."))
	if deep := server.Ask(t, "Deep/p*"); !deep.Complete || len(deep.Matches) != 18 {
		t.Errorf("16 blank nodes: %d matches, errors %v", len(deep.Matches), deep.Errors)
	}
	tooDeep := server.Ask(t, "TooDeep/p*")
	if len(tooDeep.Errors) != 1 || tooDeep.Errors[0].Kind != result.ProblemUnsupported ||
		len(tooDeep.Edges) != 18 || !slices.Contains(tooDeep.Matches, nettest.Name("Near")) {
		t.Errorf("17 blank nodes: %d edges, errors %v", len(tooDeep.Edges), tooDeep.Errors)
	}
}

func testPrivateBlankNodes(t *testing.T, load loader) {
	server := oneServer(t, opener(load, 0), nettest.Turtle(t, `
		:secret nodeOntology:private true . :open nodeOntology:private false .
		:Kit :secret [ :name "hidden" ] ; :open [ :name "shown" ] .`))
	for _, query := range []string{"Kit/./name", "SELECT ?object WHERE { ?subject name }"} {
		if _, body := server.Query(t, query, "format=json"); strings.Contains(body, `hidden\"`) || !strings.Contains(body, "shown") {
			t.Errorf("%s: %s", query, body)
		}
	}
}

// testRequests counts the requests of a walk down a tree that fits the row cap.
func testRequests(t *testing.T, load loader) {
	const depth, width = 8, 50
	var triples []rdf.Triple
	for i := range depth * width {
		parent := nettest.Name("root")
		if i >= width {
			parent = nettest.Name(fmt.Sprint("n", i-width))
		}
		triples = append(triples, rdf.Triple{S: parent, P: nettest.Name("p"), O: nettest.Name(fmt.Sprint("n", i))})
	}
	server := oneServer(t, opener(load, time.Hour), triples)
	cold, warm := server.Ask(t, "root/p*"), server.Ask(t, "root/p*")
	// One for each level and the root's, one for private marks, one for the start.
	if len(cold.Edges) != len(triples) || cold.Stats.StoreRequests > depth+3 {
		t.Errorf("cold: %d edges in %d requests", len(cold.Edges), cold.Stats.StoreRequests)
	}
	if len(warm.Edges) != len(triples) || warm.Stats.StoreRequests != 0 {
		t.Errorf("warm: %d edges in %d requests", len(warm.Edges), warm.Stats.StoreRequests)
	}
	t.Logf("%d edges at depth %d: %d requests", len(cold.Edges), depth, cold.Stats.StoreRequests)
}

func testWarmNetwork(t *testing.T, load loader) {
	entry := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{Source: opener(load, time.Hour)})["c"]
	for _, query := range []string{"Pickaxe_Instance_Henry/{obtainedBy/hasInput}*", "Bamboo_Instance/{^hasInput/^obtainedBy}+", "Pickaxe_Henry/a"} {
		cold, warm := entry.Ask(t, query), entry.Ask(t, query)
		if cold.Stats.StoreRequests == 0 || warm.Stats.StoreRequests != 0 || !slices.Equal(warm.Edges, cold.Edges) {
			t.Errorf("%s: %d requests cold, %d warm", query, cold.Stats.StoreRequests, warm.Stats.StoreRequests)
		}
	}
}

func testCacheIgnoresBatching(t *testing.T, load loader) {
	data := opener(load, graphdb.Forever)(t, sourcetest.Turtle(t, `:a :p :b, [ :q :c ] ; :q :c . :b :p :c .`))
	a, b, absent, p, q := name("a"), name("b"), name("absent"), name("p"), name("q")
	for i, step := range []struct {
		nodes, predicates []rdf.Term
		backward, known   bool
		edges             int
	}{
		{[]rdf.Term{a, b, absent}, []rdf.Term{p, q}, false, false, 4},
		{[]rdf.Term{absent, a}, []rdf.Term{q}, false, true, 1},
		{[]rdf.Term{b}, []rdf.Term{q, p}, false, true, 1},
		{[]rdf.Term{a}, nil, false, false, 3},
		{[]rdf.Term{b}, nil, true, false, 1},
		{[]rdf.Term{b}, []rdf.Term{q}, true, true, 0},
		{[]rdf.Term{b}, []rdf.Term{p, name("new")}, true, true, 1},
	} {
		ctx, cost := budget.WithCost(t.Context())
		edges, err := sourcetest.Edges(ctx, sourcetest.Now(t, data).NewReader(), step.nodes, step.backward, step.predicates...)
		if requests := cost.Stats().StoreRequests; err != nil || len(slices.Concat(edges...)) != step.edges || (requests == 0) != step.known {
			t.Errorf("step %d: %v in %d requests; error %v", i, edges, requests, err)
		}
	}
}

func TestFailingEndpointIsAStoreError(t *testing.T) {
	t.Parallel()
	endpoint := startGraphDB(t, &graphDB{}) + "/repositories/missing"
	server := oneServer(t, func(t testing.TB, _ []rdf.Triple) source.Source { return connect(t, endpoint) }, nil)
	answer := server.Ask(t, "A/p")
	if answer.Complete || answer.Errors[0].Kind != result.ProblemStore || !strings.Contains(answer.Errors[0].Message, "Unknown repository: missing") {
		t.Errorf("got %+v", answer)
	}
	if _, body := server.Query(t, "shop:A/shop:p"); !strings.Contains(body, "Unknown repository: missing") {
		t.Errorf("with the repository's own prefix: %s", body)
	}
}
