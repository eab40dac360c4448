package report_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

func partners(t *testing.T, turtle map[string]string, pairs ...string) nettest.Network {
	t.Helper()
	ties := nettest.Ties{}
	for _, pair := range pairs {
		one, other, _ := strings.Cut(pair, " ")
		ties.Join(one, other)
	}
	return startAll(t, turtle, nettest.Options{Partners: ties})
}

func TestTwoNamesJoinedBySameAsAreOneThing(t *testing.T) {
	shop := bill("Table Bolt 8") + `:Bolt rdfs:label "M8" . `
	maker := bill("Screw Wire 0.5 kg") + `:Screw trace:receiver :Shop ; :origin "Sweden" . `
	const forth, back = ":Bolt owl:sameAs :Screw .", ":Screw owl:sameAs :Bolt ."
	// A database that infers gives each name all the statements of the other.
	copied := shop + maker + forth + back + `:Bolt owl:sameAs :Bolt ; trace:madeFrom :Wire ; trace:uses :use0_Screw_Wire .
		:Table trace:madeFrom :Screw . :use0_Table_Bolt trace:item :Screw . :Screw rdfs:label "M8" .`
	for name, server := range map[string]*nettest.Server{
		"forth":    start(t, shop+maker+forth),
		"back":     start(t, shop+maker+back),
		"a chain":  start(t, shop+maker+":Bolt owl:sameAs :Third . :Screw owl:sameAs :Third ."),
		"copied":   start(t, copied),
		"partners": partners(t, map[string]string{"a": shop, "b": maker + back}, "a b")["a"],
		"pointers": startAll(t, map[string]string{"a": shop + pointing("b", "Bolt"), "b": maker + back + pointing("a", "Bolt")}, nettest.Options{})["a"],
	} {
		trace := ask(t, server, "trace", "Table", "show=origin")
		equal(t, name, []any{trace.totals(), trace.Complete, trace.row(t, "M8").Values["origin"]}, "[[Table 1 M8 8 Wire 4 kg] true [Sweden]]")
		recall := ask(t, server, "recall", "Wire")
		equal(t, name, []any{recall.labels(), recall.Complete, recall.row(t, "M8").Receivers}, "[[Wire M8 Table] true [Shop]]")
		equal(t, name, ask(t, server, "recall", "M8", "thing=Screw").labels(), "[M8 Table]")
	}
}

func TestANameIsFollowedBehindAPartner(t *testing.T) {
	network := partners(t, map[string]string{
		"a": bill("Screw Wire 1"), "b": bill("Leg Screw 4"), "c": bill("Table Foot 4") + ":Foot owl:sameAs :Leg .",
	}, "a b", "b c")
	equal(t, "rows", ask(t, network["a"], "recall", "Wire").labels(), "[Wire Screw Foot Table]")
}

func TestAPrivateNameIsFollowedAndNotShown(t *testing.T) {
	server := start(t, bill("Screw Wire 1", "Table Secret 4")+":Secret owl:sameAs :Screw ; nodeOntology:private true .")
	_, body := get(t, server, "recall", "Wire")
	equal(t, "rows", ask(t, server, "recall", "Wire").labels(), "[Wire Screw Table]")
	equal(t, "the name shows", strings.Contains(body, "Secret"), "false")
	for _, text := range []string{"secret", "Secret,Secret", "Sec-ret"} {
		response, body := get(t, server, "recall", text)
		equal(t, body, []any{response.StatusCode, strings.Contains(body, "#Secret")}, "[404 false]")
	}
}

func TestAnAddressIsNoRowEvenWhereItsStatementsAreCopied(t *testing.T) {
	const stated = `:App trace:madeFrom <urn:cdx:1#a> . <pkg:npm/a@1> trace:madeFrom <pkg:npm/b@1> .
		<urn:cdx:1#a> a trace:Address ; trace:madeFrom <pkg:npm/a@1> ; owl:sameAs <pkg:npm/a@1> . `
	const copied = stated + `:App trace:madeFrom <pkg:npm/a@1> . <urn:cdx:1#a> trace:madeFrom <urn:cdx:1#a>, <pkg:npm/b@1> ; owl:sameAs <urn:cdx:1#a> .
		<pkg:npm/a@1> a trace:Address ; trace:madeFrom <pkg:npm/a@1>, <urn:cdx:1#a> ; owl:sameAs <pkg:npm/a@1>, <urn:cdx:1#a> .`
	for _, turtle := range []string{stated, copied} {
		server := start(t, turtle)
		equal(t, "recall", ask(t, server, "recall", "pkg:npm/b@1").labels(), "[pkg:npm/b@1 pkg:npm/a@1 App]")
		equal(t, "trace", ask(t, server, "trace", "App").labels(), "[App pkg:npm/a@1 pkg:npm/b@1]")
	}
}

func TestAMereNameGetsNoAllClear(t *testing.T) {
	server := start(t, bill("Table Leg 4")+`:Leg :origin :Poland . :Chair trace:receiver :Shop . :C1 trace:product :Couch ; trace:madeFrom :Foam .
		:Unmade rdfs:label "Only planned" .`)
	for thing, isRecorded := range map[string]bool{"Table": true, "Leg": true, "Chair": true, "Couch": true, "Poland": false, "Only planned": false} {
		for _, kind := range []string{"trace", "recall"} {
			got := ask(t, server, kind, thing)
			equal(t, kind+" "+thing, []bool{got.Complete, !slices.Contains(got.Rows[0].Notes, "nothing is recorded about it")}, fmt.Sprint([]bool{isRecorded, isRecorded}))
		}
	}
}

func TestABillOfMaterialsSaysNothingOfWhereALotWent(t *testing.T) {
	server := start(t, bill("Bread Flour 1", "Cake Flour 1", "B1 F1 1", "C1 Flour 1")+":F1 trace:product :Flour . :B1 trace:product :Bread . :C1 trace:product :Cake .")
	got := ask(t, server, "recall", "F1")
	equal(t, "rows", got.labels(), "[F1 B1 Flour C1]")
	equal(t, "notes", [][]string{got.row(t, "B1").Notes, got.row(t, "C1").Notes}, "[[] [may hold it: the lot was not recorded]]")
}

func TestALabelIsNotTakenForAList(t *testing.T) {
	server := start(t, bill("Soup Salt 1", "Soup Leek 1"))
	for text, want := range map[string]string{"Salt, coarse": "404", "Salt flakes": "404", "Salt, Leek": "200", "Salt\ncoarse": "200"} {
		response, _ := get(t, server, "recall", text)
		equal(t, text, response.StatusCode, want)
	}
	response, _ := get(t, server, "trace", "Salt, Leek")
	equal(t, "a trace of two", response.StatusCode, "409")
}
