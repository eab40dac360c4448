package report_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

// model is a bill of materials whose parts use only parts of higher numbers.
type model struct {
	uses  [][]use
	value []*big.Rat
}

type use struct {
	part     int
	quantity *big.Rat
}

func randomModel(random *rand.Rand) (m model, turtle string) {
	parts := 2 + random.IntN(11)
	m = model{make([][]use, parts), make([]*big.Rat, parts)}
	var lines []string
	for whole := range parts {
		for range random.IntN(4) + max(1-whole, 0) {
			if whole < parts-1 {
				u := use{whole + 1 + random.IntN(parts-whole-1), big.NewRat(random.Int64N(3000), 100)}
				m.uses[whole], lines = append(m.uses[whole], u), append(lines, fmt.Sprintf("P%d P%d %s", whole, u.part, u.quantity.FloatString(2)))
			}
		}
		if random.IntN(3) > 0 {
			m.value[whole] = big.NewRat(random.Int64N(2000)-100, 1000)
			turtle += fmt.Sprintf(":P%d :mass %s .\n", whole, m.value[whole].FloatString(3))
		}
	}
	return m, turtle + bill(lines...)
}

// eachRoute visits the end of every route, for as long as visit says to go on.
func (m model) eachRoute(part, level int, product *big.Rat, visit func(part, level int, product *big.Rat) bool) {
	if visit(part, level, product) {
		for _, u := range m.uses[part] {
			m.eachRoute(u.part, level+1, new(big.Rat).Mul(product, u.quantity), visit)
		}
	}
}

func partName(part int) rdf.Term { return nettest.Name(fmt.Sprint("P", part)) }

func sameNumber(t *testing.T, what, got string, want *big.Rat) {
	t.Helper()
	if number, ok := new(big.Rat).SetString(got); !ok || number.Cmp(want) != 0 {
		t.Errorf("%s: got %s, want %s", what, got, want.FloatString(30))
	}
}

func TestTotalsAndSumsEqualACountOverAllRoutes(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 17))
			m, turtle := randomModel(random)
			servers := 1 + int(seed%5)
			data, options := nettest.Deal(nettest.Turtle(t, turtle), servers), nettest.Options{}
			home := func(node rdf.Term) string { return nettest.ServerName(nettest.Home(node, servers)) }
			if seed%2 == 1 { // partners, with any triple on any of them
				data, options.Partners, home = nettest.Scatter(nettest.Turtle(t, turtle), servers, random), nettest.Mesh(servers), nil
			}
			entry := nettest.Start(t, data, options)[nettest.ServerName(random.IntN(servers))]
			m.checkRows(t, ask(t, entry, "trace", string(partName(0))), home)
			for _, includesInputs := range []bool{false, true} {
				m.checkSum(t, ask(t, entry, "trace", string(partName(0)), "sum=mass", fmt.Sprint("sum-includes-inputs=", includesInputs)), includesInputs)
			}
		})
	}
}

func (m model) checkRows(t *testing.T, got answer, home func(rdf.Term) string) {
	totals, levels, via := map[int]*big.Rat{}, map[int]int{}, map[int][]rdf.Term{}
	m.eachRoute(0, 0, big.NewRat(1, 1), func(part, level int, product *big.Rat) bool {
		if totals[part] == nil {
			totals[part], levels[part] = new(big.Rat), level
			for _, u := range m.uses[part] {
				via[u.part] = slices.Compact(append(via[u.part], partName(part)))
			}
		}
		totals[part].Add(totals[part], product)
		levels[part] = min(levels[part], level)
		return true
	})
	if !got.Complete || len(got.Rows) != len(totals) {
		t.Fatalf("got %v, %v; want %d rows", got.labels(), got.Errors, len(totals))
	}
	for part, total := range totals {
		row := got.row(t, fmt.Sprint("P", part))
		sameNumber(t, row.Label, spell(row.Total), total)
		equal(t, "level of "+row.Label, row.Level, fmt.Sprint(levels[part]))
		if home != nil {
			equal(t, "server of "+row.Label, row.Server, home(row.Node))
		}
		nettest.Same(t, "via of "+row.Label, row.Via, via[part])
	}
}

func (m model) checkSum(t *testing.T, got answer, includesInputs bool) {
	sum, anyCounted := new(big.Rat), false
	var unknown []rdf.Term
	m.eachRoute(0, 0, big.NewRat(1, 1), func(part, _ int, product *big.Rat) bool {
		if m.value[part] != nil {
			sum, anyCounted = sum.Add(sum, new(big.Rat).Mul(product, m.value[part])), true
		} else if len(m.uses[part]) == 0 && !slices.Contains(unknown, partName(part)) {
			unknown = append(unknown, partName(part))
		}
		return m.value[part] == nil || !includesInputs
	})
	if anyCounted {
		sameNumber(t, "sum", spell(got.Sum.Value), sum)
	} else {
		equal(t, "sum of nothing", spell(got.Sum.Value), "null")
	}
	nettest.Same(t, "unknown", got.Sum.Unknown, unknown)
	equal(t, "called partial", strings.HasPrefix(got.Sum.Title, "partial"), fmt.Sprint(len(unknown) > 0))
}

func TestTwoToTheFortyRoutesAreNotWalkedOneByOne(t *testing.T) {
	lines := []string{"Top L0_0 1", "Top L0_1 1", "L39_0 Grain 1", "L39_1 Grain 1"}
	for level := range 39 {
		for pair := range 4 {
			lines = append(lines, fmt.Sprintf("L%d_%d L%d_%d 1", level, pair/2, level+1, pair%2))
		}
	}
	server := nettest.Start(t, nettest.Deal(nettest.Turtle(t, bill(lines...)+":Grain :mass 0.1 ."), 3), nettest.Options{})["s0"]
	got := ask(t, server, "trace", "Top", "sum=mass")
	equal(t, "total", spell(got.row(t, "Grain").Total), fmt.Sprint(1<<40))
	equal(t, "sum", spell(got.Sum.Value), "109951162777.6")
	_, tree := get(t, server, "trace", "Top", "format=tree")
	if lines := strings.Count(tree, "\n"); lines > 200 {
		t.Errorf("the tree has %d lines", lines)
	}
}

const packing = `:A trace:contains :E . :E a trace:Event ; trace:contains :X ; trace:uses [ trace:item :X ; trace:quantity 5 ] . `

func TestEachCauseOfAnUnknownTotalIsShown(t *testing.T) {
	const known = "A Fine 2"
	for name, test := range map[string]struct{ turtle, reason string }{
		"no quantity":         {bill(known, "A B", "B X 3"), "a quantity is missing (of B in A)"},
		"on one route of two": {bill(known, "A X 1", "A B 1", "B X"), "a quantity is missing (of X in B)"},
		"a word":              {bill(known, `A X "some"`), "a quantity is not one number (of X in A)"},
		"a vast exponent":     {bill(known, `A X 1e999999999`), "a quantity is not one number"},
		"two quantities":      {bill(known, `A X 1,2`), "a quantity is not one number"},
		"units":               {bill(known, "A X 1 kg", "A B 1", "B X 1 m"), "the units differ (X is in kg and in m)"},
		"a unit and none":     {bill(known, "A X 1 kg", "A X 1"), "the units differ (X is in kg and in pieces)"},
		"a cycle":             {bill(known, "A B 1", "B B 1", "B X 1"), "a cycle (through B)"},
		"a hidden stretch":    {bill(known, "A Secret 1", "Secret X 1") + ":Secret nodeOntology:private true .", "a private stretch (below A, on server a)"},
		"a transformation": {
			bill(known) + `:A trace:madeFrom :E . :E a trace:Event ; trace:madeFrom :X ; trace:uses [ trace:item :X ; trace:quantity 5 ] .`,
			"a transformation event does not say what each output took (A is an output)",
		},
		"the events of one transformation": {
			bill(known) + `:A trace:madeFrom :E . :E a trace:Event ; trace:madeFrom :X, :T . :T a trace:Event ; trace:madeFrom :E .`,
			"a transformation event",
		},
		"packed, and seen packed": {bill(known) + packing + strings.ReplaceAll(packing, ":E ", ":F "), "several events pack it"},
	} {
		t.Run(name, func(t *testing.T) {
			server := start(t, test.turtle+":X :mass 1 . :Fine :mass 3 .")
			got := ask(t, server, "trace", "A", "sum=mass")
			equal(t, "total", spell(got.row(t, "X").Total), "null")
			holds(t, got.row(t, "X").Reason, test.reason)
			equal(t, "the other total", spell(got.row(t, "Fine").Total), "2")
			equal(t, "sum", spell(got.Sum.Value), "6")
			equal(t, "X is uncounted", slices.Contains(got.Sum.Unknown, nettest.Name("X")), "true")
			for _, format := range []string{"tree", "csv"} {
				_, text := get(t, server, "trace", "A", "sum=mass", "format="+format)
				holds(t, text, test.reason, "partial sum of mass")
			}
		})
	}
}

func TestAFailedServerLeavesNoTotalButTheStarts(t *testing.T) {
	network := furniture(t)
	network["bolts"].Stop()
	got := ask(t, network["shop"], "trace", "Table", "sum=mass")
	equal(t, "complete", got.Complete, "false")
	// A screw could hold a leg, for all that this server knows.
	for _, name := range []string{"Leg", "Screw"} {
		equal(t, name, spell(got.row(t, name).Total), "null")
		holds(t, got.row(t, name).Reason, "no whole answer from server bolts")
	}
	nettest.Same(t, "unknown", got.Sum.Unknown, []string{"Leg", "Screw"})
	equal(t, "notes", got.row(t, "Screw").Notes[0], "cut short here: no whole answer from server bolts")
}

func TestWhatKeepsATotalKnown(t *testing.T) {
	for name, test := range map[string]struct{ turtle, total string }{
		"a packing event":       {packing, "5 "},
		"spellings of one unit": {bill("A X 1 kg", "A X 0.1 KGM", "A B 2", "B X 0.1 kg"), "1.3 kg"},
		"pieces":                {bill("A X 1 pcs", "A X 2"), "3 pcs"},
		"none":                  {bill("A X 0"), "0 "},
	} {
		x := ask(t, start(t, test.turtle), "trace", "A").row(t, "X")
		equal(t, name, spell(x.Total)+" "+x.Unit, test.total)
	}
}

func TestASumListsWhatMayHaveMoreInputs(t *testing.T) {
	server := start(t, bill("A Bought 1", "A Mix 1", "Mix Secret 1", "A Raw 1", "A Twice 1")+`:Secret nodeOntology:private true .
		:Bought trace:inputsUnknown true ; :mass 1 . :Mix :mass 2 . :Raw :mass 4 . :Twice :mass 8, 9 .`)
	got := ask(t, server, "trace", "A", "sum=mass")
	equal(t, "sum", spell(got.Sum.Value), "7")
	nettest.Same(t, "unknown", got.Sum.Unknown, []string{"Bought", "Mix", "Twice"})
	equal(t, "notes", [][]string{got.row(t, "Bought").Notes, got.row(t, "Mix").Notes}, "[[its inputs are not known] [some of its inputs are private]]")
	nettest.Same(t, "unknown", ask(t, server, "trace", "A", "sum=mass", "sum-includes-inputs").Sum.Unknown, []string{"Twice"})
}

func TestACutBelowAValueThatIncludesItsInputsCostsTheSumNothing(t *testing.T) {
	server := start(t, bill("A B 2", "B C 3", "C D 4")+":B :footprint 5 .")
	got := ask(t, server, "trace", "A", "ttl=1", "sum=footprint", "sum-includes-inputs")
	equal(t, "rows", got.labels(), "[A B]")
	equal(t, "sum, unknown, complete", []any{spell(got.Sum.Value), got.Sum.Unknown, got.Complete}, "[10 [] false]")
}
