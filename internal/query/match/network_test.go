package match_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk"
)

// With no end named, the sources depend on the server that is asked.
var namedEnd = regexp.MustCompile(`= \([A-D]\)|[-~>]\([A-D]\)`)

func TestThreeServersAnswerAsOne(t *testing.T) {
	checkThreeServers(t, func(graph []rdf.Triple, random *rand.Rand) (nettest.Data, nettest.Ties) {
		return nettest.DealTangled(graph, 3, random), nil
	})
}

func TestThreePartnersAnswerAsOne(t *testing.T) {
	checkThreeServers(t, func(graph []rdf.Triple, random *rand.Rand) (nettest.Data, nettest.Ties) {
		return nettest.Scatter(graph, 3, random), nettest.Mesh(3)
	})
}

func checkThreeServers(t *testing.T, split func([]rdf.Triple, *rand.Rand) (nettest.Data, nettest.Ties)) {
	routes := 0
	for seed := range *samples / 100 {
		g := generator{rand.New(rand.NewPCG(seed, 4))}
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			graph := g.world().triples()
			data, ties := split(graph, g.Rand)
			merged, network := serverOf(graph), nettest.Start(t, data, nettest.Options{Partners: ties})
			for range 30 {
				text, with := g.sample().text, match.Options{TTL: 1 + g.IntN(5)}
				if !namedEnd.MatchString(text) {
					continue
				}
				want, got := ask(t, merged, text, with), ask(t, network[nettest.ServerName(g.IntN(3))].Walker(t), text, with)
				if !reflect.DeepEqual(got.Routes, want.Routes) || got.Complete() != want.Complete() {
					t.Fatalf("%s, TTL %d\n got %s\nwant %s", text, with.TTL, summary(got), summary(want))
				}
				routes += len(got.Routes)
			}
		})
	}
	if routes == 0 {
		t.Error("no query had a route")
	}
}

func TestTheLadderOverThreeServers(t *testing.T) {
	entry := nettest.Start(t, nettest.Deal(nettest.Ladder(41), 3), nettest.Options{})["s0"]
	answer := entry.Ask(t, "MATCH ANY SHORTEST p = (L0_0)-[next+]->(L41_0)")
	if !answer.Complete || len(answer.Paths) != 1 || len(answer.Paths[0].Edges) != 41 || answer.Stats.PeerRequests == 0 {
		t.Errorf("got %+v", answer)
	}
	response, body := entry.Query(t, "MATCH ALL p = (L0_0)-[next+]->(L41_0)", "format=nodes")
	if response.Trailer.Get("Pets-Complete") != "false" || !strings.Contains(body, "L41_0") {
		t.Errorf("ALL gave %q, with the trailer %v", body, response.Trailer)
	}
}

func TestEveryFormatHoldsTheRoute(t *testing.T) {
	entry := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["a"]
	const query = "MATCH ANY SHORTEST p = (minecraft:Pickaxe_Instance_Henry)-[(minecraft:obtainedBy/minecraft:hasInput)+]->(minecraft:Bamboo_Instance)"
	for _, format := range []string{"mermaid", "ndjson", "json", "nodes", "csv", "dot", "turtle"} {
		response, body := entry.Query(t, query, "format="+format)
		onRoute := strings.Contains(body, "Bamboo_Instance") && (format == "nodes" || strings.Contains(body, "Stick_bamboo_recipe_Instance"))
		if response.StatusCode != http.StatusOK || response.Trailer.Get("Pets-Complete") != "true" || !onRoute || strings.Contains(body, "Plank") {
			t.Errorf("%s: %s\n%s", format, response.Status, body)
		}
	}
}

func TestADeadServerCostsOnlyTheRoutesThroughIt(t *testing.T) {
	network := nettest.Start(t, nettest.Example(t, "pharma"), nettest.Options{})
	network["actives"].Stop()
	const query = "PREFIX : <http://example.org/pharma#> MATCH ALL p = (Fictamol_F1)-[madeFrom+]->(?b) WHERE Property(?b, origin) = 'Brazil'"
	result := ask(t, network["maker"].Walker(t), query, match.Options{TTL: walk.DefaultTTL})
	if got := summary(result); got != "Fictamol_F1 madeFrom Starch_S3 madeFrom Maize_M1, !peer" || result.Problems[0].Server != "actives" {
		t.Errorf("got %s: %v", got, result.Problems)
	}
}

func TestAPeersBlankNodeHasItsProperties(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"near": nettest.Turtle(t, `:A :p :B . :B nodeOntology:pointsToServer :Far . :Far nodeOntology:hasIP "far" .`),
		"far":  nettest.Turtle(t, `:B :p [ :size 1 ; :p :C ], [ :size 2 ; :p :D ] .`),
	}, nettest.Options{})
	answer := network["near"].Ask(t, "MATCH ALL p = (A)-[p/p/p]->() WHERE Property(node(3), size) = 2", "ttl=3")
	if !answer.Complete || len(answer.Edges) != 3 || !reflect.DeepEqual(answer.Matches, []rdf.Term{nettest.Name("D")}) {
		t.Errorf("got %+v", answer)
	}
}
