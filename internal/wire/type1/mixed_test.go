package type1_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

const pickaxeTrace = "Pickaxe_Instance_Henry / (obtainedBy / hasInput)*"

func TestLegacyPeerInTheMiddleOfAChain(t *testing.T) {
	data := nettest.Example(t, "minecraft")
	network, legacy := startMixed(t, data, "b")
	modern, mixed := nettest.Start(t, data, nettest.Options{})["c"], network["c"]
	for _, query := range []string{pickaxeTrace, "Pickaxe_Instance_Henry/{obtainedBy/hasInput}+/obtainedBy"} {
		for _, ttl := range []string{"ttl=100", "ttl=6", "ttl=5", "ttl=3", "ttl=2"} {
			got, want := mixed.Ask(t, query, ttl), modern.Ask(t, query, ttl)
			nettest.Same(t, ttl+" edges", got.Triples(), want.Triples())
			nettest.Same(t, ttl+" matches", got.Matches, want.Matches)
			nettest.Same(t, ttl+" ends", got.Ends, want.Ends)
			if got.Complete != want.Complete || len(got.Errors) != len(want.Errors) {
				t.Errorf("%s, %s: errors %v, want %v", query, ttl, got.Errors, want.Errors)
			}
		}
	}
	if _, diagram := mixed.Query(t, pickaxeTrace); strings.Count(diagram, "-.->") != 4 {
		t.Errorf("want 4 dotted edges in\n%s", diagram)
	}
	nettest.Same(t, "the first two packets", legacy.received[:2], []string{
		"2 98 ",
		"1 99 minecraft:Stick_Plank_made_Instance/{minecraft:obtainedBy/minecraft:hasInput}*;minecraft:Stick_Plank_made_Instance;0",
	})
	if slices.ContainsFunc(legacy.received[1:], func(packet string) bool { return packet[0] == '2' }) {
		t.Error("type 2 was tried again")
	}
}

func TestWhatALegacyPeerCannotDoIsUnsupported(t *testing.T) {
	network, _ := startMixed(t, nettest.Example(t, "minecraft"), "b")
	for _, path := range []string{".", "^hasInput", "a[a = 1]", "<http://elsewhere/p>", strings.Repeat("a?/", 40) + "a"} {
		answer := network["c"].Ask(t, "Stick_Plank_made_Instance/"+path)
		if len(answer.Errors) != 1 || answer.Errors[0].Kind != "unsupported" || answer.Errors[0].Server != "b" {
			t.Errorf("%s: got %v, want one unsupported error from b", path, answer.Errors)
		}
	}
}

func TestMatchThroughALegacyPeer(t *testing.T) {
	data := nettest.Example(t, "minecraft")
	network, _ := startMixed(t, data, "b")
	modern, mixed := nettest.Start(t, data, nettest.Options{})["c"], network["c"]
	for _, query := range []string{
		"MATCH ALL p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(?x)",
		"MATCH ANY SHORTEST p = (Pickaxe_Instance_Henry)-[(obtainedBy|hasInput)*]->(Bamboo_Instance)",
		"MATCH ALL TRAIL p = (Pickaxe_Instance_Henry)-[obtainedBy/hasInput/obtainedBy]->(?x) WHERE length(p) = 3",
		"MATCH ALL p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(?x) WHERE label(?x) = 'Plank'",
	} {
		got, want := mixed.Ask(t, query), modern.Ask(t, query)
		if len(want.Paths) == 0 || !reflect.DeepEqual(got.Paths, want.Paths) || !got.Complete {
			t.Errorf("%s\n got %v, errors %v\nwant %v", query, got.Paths, got.Errors, want.Paths)
		}
	}
}

// pointingAtType1 starts a server whose S leads to false nodes n0, n1 and so on.
// Their home speaks only type 1, and answer stands in for its walk.
func pointingAtType1(t *testing.T, count int, answer func(http.ResponseWriter)) *nettest.Server {
	var graph strings.Builder
	for i := range count {
		fmt.Fprintf(&graph, ":S :p :n%d . :n%[1]d nodeOntology:pointsToServer :B . ", i)
	}
	data := nettest.Data{"a": nettest.Turtle(t, graph.String()+`:B nodeOntology:hasIP "b" .`), "b": nil}
	return nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		if name == "a" {
			return server
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			packet, _ := io.ReadAll(r.Body)
			if header, _, _ := wire.SplitPacket(string(packet)); header.Type == wire.TypeMermaid {
				answer(w)
			} else {
				_, _ = io.WriteString(w, onlyType1)
			}
		})
	}})["a"]
}

func TestALegacyPeerThatFailsIsNotAskedForEveryTask(t *testing.T) {
	a := pointingAtType1(t, 100, func(w http.ResponseWriter) { w.WriteHeader(http.StatusInternalServerError) })
	if answer := a.Ask(t, "S/p/p"); len(answer.Errors) != 100 || len(answer.Ends) > 0 || answer.Stats.PeerRequests > 50 {
		t.Errorf("%d errors, %d ends, %d requests", len(answer.Errors), len(answer.Ends), answer.Stats.PeerRequests)
	}
}

func TestALegacyPeersAnswersAreBoundedTogether(t *testing.T) {
	padding := bytes.Repeat([]byte{' '}, 9<<20)
	answer := pointingAtType1(t, 8, func(w http.ResponseWriter) { _, _ = w.Write(padding) }).Ask(t, "S/p/p")
	if answer.Complete || answer.Errors[0].Kind != "limit" {
		t.Errorf("got the errors %v, want a limit", answer.Errors)
	}
}

func TestALegacyErrorWithNoNodeLeavesNoFalseEnd(t *testing.T) {
	answer := pointingAtType1(t, 1, func(w http.ResponseWriter) {
		fmt.Fprint(w, "minecraft:n0-->|minecraft:p|minecraft:Raw\nminecraft:n0-.->|minecraft:p|minecraft:Far\n%% no route to host\n")
	}).Ask(t, "S/p*")
	var places []rdf.Term
	for _, problem := range answer.Errors {
		places = append(places, problem.Node)
	}
	nettest.Same(t, "the errors' nodes", places, []string{"n0", "Far"})
	nettest.Same(t, "ends", answer.Ends, []string{"Raw"})
}

func TestLegacyPeerAnswersAsTheMergedGraph(t *testing.T) {
	compared, crossed := 0, 0
	seeds := testenv.Seeds(40)
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 2))
		graph := slices.Concat(nettest.RandomGraph(random, 8), nettest.RandomGraph(random, 8))
		slices.SortFunc(graph, rdf.Triple.Compare)
		graph = slices.Compact(graph)
		older := nettest.ServerName(nettest.Home(nettest.RandomNode(random, 8), 3))
		network, legacy := startMixed(t, nettest.Deal(graph, 3), older)
		operators := [][]string{nettest.CoreOperators, {"/", "/", "*", "+", "?", "|", "&", "^", "[", "inverse"}}[seed%2]
		for range 20 {
			start, expression, ttl := nettest.RandomNode(random, 8), nettest.RandomExpression(random, operators), 1+random.IntN(3)
			home := nettest.ServerName(nettest.Home(start, 3))
			if home == older || !slices.ContainsFunc(graph, func(edge rdf.Triple) bool { return edge.S == start }) {
				continue
			}
			before := len(legacy.packets())
			if _, diagram := network[home].Query(t, fmt.Sprintf("%s/%s", start, expression), fmt.Sprint("ttl=", ttl)); strings.Contains(diagram, "unsupported") {
				if seed%2 == 0 {
					t.Fatalf("%s/%s has only the first implementation's operators, but:\n%s", start, expression, diagram)
				}
				continue
			}
			nettest.CheckQuery(t, network[home], graph, start, expression, ttl, random.IntN(3) == 0)
			compared, crossed = compared+1, crossed+min(1, len(legacy.packets())-before)
		}
	}
	if t.Logf("%d compared, %d through the peer", compared, crossed); crossed < 2*seeds {
		t.Error("too few queries reached the peer")
	}
}
