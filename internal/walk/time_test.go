package walk_test

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/walk"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

const (
	up, down  = "/{^trace:madeFrom|^trace:contains}*", "/{trace:madeFrom|trace:contains}*"
	receivers = up + "/trace:event/trace:receiver"
	inTime    = "in-time"
)

// things leaves out the events, whose names begin with a small letter.
func things(nodes []rdf.Term) []rdf.Term {
	return slices.DeleteFunc(nodes, func(node rdf.Term) bool { return node.LocalName()[0] >= 'a' })
}

func TestTheRuleOfTime(t *testing.T) {
	const twoTrips = "1 pack Crate Lot; 2 ship Crate A; 3 unpack Crate; 5 pack Crate Other; 6 ship Crate B; 7 unpack Crate Other;"
	const silo = "1 make Silo F1; 2 make B2 Silo; 3 make Silo F3; 4 make B4 Silo; 5 empty Silo; 6 make B6 Silo; 7 make Silo F7; 8 make B8 Silo"
	for name, c := range map[string]struct{ events, query, want string }{
		"the first trip":            {twoTrips, "Lot" + receivers, "A"},
		"the second trip":           {twoTrips, "Other" + receivers, "B"},
		"shipped empty, before":     {twoTrips + "4 ship Crate C; 8 ship Crate D", "Lot" + receivers, "A C"},
		"shipped empty, after":      {twoTrips + "4 ship Crate C; 8 ship Crate D", "Other" + receivers, "B C D"},
		"no DELETE":                 {"1 pack Crate Lot; 2 ship Crate A; 5 pack Crate Other; 6 ship Crate B", "Lot" + receivers, "A B"},
		"no DELETE, the later load": {"1 pack Crate Lot; 2 ship Crate A; 5 pack Crate Other; 6 ship Crate B", "Other" + receivers, "B"},
		"equal times":               {"1 pack Crate Lot; 2 unpack Crate Lot; 2 pack Crate Other; 2 ship Crate A; 3 ship Crate B", "Lot" + receivers, "A"},
		"another child goes":        {"1 pack Crate Lot Other; 2 unpack Crate Other; 3 ship Crate A", "Lot" + receivers, "A"},
		"the child that went":       {"1 pack Crate Lot Other; 2 unpack Crate Other; 3 ship Crate A", "Other" + receivers, ""},
		"a part goes":               {"1 pack Crate Lot=10 Other; 2 unpack Crate Lot=4; 3 ship Crate A; 4 unpack Crate Lot=6.0; 5 ship Crate B", "Lot" + receivers, "A"},
		"a part of no one knows":    {"1 pack Crate Lot Other; 2 unpack Crate Lot=4; 3 ship Crate A", "Lot" + receivers, "A"},
		"only a DELETE":             {"1 pack Crate Other; 2 ship Crate A; 3 unpack Crate; 4 ship Crate B; 5 unpack Crate Lot=5", "Lot" + receivers, "B"},
		"only a DELETE, traced":     {"5 unpack Crate Lot", "Crate" + down, "Crate Lot"},
		"nested":                    {"1 pack P1 Crate; 2 unpack P1; 3 pack Crate Lot; 4 pack P2 Crate; 5 unpack P2; 6 unpack Crate; 7 pack P3 Crate", "Lot" + up, "Lot Crate P2"},
		"packed on the pallet":      {"1 pack P1 Crate; 3 pack Crate Lot", "Lot" + up, "Lot Crate P1"},
		"nested, traced":            {"1 pack Crate Old; 2 unpack Crate; 3 pack Crate Lot; 4 pack P Crate; 5 unpack P; 6 pack Crate New", "P" + down, "P Crate Lot"},
		"a lot is made for good":    {"1 make Flour Wheat; 2 pack Crate Flour; 3 unpack Crate", "Crate" + down, "Crate Flour Wheat"},
		"booked late":               {"5 make Dough Flour; 1 make Bread Dough", "Flour" + up, "Flour Dough Bread"},
		"a crate is drawn from":     {twoTrips + "4 make B4 Crate; 6 make B6 Crate", "Lot" + up, "Lot Crate B4"},
		"a first filling":           {silo, "F1" + up, "F1 Silo B2 B4 B6"},
		"a later filling":           {silo, "F3" + up, "F3 Silo B4 B6"},
		"after a clean-out":         {silo, "F7" + up, "F7 Silo B8"},
		"a draw, traced":            {silo, "B2" + down, "B2 Silo F1"},
		"a draw when empty, traced": {silo, "B6" + down, "B6 Silo F1 F3"},
		"a ring of vessels":         {"9 empty V; 9 empty W; 1 make V Lot; 2 make W V; 3 make V W; 1 make Early W; 4 make Late W", "Lot" + up, "Lot V W Late"},
	} {
		t.Run(name, func(t *testing.T) {
			// One server has all, and then each event is at the next of three.
			whole, dealt := nettest.Data{"s0": sketch.Events(c.events)}, nettest.Data{"s0": nil, "s1": nil, "s2": nil}
			for i, event := range strings.Split(c.events, ";") {
				dealt[nettest.ServerName(i%3)] = append(dealt[nettest.ServerName(i%3)], sketch.Events(event)...)
			}
			for _, data := range []nettest.Data{whole, dealt} {
				for _, server := range nettest.Start(t, data, nettest.Options{Partners: nettest.Mesh(len(data))}) {
					answer := server.Ask(t, c.query, inTime)
					if nettest.Same(t, "matches", things(answer.Matches), strings.Fields(c.want)); !answer.Complete || len(answer.Warnings) > 0 {
						t.Errorf("errors %v, warnings %q", answer.Errors, answer.Warnings)
					}
				}
			}
		})
	}
}

const (
	packer   = "1 pack Crate Lot; 2 ship Crate A; 5 pack Crate Other; 6 ship Crate B"
	unpacker = "3 unpack Crate Lot"
)

func TestAPeerThatGivesNoListIsAskedForItsRecords(t *testing.T) {
	data := handwritten(t, map[string]string{"a": serverRecords, "b": serverRecords, "c": serverRecords})
	data["a"], data["c"] = append(data["a"], sketch.Events(packer)...), append(data["c"], sketch.Events(unpacker)...)
	network := nettest.Start(t, data, nettest.Options{})
	nettest.Same(t, "receivers", network["a"].Ask(t, "Lot"+receivers, inTime).Matches, []string{"A"})
	nettest.Same(t, "at any time", network["a"].Ask(t, "Lot"+receivers).Matches, []string{"A", "B"})

	network["c"].Stop()
	answer := network["a"].Ask(t, "Lot"+receivers, inTime)
	nettest.Same(t, "without the DELETE", answer.Matches, []string{"A", "B"})
	if unheard := (result.Warning{Code: result.RecordsUnheard, Server: "c"}); answer.Complete || !slices.Contains(answer.Warnings, unheard.Message()) {
		t.Errorf("errors %v, warnings %q", answer.Errors, answer.Warnings)
	}
}

func TestADeleteOfAPrivateChildDoesNotEmptyTheContainer(t *testing.T) {
	triples := append(sketch.Events("1 pack Crate Lot Secret; 2 unpack Crate Secret; 3 pack Crate Other; 4 ship Crate A"), nettest.Turtle(t, ":Secret nodeOntology:private true .")...)
	server := nettest.Start(t, nettest.Data{"a": triples}, nettest.Options{})["a"]
	nettest.Same(t, "receivers", server.Ask(t, "Lot"+receivers, inTime).Matches, []string{"A"})
}

func TestTheTTLCutsOnlyWhatHoldsInTime(t *testing.T) {
	// The pallet holds the lot twice: at once, and later in a crate, which is two edges farther.
	events := "1 pack Pallet Lot; 2 pack T1 Pallet; 3 unpack T1; 3 unpack Pallet; 5 pack Crate Lot; 6 pack Pallet Crate; 7 pack T2 Pallet"
	server := nettest.Start(t, nettest.Data{"a": sketch.Events(events)}, nettest.Options{})["a"]
	cut := server.Ask(t, "Lot"+up, inTime, "ttl=4")
	nettest.Same(t, "matches", things(cut.Matches), strings.Fields("Lot Pallet T1 Crate"))
	nettest.Same(t, "errors", problems(cut), []string{"ttl Pallet a"})
	if whole := server.Ask(t, "Lot"+up, inTime, "ttl=6"); !whole.Complete || !slices.Contains(whole.Matches, nettest.Name("T2")) {
		t.Errorf("matches %v, errors %v", whole.Matches, whole.Errors)
	}
}

func TestDaysChooseWhatAStartHeld(t *testing.T) {
	events := sketch.Events(`1 make Silo F1; 2 make B2 Silo; 3 make Silo F3; 4 make B4 Silo; 6 make B6 Silo; 7 empty Silo; 8 make Silo F8; 9 make B9 Silo
		1 pack Crate Lot; 2 ship Crate A; 5 unpack Crate; 6 pack Crate Other; 7 ship Crate B; 1 make Bread Dough; 9 make Toast Bread`)
	walker := nettest.Start(t, nettest.Data{"a": events}, nettest.Options{})["a"].Walker(t)
	from, _ := timing.SpanOf("2026-03-03")
	to, _ := timing.SpanOf("2026-03-04")
	for query, want := range map[string]string{
		"Silo" + up: "Silo B4 B6", "Silo" + down: "Silo F1 F3", "Crate" + receivers: "A", "Crate" + down: "Crate Lot", "Bread" + up: "Bread Toast",
	} {
		path, err := evaltree.Parse(query, syntax.Options{Prefixes: rdf.Prefixes{"": nettest.Namespace}.OverData(nil)})
		if err != nil {
			t.Fatal(err)
		}
		var found result.Result
		walker.Walk(t.Context(), walk.Query{Path: path, TTL: walk.DefaultTTL, InTime: true, Days: from.Hull(to), DatedStarts: []rdf.Term{path.Start}}, &found)
		nettest.Same(t, query, things(found.Matches), strings.Fields(want))
	}
}

func TestOnlyAPathKeepsToTime(t *testing.T) {
	server := nettest.Start(t, nettest.Data{"a": sketch.Events(packer)}, nettest.Options{})["a"]
	if answer := server.Ask(t, "SELECT ?object WHERE { Crate trace:contains }", inTime); answer.Complete || answer.Errors[0].Kind != result.ProblemUnsupported {
		t.Errorf("errors %v", answer.Errors)
	}
}

func TestGoodsThatAPartnerPassesOnUnopened(t *testing.T) {
	const maker, depot = "1 pack Crate Lot; 2 ship Crate Depot; 8 pack Crate Other", "3 ship Crate Baker"
	unopened := result.Warning{Code: result.PassedUnopened, Server: "depot"}.Message()
	for name, c := range map[string]struct {
		depot, baker    string
		mesh            bool
		reach           string
		gap, warn, made bool
	}{
		"unpacked by name":    {baker: "4 unpack Crate Lot", gap: true},
		"emptied":             {baker: "4 unpack Crate", warn: true},
		"another trip":        {depot: "; 4 unpack Crate", baker: "9 unpack Crate Other"},
		"the depot names it":  {depot: "; 3 ship Lot Baker", baker: "4 unpack Crate Lot", made: true},
		"all are partners":    {baker: "4 unpack Crate Lot", mesh: true, made: true},
		"every firm is asked": {baker: "4 unpack Crate Lot", reach: "all", made: true},
	} {
		ties := nettest.Ties{}
		ties.Join("maker", "depot")
		if ties.Join("depot", "baker"); c.mesh {
			ties.Join("maker", "baker")
		}
		data := nettest.Data{"maker": sketch.Events(maker), "depot": sketch.Events(depot + c.depot), "baker": sketch.Events(c.baker + "; 5 make Bread Lot")}
		answer := nettest.Start(t, data, nettest.Options{Partners: ties})["maker"].Ask(t, "Lot"+up, inTime, "reach="+c.reach)
		gap := slices.Equal(problems(answer), []string{"unsupported Lot depot"})
		if gap != c.gap || answer.Complete == gap || slices.Contains(answer.Warnings, unopened) != c.warn || slices.Contains(answer.Matches, nettest.Name("Bread")) != c.made {
			t.Errorf("%s: matches %v, errors %v, warnings %q", name, answer.Matches, answer.Errors, answer.Warnings)
		}
	}
}
