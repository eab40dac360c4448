package grants_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
)

const (
	// rival has a grant at every firm, and nothing that the buyer gets may turn on its view.
	rival = "rival"

	eventTime rdf.Term = "<https://ref.gs1.org/epcis/eventTime>"
)

var (
	allSteps = []string{"p", "q", "r", "^p", "^q", "^r"}
	// facts fill the columns of a report.
	facts = []string{string(rdf.Label), string(rdf.InEvent), string(eventTime), string(rdf.Receiver)}
)

// rule is one grant.
type rule struct {
	anchor rdf.Term
	from   *nettest.Expression
	steps  []string
}

// view works out what a grant shows straight from the definition.
func (r rule) view(triples []rdf.Triple) (starts []rdf.Term, edges []rdf.Triple) {
	starts = slices.DeleteFunc(nettest.Evaluate(triples, r.anchor, r.from, 1000).Matches, func(node rdf.Term) bool {
		return !slices.ContainsFunc(triples, func(t rdf.Triple) bool { return t.S == node || t.O == node })
	})
	for nodes := slices.Clone(starts); len(nodes) > 0; nodes = nodes[1:] {
		for _, t := range triples {
			if t.S != nodes[0] && t.O != nodes[0] || slices.Contains(edges, t) {
				continue
			}
			step := string(t.P)
			if strings.HasPrefix(t.P.Value(), nettest.Namespace) {
				step = t.P.LocalName()
			}
			if t.S == nodes[0] && slices.Contains(r.steps, step) || t.O == nodes[0] && slices.Contains(r.steps, "^"+step) {
				edges, nodes = append(edges, t), append(nodes, t.S, t.O)
			}
		}
	}
	slices.SortFunc(edges, rdf.Triple.Compare)
	return starts, edges
}

// world is a random network under grants. The buyer asks its first firm.
type world struct {
	data  nettest.Data
	rules map[string]map[string]rule // by firm and caller
	ties  nettest.Ties
	nodes int
	// isPlain is set where the naive evaluator on the merged views has the answer: but for
	// the rival's, a firm's grants are alike and all have the same steps, all firms are partners, and nothing is private.
	isPlain bool
}

var entryFirm = nettest.ServerName(0)

func (w world) firms() []string { return slices.Sorted(maps.Keys(w.data)) }

func randomWorld(seed uint64, random *rand.Rand) world {
	servers := 1 + int(seed%4)
	w := world{data: nettest.Data{}, rules: map[string]map[string]rule{}, ties: nettest.Mesh(servers), nodes: 5 + random.IntN(8), isPlain: seed%3 != 0}
	if !w.isPlain {
		w.ties = nettest.Tree(servers, random)
	}
	graph := slices.Concat(nettest.RandomGraph(random, w.nodes), nettest.RandomGraph(random, w.nodes))
	slices.SortFunc(graph, rdf.Triple.Compare)
	for server := range servers {
		firm := nettest.ServerName(server)
		for i := range 4 {
			w.data[firm] = append(w.data[firm], history(nettest.RandomNode(random, w.nodes), fmt.Sprint(firm, "e", i), random)...)
		}
	}
	for _, triple := range slices.Compact(graph) {
		firm := nettest.ServerName(random.IntN(servers))
		w.data[firm] = append(w.data[firm], triple)
	}
	common := randomSteps(random)
	for _, firm := range w.firms() {
		alike := w.randomRule(firm, common, random)
		w.rules[firm] = map[string]rule{rival: w.randomRule(firm, slices.Concat(allSteps, facts), random)}
		for _, caller := range append(slices.Clip(w.ties[firm]), buyer) {
			if w.rules[firm][caller] = alike; !w.isPlain {
				w.rules[firm][caller] = w.randomRule(firm, randomSteps(random), random)
			}
		}
		if !w.isPlain && random.IntN(2) == 0 {
			w.data[firm] = append(w.data[firm], rdf.Triple{S: nettest.RandomNode(random, w.nodes), P: rdf.Private, O: rdf.True})
		}
	}
	return w
}

// history gives a thing a label, and an event with a time and a receiver.
func history(thing rdf.Term, name string, random *rand.Rand) []rdf.Triple {
	event, day := nettest.Name(name), fmt.Sprintf("2026-03-%02dT08:00:00Z", 1+random.IntN(28))
	return []rdf.Triple{
		{S: thing, P: rdf.Label, O: rdf.Text("Lot " + name)}, {S: thing, P: rdf.InEvent, O: event},
		{S: event, P: eventTime, O: rdf.Typed(day, "<"+rdf.NamespaceXSD+"dateTime>")}, {S: event, P: rdf.Receiver, O: nettest.Name("Shop_" + name)},
	}
}

func randomSteps(random *rand.Rand) []string {
	steps := slices.DeleteFunc(slices.Clone(allSteps), func(step string) bool { return step != "p" && random.IntN(len(step)+2) > 1 })
	return append(steps, facts[:random.IntN(8)/2+1]...)
}

// randomRule looks for one whose view is neither empty nor all.
func (w world) randomRule(firm string, steps []string, random *rand.Rand) (r rule) {
	for range 20 {
		r = rule{nettest.RandomNode(random, w.nodes), nettest.RandomExpression(random, nettest.AllOperators), steps}
		if starts, edges := r.view(w.data[firm]); len(starts) > 0 && len(edges) > 1 && len(edges) < len(w.data[firm]) {
			break
		}
	}
	return r
}

// views spells all that a firm would show of some triples to the buyer and to its partners.
func (w world) views(firm string, triples []rdf.Triple) string {
	views := map[string]string{}
	for caller, r := range w.rules[firm] {
		if caller != rival {
			views[caller] = fmt.Sprint(r.view(triples))
		}
	}
	return fmt.Sprint(views)
}

// altered removes and adds triples at random. Unless it may change anything, it keeps only changes that leave those views as they were.
func (w world) altered(random *rand.Rand, anything bool) (data nettest.Data, changes int) {
	data = maps.Clone(w.data)
	node := func() rdf.Term {
		names := []rdf.Term{nettest.RandomNode(random, w.nodes), nettest.Name(fmt.Sprint("Secret", random.IntN(3))), "<urn:secret:x>"}
		return names[random.IntN(len(names))]
	}
	for _, firm := range w.firms() {
		before := w.views(firm, data[firm])
		for i := range 30 {
			triples := slices.Clone(data[firm])
			switch at := random.IntN(len(triples) + 1); {
			case random.IntN(3) == 0 && at < len(triples) && (anything || triples[at].P != rdf.Private):
				triples = slices.Delete(triples, at, at+1)
			case random.IntN(12) == 0:
				triples = append(triples, sketch.Triples("Secret0 private true; secretPredicate private true")[random.IntN(2)])
			case random.IntN(6) == 0:
				triples = append(triples, history(node(), fmt.Sprint("Secret_", firm, i), random)...)
			default:
				predicate := []rdf.Term{nettest.Name("p"), nettest.Name("q"), nettest.Name("r"), nettest.Name("secretPredicate"), rdf.Label}[random.IntN(5)]
				added := rdf.Triple{S: node(), P: predicate, O: node()}
				if random.IntN(4) == 0 {
					added.O = sketch.Name([]string{`"n1"`, "2", `"Secret"`}[random.IntN(3)])
				}
				triples = append(triples, added)
			}
			if anything || w.views(firm, triples) == before {
				data[firm] = triples
				changes++
			}
		}
	}
	return data, changes
}

// start runs the world's firms and grants, on some data.
func (w world) start(t *testing.T, data nettest.Data, open sourcetest.Opener) nettest.Network {
	files := map[string]callers{}
	for firm, rules := range w.rules {
		files[firm] = callers{}
		for caller, r := range rules {
			files[firm][caller] = grant(fmt.Sprintf("%s/%s", r.anchor, r.from), `"`+strings.Join(r.steps, `", "`)+`"`)
		}
	}
	return nettest.Start(t, data, admitting(t, files, nettest.Options{Partners: w.ties, Source: open}))
}

func rewrite(t *testing.T, network nettest.Network, data nettest.Data) {
	for firm, triples := range data {
		rewriteSource(t, network[firm].Node.Config.Data, triples, rdf.Prefixes{"secret": "urn:secret:"})
	}
}

// awaitLists waits until each server holds the names that its partners would tell it now.
func awaitLists(t *testing.T, network nettest.Network) {
	for firm, server := range network {
		nettest.Eventually(t, firm+" has its partners' lists", func() bool {
			for _, partner := range server.Node.Partners.PartnerSet(t.Context(), nil).Partners {
				guard := network[partner.Name()].Node.Guard
				told, err := guard.NamesFor(t.Context(), guard.Access().Named(firm))
				if err != nil || !slices.Equal(told.Sorted(), partner.List.Sorted()) || told.Withholds != partner.List.Withholds {
					return false
				}
			}
			return true
		})
	}
}
