package report_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

func TestATableTakes24Screws(t *testing.T) {
	_, tree := get(t, furniture(t)["shop"], "trace", "Oak table", "show=origin", "sum=mass", "format=tree")
	equal(t, "tree", tree, `Oak table (Table)  [shop]  share: 10
├── 4 × Leg  total 4  origin: Poland  share: 6
│   └── 4 × Screw  [bolts]  total 24
│       └── 0.04 kg × Wire  total 0.96 kg  origin: Sweden  share: 0.96
└── 8 × Screw  (see above)

sum of mass: 16.96
  counted only by their inputs, having no value of their own: 1 thing
4 things, complete
`)
}

func TestARecallOfSeveralThings(t *testing.T) {
	got := ask(t, furniture(t)["bolts"], "recall", "Wire", "thing=Leg", "thing=:Leg")
	var rows []string
	for _, row := range got.Rows {
		rows = append(rows, fmt.Sprint(row.Label, " ", row.Level, " ", row.Server, " ", len(row.Via)))
	}
	equal(t, "rows", strings.Join(rows, "; "), "Wire 0 bolts 0; Leg 0 shop 1; Oak table 1 shop 2; Screw 1 bolts 1")
}

func TestEventsAreNoRowsAndGiveDatesPlacesAndParties(t *testing.T) {
	server := start(t, `@prefix epcis: <https://ref.gs1.org/epcis/> .
		:Jar trace:madeFrom :Cooking ; trace:event :Cooking, :Shipping ; trace:product :Jam ; trace:receiver :Canteen . :Jam rdfs:label "Jam" .
		:Cooking a trace:Event ; trace:madeFrom :Berries ; epcis:eventTime "2026-03-02T01:00:00+09:00"^^xsd:dateTime ; epcis:readPoint :Pot .
		:Shipping epcis:eventTime "2026-03-01T20:00:00Z"^^xsd:dateTime ; epcis:readPoint :Door ; epcis:bizLocation :Depot ;
			trace:sender :Cook ; trace:receiver :Shop . :Shop rdfs:label "Laden"@de, "The shop"@en .`)
	got := ask(t, server, "recall", "Berries")
	equal(t, "rows", got.labels(), "[Berries Jam, Jar]")
	jar := got.row(t, "Jar")
	equal(t, "level, via", []any{jar.Level, jar.Via}, fmt.Sprint([]any{1, []rdf.Term{nettest.Name("Berries")}}))
	equal(t, "times", jar.First+" "+jar.Last, "2026-03-02T01:00:00+09:00 2026-03-01T20:00:00Z")
	equal(t, "places and parties", [][]string{jar.Places, jar.Senders, jar.Receivers}, "[[Depot Pot] [Cook] [Canteen The shop]]")
}

// TestRowsAndColumnsAreTheMatchesOfTheirPaths holds any step and any column to the naive evaluator.
func TestRowsAndColumnsAreTheMatchesOfTheirPaths(t *testing.T) {
	checked := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 23))
		graph, servers := nettest.RandomGraph(random, 8), 1+int(seed%3)
		entry := nettest.Start(t, nettest.Deal(graph, servers), nettest.Options{})["s0"]
		for range 5 {
			first := graph[random.IntN(len(graph))].S
			along, column := nettest.RandomExpression(random, nettest.AllOperators), nettest.RandomExpression(random, nettest.AllOperators)
			for kind, step := range map[string]string{"trace": along.String(), "recall": "^{" + along.String() + "}"} {
				if response, _ := get(t, entry, kind, string(first), "along="+along.String()); response.StatusCode == 400 && kind == "recall" {
					continue // & and ^ cannot be taken backward
				}
				what := fmt.Sprintf("seed %d: %s %s along %s show %s", seed, kind, first, along, column)
				got := ask(t, entry, kind, string(first), "along="+along.String(), "show=a,"+column.String())
				var nodes []rdf.Term
				for _, row := range got.Rows {
					var want []string
					for _, match := range nettest.Evaluate(graph, row.Node, column, 100).Matches {
						want = append(want, match.LocalName())
					}
					slices.Sort(want)
					nodes, checked = append(nodes, row.Node), checked+len(want)
					nettest.Same(t, what+" of "+row.Label, slices.Compact(row.Values[column.String()]), slices.Compact(want))
				}
				nettest.Same(t, what, nodes, entry.Ask(t, string(first)+"/{"+step+"}*").Matches)
			}
		}
	}
	if checked < 500 {
		t.Errorf("only %d values were checked", checked)
	}
}

func TestAPrivateThingsValuesAreNotThoseOfTheThingAboveIt(t *testing.T) {
	server := start(t, bill("A Secret", "Secret X")+`:Secret nodeOntology:private true ; :by :Rival ; trace:receiver :Rival .
		:A :by :Us . :X :by :Broker . :Broker nodeOntology:private true ; :in :Peru .`)
	got := ask(t, server, "trace", "A", "show=by,by/in")
	equal(t, "A", []any{got.row(t, "A").Values, got.row(t, "A").Receivers}, "[map[by:[Us] by/in:[]] []]")
	equal(t, "X", got.row(t, "X").Values, "map[by:[] by/in:[Peru]]")
	for _, format := range []string{"json", "tree", "csv"} {
		if _, text := get(t, server, "trace", "A", "show=by,by/in", "format="+format); strings.Contains(text, "Secret") || strings.Contains(text, "Broker") {
			t.Errorf("a private name is in:\n%s", text)
		}
	}
	response, _ := get(t, server, "trace", "Secret")
	equal(t, "the status for a private thing", response.StatusCode, "404")
}

func TestARefusalKeepsTheRowsAndSaysWhatIsMissing(t *testing.T) {
	network := startAll(t, map[string]string{
		"shop":   bill("A B 2") + `:B :origin "Peru" ; :by :Firm ; trace:event :Sale .` + pointing("closed", "Sale", "Firm"),
		"closed": `:Firm :country "Chile" . :Sale trace:receiver :Someone .`,
	}, nettest.Options{Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
		if name == "closed" {
			config.Access = &access.Policy{Callers: map[string]access.Caller{}}
		}
	}})
	got := ask(t, network["shop"], "trace", "A", "show=origin")
	equal(t, "unasked for", []any{got.Complete, spell(got.row(t, "B").Total), got.row(t, "B").Values}, "[true 2 map[origin:[Peru]]]")
	holds(t, strings.Join(got.Warnings, "\n"), "dates and places are missing: server closed", "receivers are missing")

	got = ask(t, network["shop"], "trace", "A", "show=by/country")
	equal(t, "asked for", []any{got.Complete, got.labels(), spell(got.row(t, "B").Total)}, "[false [A B] 2]")
	holds(t, fmt.Sprint(got.Errors), "denied", "by/country may be missing")
}

func TestRequestsGrowWithDepthAndNotWithRows(t *testing.T) {
	requests := func(rows int) int {
		entry := nettest.Start(t, threeTiers(rows), nettest.Options{})["s0"]
		got := ask(t, entry, "trace", "P0", threeColumns)
		equal(t, "rows", len(got.Rows), fmt.Sprint(rows))
		equal(t, "values", len(got.Rows[rows-1].Values["suppliedBy/country"]), "1")
		return got.Stats.PeerRequests
	}
	if few, many := requests(200), requests(2000); many > 2*few+10 {
		t.Errorf("%d requests for 200 rows, and %d for 2,000", few, many)
	}
}

func TestAColumnThatLeadsEverywhereIsCutAndSaysSo(t *testing.T) {
	var lines []string
	for i := range 90 {
		lines = append(lines, fmt.Sprintf("P%d P%d", i, i+1))
	}
	server := startAll(t, map[string]string{"a": bill(lines...)}, nettest.Options{
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) { config.Engine.Limits.States = 3000 },
	})["a"]
	got := ask(t, server, "trace", "P0", "show=trace:madeFrom*")
	holds(t, fmt.Sprint(got.Complete, got.Errors), "false", "trace:madeFrom* takes more than 3000 steps")
}

func TestAnEmptyReportSaysWhatMayBeWrong(t *testing.T) {
	server := start(t, `:A :hasPart :B ; :origin "Peru" .`)
	holds(t, fmt.Sprint(ask(t, server, "recall", "B").Warnings), "server a has no edge along trace:madeFrom|trace:contains")
	holds(t, fmt.Sprint(ask(t, server, "trace", "A", "along=hasPart", "show=orign").Warnings), "no thing has a value for orign", "did you mean minecraft:origin?")
}

func TestAProductStandsForItsLots(t *testing.T) {
	network := startAll(t, map[string]string{
		"farm": bill("Box L1", "L1 Berries") + `:L1 trace:product :Jam . :Jam rdfs:label "Berry jam" .`,
		"shop": bill("Cake L2") + `:L2 trace:product :Jam . :Other trace:product :Honey .`,
	}, nettest.Options{Partners: nettest.Ties{"farm": {"shop"}, "shop": {"farm"}}})
	got := ask(t, network["farm"], "recall", "Berry jam")
	equal(t, "rows", strings.Join(got.labels(), "; "), "Berry jam; Berry jam, L1; Berry jam, L2; Box; Cake")
	equal(t, "warnings", got.Warnings, "[a product was named, so this is the recall of its 2 lots]")
	holds(t, fmt.Sprint(ask(t, network["farm"], "trace", "Berry jam").Warnings), "Berry jam is a product", "trace one of them: L1, L2")
}
