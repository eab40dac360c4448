package walk_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

const (
	pickaxeTrace = "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*"

	// Every server of a handwritten network may know every other.
	serverRecords = ` :A nodeOntology:hasIP "a" . :B nodeOntology:hasIP "b" . :C nodeOntology:hasIP "c" . `
)

// handwritten reads each server's Turtle, in which "->" means pointsToServer.
func handwritten(t *testing.T, turtles map[string]string) nettest.Data {
	t.Helper()
	data := nettest.Data{}
	for name, text := range turtles {
		data[name] = nettest.Turtle(t, strings.ReplaceAll(text, "->", "nodeOntology:pointsToServer"))
	}
	return data
}

// problems spells each error as "kind node server".
func problems(answer nettest.Answer) (texts []string) {
	for _, problem := range answer.Errors {
		texts = append(texts, string(problem.Kind)+" "+problem.Node.LocalName()+" "+problem.Server)
	}
	return texts
}

func TestLanguageCases(t *testing.T) {
	graph := nettest.Turtle(t, `
		:S :Pickaxe :Pickaxe ; :Stick :Stick .
		:Pickaxe :foundAt :Mineshaft ; :obtainedBy :R1 .
		:R1 :hasInput :Stick, :Cobblestone ; :rarity :Common .
		:Mineshaft :rarity :Rare ; :depth 40 ; :opened "2011-09-14"^^xsd:date .
		:Stick :obtainedBy :R2 . :R2 :hasInput :Plank . :Plank :obtainedBy :R3 . :R3 :hasInput :Log .`)
	for _, servers := range []int{1, 3} {
		for _, server := range nettest.Start(t, nettest.Deal(graph, servers), nettest.Options{}) {
			for _, c := range []struct{ query, matches, ends string }{
				{"S", "S", "S"},
				{"S/Pickaxe/obtainedBy/hasInput", "Stick Cobblestone", "Stick Cobblestone"},
				{"S/Pickaxe/{obtainedBy/hasInput}*", "Pickaxe Stick Cobblestone Plank Log", "Cobblestone Log"},
				{"S/Pickaxe/{obtainedBy/rarity|foundAt}/rarity", "Rare", "Common Rare"},
				{"S/Pickaxe/{obtainedBy & foundAt}/rarity", "Common Rare", "Common Rare"},
				{"S/Stick/{obtainedBy & foundAt}/rarity", "", "Stick"},
				{"S/Pickaxe/{obtainedBy ^ foundAt}/rarity", "", "Pickaxe"},
				{"S/Stick/{obtainedBy ^ foundAt}/rarity", "", "R2"},
				{"Pickaxe/.[depth >= 39.5][depth < 1e2]", "Mineshaft", "Mineshaft R1"},
				{"Pickaxe/foundAt[opened < 2012-01-01][opened > '2011-09-13T23:00:00Z']", "Mineshaft", "Mineshaft"},
				{"Pickaxe/foundAt[depth < 5]", "", "Mineshaft"},
				{"Log[!rarity]/^hasInput/hasInput[!obtainedBy]", "Log", ""},
				{"40/^depth/^foundAt", "Pickaxe", "Pickaxe"},
			} {
				answer := server.Ask(t, c.query)
				nettest.Same(t, c.query+" matches", answer.Matches, strings.Fields(c.matches))
				nettest.Same(t, c.query+" ends", answer.Ends, strings.Fields(c.ends))
				nettest.Same(t, c.query+" errors and warnings", append(problems(answer), answer.Warnings...), []string{})
			}
		}
	}
}

func TestExampleNetwork(t *testing.T) {
	network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})
	for name, server := range network {
		answer := server.Ask(t, pickaxeTrace)
		if len(answer.Edges) != 13 || len(answer.Matches) != 8 || !answer.Complete {
			t.Errorf("asked of %s: %d edges, %d matches, errors %v", name, len(answer.Edges), len(answer.Matches), answer.Errors)
		}
		nettest.Same(t, "ends", answer.Ends, []string{"Cobblestone_Bob", "Bamboo_Instance", "Log_Instance"})
		nettest.Same(t, "recall", server.Ask(t, "Bamboo_Instance/{^hasInput/^obtainedBy}+").Matches,
			[]string{"Stick_Bamboo_made_Instance", "Stick_Plank_made_Instance", "Plank_from_Bamboo_Instance", "Pickaxe_Instance_Henry"})
	}
	if _, diagram := network["c"].Query(t, pickaxeTrace); strings.Count(diagram, "-.->") != 4 || strings.Count(diagram, "-->") != 9 {
		t.Errorf("want 4 dotted edges of 13:\n%s", diagram)
	}
}

func TestTTLCutsOnlyWhereAStepIsLeft(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	nettest.Same(t, "at the trace's own depth", problems(c.Ask(t, pickaxeTrace, "ttl=6")), []string{})
	nettest.Same(t, "one short", problems(c.Ask(t, pickaxeTrace, "ttl=5")),
		[]string{"ttl Plannks_From_Logs_Recipe_Instance c", "ttl Plank_from_bamboo_recipe_Instance a"})
}

func TestLadderCostsRequestsByDepthNotByPaths(t *testing.T) {
	network := nettest.Start(t, nettest.Deal(nettest.Ladder(60), 3), nettest.Options{})
	answer := network["s0"].Ask(t, "L0_0/next*")
	if !answer.Complete || len(answer.Matches) != 121 || len(answer.Edges) != 238 || answer.Stats.PeerRequests > 400 {
		t.Errorf("%d matches, %d edges, %d peer requests, errors %v", len(answer.Matches), len(answer.Edges), answer.Stats.PeerRequests, answer.Errors)
	}
	t.Log("peer requests:", answer.Stats.PeerRequests)
}

func TestFalseNodes(t *testing.T) {
	for name, c := range map[string]struct{ a, b, c, query, matches, ends string }{
		"several homes":         {a: ":X -> :B, :C .", b: ":X :p :Y .", c: ":X :p :Z .", query: "X/p", matches: "Y Z", ends: "Y Z"},
		"judged over both":      {a: ":X -> :B, :C .", b: ":X :p :Y .", c: ":X :q :Z .", query: "X/p&q", matches: "Y Z", ends: "Y Z"},
		"a chain":               {a: ":X -> :B .", b: ":X -> :C .", c: ":X :p :Y .", query: "X[p]/p", matches: "Y", ends: "Y"},
		"a ring":                {a: ":X -> :B .", b: ":X -> :C ; :p :Y .", c: ":X -> :A .", query: "X/p^q", matches: "Y", ends: "Y"},
		"an empty ring":         {a: ":X -> :B .", b: ":X -> :A .", query: "X[!p]", matches: "X", ends: "X"},
		"a pointer to itself":   {a: ":X -> :A ; :p :Y .", query: "X[p]/p", matches: "Y", ends: "Y"},
		"the stub's own edge":   {a: ":X -> :B ; :p :Z .", b: ":X :p :Y .", query: "X/p", matches: "Y Z", ends: "Y Z"},
		"the stub's own fact":   {a: ":X -> :B ; :q 1 .", b: ":X :p :Y .", query: "X[q]/p", matches: "Y", ends: "Y"},
		"its edge past a guard": {a: ":X -> :B ; :p :Z .", b: ":X :q 1 .", query: "X[q]/p", matches: "Z", ends: "Z"},
	} {
		t.Run(name, func(t *testing.T) {
			data := handwritten(t, map[string]string{"a": c.a + serverRecords, "b": c.b + serverRecords, "c": c.c + serverRecords})
			answer := nettest.Start(t, data, nettest.Options{})["a"].Ask(t, c.query)
			nettest.Same(t, "matches", answer.Matches, strings.Fields(c.matches))
			nettest.Same(t, "ends", answer.Ends, strings.Fields(c.ends))
			nettest.Same(t, "errors", problems(answer), []string{})
		})
	}
}

func TestALargeProbeIsSplitToFitTheLimitOnPackets(t *testing.T) {
	const count = 60
	var pointers, facts strings.Builder
	for i := range count {
		node := fmt.Sprint(":", strings.Repeat("n", 100_000), i)
		fmt.Fprintf(&pointers, ":S :p %s . %[1]s -> :B, :C . ", node)
		fmt.Fprintf(&facts, "%s :q 1 . ", node)
	}
	data := handwritten(t, map[string]string{"a": pointers.String() + serverRecords, "b": facts.String(), "c": ""})
	a := nettest.Start(t, data, nettest.Options{Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) {
		server.Limits.RequestBytes = 5 << 20
	}})["a"]
	if response, nodes := a.Query(t, "S/p[q]", "format=nodes"); strings.Count(nodes, "\n") != count || response.Trailer.Get("Pets-Complete") != "true" {
		t.Errorf("%d matches, trailers %v", strings.Count(nodes, "\n"), response.Trailer)
	}
}

func TestAnEndThatWasHandedOverHasItsHome(t *testing.T) {
	data := handwritten(t, map[string]string{
		"a": ":S :p :Own, :Near, :Far . :Near -> :B . :Far -> :B ." + serverRecords, "b": ":Far -> :C . :Near :q 1 ." + serverRecords, "c": ":Far :q 1 .",
	})
	var found result.Result
	nettest.Start(t, data, nettest.Options{})["a"].Walker(t).Walk(t.Context(), parse(t, "S/p*"), &found)
	if want := (map[rdf.Term]string{nettest.Name("Near"): "b", nettest.Name("Far"): "c"}); !maps.Equal(found.Homes, want) || len(found.Ends) != 3 {
		t.Errorf("got the ends %v, at %v", found.Ends, found.Homes)
	}
}

func TestAFalseNodeThatItsHomeDoesNotKnowIsNoEnd(t *testing.T) {
	data := handwritten(t, map[string]string{"a": ":S :p :X, :Y . :X -> :B . :Y -> :B ." + serverRecords, "b": ":Other :q :Y .", "c": ""})
	a := nettest.Start(t, data, nettest.Options{})["a"]
	for _, query := range []string{"S/p*", "S/p[!q]"} {
		answer := a.Ask(t, query)
		nettest.Same(t, "ends", answer.Ends, []string{"Y"})
		nettest.Same(t, "warnings", answer.Warnings, []string{"X points to server b, which does not know it"})
	}
}

func TestAGuardAsksEachOfManyHomesOnce(t *testing.T) {
	turtles := map[string]string{}
	for i := range 8 {
		for j := range 8 {
			turtles[nettest.ServerName(i)] += fmt.Sprintf(":X -> :S%d . :S%[1]d nodeOntology:hasIP 's%[1]d' . ", j)
		}
	}
	turtles["s5"] += ":X :ok true ."
	turtles["s6"] += ":X :from :Y ."
	entry := nettest.Start(t, handwritten(t, turtles), nettest.Options{})["s0"]
	// The first time, no server knows which others are the same.
	if answer := entry.Ask(t, "X[ok]/from"); !answer.Complete || len(answer.Matches) != 1 || answer.Stats.PeerRequests > 120 {
		t.Errorf("%v after %d requests; %v", answer.Matches, answer.Stats.PeerRequests, answer.Errors)
	}
	if answer := entry.Ask(t, "X[ok]"); len(answer.Matches) != 1 || answer.Stats.PeerRequests != 7 {
		t.Errorf("%v after %d requests", answer.Matches, answer.Stats.PeerRequests)
	}
}

func TestFalseNodeWithoutAnAddress(t *testing.T) {
	data := handwritten(t, map[string]string{"a": ":S :p :X, :Y . :X -> :Nowhere ."})
	answer := nettest.Start(t, data, nettest.Options{})["a"].Ask(t, "S/p*")
	nettest.Same(t, "errors", problems(answer), []string{"peer X Nowhere"})
	nettest.Same(t, "ends", answer.Ends, []string{"Y"})
}

func TestABlankFalseNodeCostsOnlyItself(t *testing.T) {
	data := handwritten(t, map[string]string{"a": ":S :p [ -> :B ], :N . :N -> :B ." + serverRecords, "b": ":N :q :Y .", "c": ""})
	answer := nettest.Start(t, data, nettest.Options{})["a"].Ask(t, "S/p/q")
	nettest.Same(t, "matches", answer.Matches, []string{"Y"})
	if len(answer.Errors) != 1 || answer.Errors[0].Kind != result.ProblemUnsupported || !answer.Errors[0].Node.IsBlank() {
		t.Errorf("got %v, want one unsupported error at the blank node", answer.Errors)
	}
}

func TestBlankNodesOfTwoServersStayApart(t *testing.T) {
	data := handwritten(t, map[string]string{
		"a": ":S :p _:same, :X . _:same :q :OnA . :X -> :B ." + serverRecords,
		"b": ":X :p _:same . _:same :q :OnB ." + serverRecords,
		"c": "",
	})
	a := nettest.Start(t, data, nettest.Options{})["a"]
	if blanks := slices.DeleteFunc(a.Ask(t, "S/p*").Matches, rdf.Term.IsIRI); len(blanks) != 2 {
		t.Errorf("want two blank nodes, got %v", blanks)
	}
	nettest.Same(t, "there and back", a.Ask(t, "OnA/^q/^p").Matches, []string{"S"})
}

func TestUnknownStartIsWarnedOfWithNamesFromAnyServer(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	answer := c.Ask(t, "Bambo_Instance/obtainedBy*")
	nettest.Same(t, "matches", answer.Matches, []string{"Bambo_Instance"})
	nettest.Same(t, "warnings", answer.Warnings, []string{"no server knows minecraft:Bambo_Instance; did you mean minecraft:Bamboo_Instance?"})
	if !answer.Complete {
		t.Errorf("errors: %v", answer.Errors)
	}
}

func TestManyStartsAreEachFoundAtHome(t *testing.T) {
	network := nettest.Start(t, nettest.Deal(nettest.Ladder(10), 3), nettest.Options{})
	query := parse(t, "unused/next")
	for _, name := range strings.Fields("L0_0 L2_0 L2_1 L4_1 L6_0 L8_0") {
		query.Starts = append(query.Starts, nettest.Name(name))
	}
	var found result.Result
	network["s0"].Walker(t).Walk(t.Context(), query, &found)
	nettest.Same(t, "matches", found.Matches, strings.Fields("L1_0 L1_1 L3_0 L3_1 L5_0 L5_1 L7_0 L7_1 L9_0 L9_1"))
}
