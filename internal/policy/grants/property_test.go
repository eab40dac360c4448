package grants_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/testenv"
	"pets/internal/walk/result"
)

var allSteps = []string{"p", "q", "r", "^p", "^q", "^r"}

// firm is one server's data, and the grant that it gives to all who call it.
type firm struct {
	triples []rdf.Triple
	anchor  rdf.Term
	from    *nettest.Expression
	steps   []string
}

// view works out the firm's view straight from the definition.
func (f firm) view() (starts []rdf.Term, edges []rdf.Triple) {
	starts = slices.DeleteFunc(nettest.Evaluate(f.triples, f.anchor, f.from, 1000).Matches, func(node rdf.Term) bool {
		return !slices.ContainsFunc(f.triples, func(t rdf.Triple) bool { return t.S == node || t.O == node })
	})
	for nodes := slices.Clone(starts); len(nodes) > 0; nodes = nodes[1:] {
		for _, t := range f.triples {
			step := t.P.LocalName()
			isNew := !slices.Contains(edges, t)
			if isNew && (t.S == nodes[0] && slices.Contains(f.steps, step) || t.O == nodes[0] && slices.Contains(f.steps, "^"+step)) {
				edges, nodes = append(edges, t), append(nodes, t.S, t.O)
			}
		}
	}
	slices.SortFunc(edges, rdf.Triple.Compare)
	return starts, edges
}

// world is a random network under grants.
type world struct {
	firms map[string]firm
	ties  nettest.Ties
	nodes int
	// isPlain is set where the naive evaluator on the merged views has the answer:
	// all grants have the same steps, all firms are partners, and nothing is private.
	isPlain bool
}

func randomWorld(seed uint64, random *rand.Rand) world {
	servers := 1 + int(seed%4)
	w := world{firms: map[string]firm{}, ties: nettest.Mesh(servers), nodes: 5 + random.IntN(8), isPlain: seed%3 != 0}
	if !w.isPlain {
		w.ties = nettest.Tree(servers, random)
	}
	var steps []string
	for server := range servers {
		if steps == nil || !w.isPlain {
			steps = slices.DeleteFunc(slices.Clone(allSteps), func(step string) bool { return step != "p" && random.IntN(len(step)+2) > 1 })
		}
		w.firms[nettest.ServerName(server)] = firm{
			anchor: nettest.Name("Customer"), steps: steps, from: nettest.RandomExpression(random, nettest.AllOperators),
		}
	}
	graph := slices.Concat(nettest.RandomGraph(random, w.nodes), nettest.RandomGraph(random, w.nodes))
	slices.SortFunc(graph, rdf.Triple.Compare)
	for _, triple := range slices.Compact(graph) {
		w.add(nettest.ServerName(random.IntN(servers)), triple)
	}
	for _, name := range slices.Sorted(maps.Keys(w.firms)) {
		f := w.firms[name]
		for range 20 { // a view should be neither empty nor all
			f.anchor = nettest.RandomNode(random, w.nodes)
			if starts, edges := f.view(); len(starts) > 0 && len(edges) > 1 && len(edges) < len(f.triples) {
				break
			}
			f.from = nettest.RandomExpression(random, nettest.AllOperators)
		}
		if w.firms[name] = f; !w.isPlain && random.IntN(2) == 0 {
			w.add(name, rdf.Triple{S: nettest.RandomNode(random, w.nodes), P: rdf.Private, O: rdf.True})
		}
	}
	return w
}

func (w world) add(name string, triple rdf.Triple) {
	f := w.firms[name]
	f.triples = append(slices.Clip(f.triples), triple)
	w.firms[name] = f
}

// altered removes and adds triples at random, and keeps each change that leaves the views as they were.
func (w world) altered(random *rand.Rand) (other world, changes int) {
	other = w
	other.firms = maps.Clone(w.firms)
	node := func() rdf.Term {
		names := []rdf.Term{nettest.RandomNode(random, w.nodes), nettest.Name(fmt.Sprint("Secret", random.IntN(3))), "<urn:secret:x>"}
		return names[random.IntN(len(names))]
	}
	for _, name := range slices.Sorted(maps.Keys(w.firms)) {
		before := fmt.Sprint(w.firms[name].view())
		for range 40 {
			f := other.firms[name]
			switch at := random.IntN(len(f.triples) + 1); {
			case random.IntN(3) == 0 && at < len(f.triples) && f.triples[at].P != rdf.Private:
				f.triples = slices.Delete(slices.Clone(f.triples), at, at+1)
			case random.IntN(12) == 0:
				f.triples = append(slices.Clip(f.triples), sketch.Triples("Secret0 private true; secretPredicate private true")[random.IntN(2)])
			default:
				predicate := []rdf.Term{nettest.Name("p"), nettest.Name("q"), nettest.Name("r"), nettest.Name("secretPredicate"), rdf.Label}[random.IntN(5)]
				added := rdf.Triple{S: node(), P: predicate, O: node()}
				if random.IntN(4) == 0 {
					added.O = sketch.Name([]string{`"n1"`, "2", `"Secret"`}[random.IntN(3)])
				}
				f.triples = append(slices.Clip(f.triples), added)
			}
			if fmt.Sprint(f.view()) == before {
				other.firms[name] = f
				changes++
			}
		}
	}
	return other, changes
}

func (w world) start(t *testing.T, prefixes rdf.Prefixes) (entry *nettest.Server) {
	data, files := nettest.Data{}, map[string]callers{}
	for name, f := range w.firms {
		data[name], files[name] = f.triples, callers{}
		for _, caller := range append(slices.Clip(w.ties[name]), buyer) {
			files[name][caller] = grant(fmt.Sprintf("%s/%s", f.anchor, f.from), strings.Join(f.steps, ", "))
		}
	}
	open := func(_ testing.TB, triples []rdf.Triple) source.Source { return memory.New(triples, prefixes) }
	return nettest.Start(t, data, admitting(t, files, nettest.Options{Partners: w.ties, Source: open}))[nettest.ServerName(0)]
}

// seen returns the merged views, as a walk from a start finds them.
func (w world) seen(start rdf.Term) (merged []rdf.Triple) {
	starts, edges := w.firms[nettest.ServerName(0)].view()
	if !slices.Contains(starts, start) && !slices.ContainsFunc(edges, func(t rdf.Triple) bool { return t.S == start || t.O == start }) {
		return nil
	}
	for _, f := range w.firms {
		_, edges := f.view()
		merged = append(merged, edges...)
	}
	return merged
}

// lacks reports whether a query has a step or a filter that the first grant has not, and whether it has a wildcard.
func (w world) lacks(t *testing.T, text string) (lacks, wild bool) {
	path := sketch.Path(t, text)
	steps := slices.Clone(path.Steps[1:])
	for _, test := range path.Tests {
		steps = append(steps, test.Step)
	}
	for _, step := range steps {
		if wild = wild || step.Negated; !step.Negated {
			name := map[bool]string{true: "^"}[step.Backward] + step.Predicates[0].LocalName()
			lacks = lacks || !slices.Contains(w.firms[nettest.ServerName(0)].steps, name)
		}
	}
	return lacks, wild
}

// check reports whether the answer could be held to the naive one, and had edges.
func (w world) check(t *testing.T, entry *nettest.Server, start rdf.Term, expression *nettest.Expression) bool {
	text := fmt.Sprintf("%s/%s", start, expression)
	answer, seen := entry.Ask(t, text, "token="+buyer), w.seen(start)
	for _, edge := range answer.Triples() {
		if edge.P != rdf.HiddenPath && !slices.Contains(seen, edge) {
			t.Errorf("%s gives %v, which is in no view", text, edge)
		}
	}
	lacks, wild := w.lacks(t, text)
	denied := slices.ContainsFunc(answer.Errors, func(p nettest.Error) bool {
		return p.Kind == result.ProblemDenied && p.Node == "" && p.Server == nettest.ServerName(0) && strings.HasSuffix(p.Message, "is not granted")
	})
	if denied != lacks {
		t.Errorf("%s under the steps %v has the errors %v", text, w.firms[nettest.ServerName(0)].steps, answer.Errors)
	}
	if !w.isPlain || lacks || wild || warns(answer, "does not put a step to all") {
		return false
	}
	naive := nettest.Evaluate(seen, start, expression, 100)
	nettest.Same(t, text+": edges", answer.Triples(), naive.Edges)
	nettest.Same(t, text+": matches", answer.Matches, naive.Matches)
	nettest.Same(t, text+": ends", answer.Ends, naive.Ends)
	nettest.Same(t, text+": errors", answer.Errors, []string{})
	if got, want := verdict(t, entry, text, buyer), map[bool]string{true: "yes", false: "no"}[len(answer.Matches) > 0]; got != want {
		t.Errorf("%s: the verdict is %s, want %s", text, got, want)
	}
	return len(answer.Edges) > 0
}

func onlyIn(parts, others []string) []string {
	parts = slices.Clone(parts)
	for _, other := range others {
		if at := slices.Index(parts, other); at >= 0 {
			parts = slices.Delete(parts, at, at+1)
		}
	}
	return parts
}

func TestNothingOutsideAViewBearsOnWhatItsCallerGets(t *testing.T) {
	var changed, replies, compared int
	seeds := testenv.Seeds(24)
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 16))
			one := randomWorld(seed, random)
			other, changes := one.altered(random)
			witnesses := []*witness{newWitness(t, one.start(t, nil)), newWitness(t, other.start(t, rdf.Prefixes{"secret": "urn:secret:"}))}
			for round := range 24 {
				start, expression := nettest.RandomNode(random, one.nodes), nettest.RandomExpression(random, nettest.AllOperators)
				for lacks, _ := one.lacks(t, "S/"+expression.String()); lacks && round%4 != 0; lacks, _ = one.lacks(t, "S/"+expression.String()) {
					expression = nettest.RandomExpression(random, nettest.AllOperators)
				}
				if other.check(t, witnesses[1].server, start, expression) {
					compared++
				}
				if round == 3 {
					start = nettest.Name("Secret1")
				}
				for _, w := range witnesses {
					if round < 4 {
						w.ask(start, expression.String())
					} else if round == 4 {
						w.survey()
					}
				}
			}
			for asked, got := range witnesses[0].got {
				if again := witnesses[1].got[asked]; !slices.Equal(got, again) {
					t.Fatalf("%s gets %q, and with other data outside the view %q", asked, onlyIn(got, again), onlyIn(again, got))
				}
			}
			changed, replies = changed+changes, replies+len(witnesses[0].got)
		})
	}
	if t.Logf("%d changes, %d pairs of replies, %d answers with edges held to the naive one", changed, replies, compared); compared < 40*seeds/24 || changed < 500*seeds/24 {
		t.Error("too little was compared")
	}
}
