package store_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
)

// model is a store so simple that it is plainly right.
type model map[rdf.Triple]bool

func (m model) match(pattern rdf.Triple) []rdf.Triple {
	fitting := slices.DeleteFunc(slices.Collect(maps.Keys(m)), func(t rdf.Triple) bool { return !t.Fits(pattern) })
	slices.SortFunc(fitting, rdf.Triple.Compare)
	return fitting
}

func (m model) names(fragment string) []rdf.Term {
	found := map[rdf.Term]bool{}
	for t := range m {
		for _, term := range []rdf.Term{t.S, t.P, t.O} {
			if term.IsIRI() && strings.Contains(strings.ToLower(term.Value()), strings.ToLower(fragment)) {
				found[term] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func name(local string) rdf.Term { return rdf.IRI("http://example.org/" + local) }

// dice draws from few terms, so that patterns hit and triples repeat.
type dice struct {
	*rand.Rand
	nodes int
}

func newDice(seed uint64) dice {
	random := rand.New(rand.NewPCG(seed, 0))
	return dice{random, 2 + random.IntN(20)}
}

func (d dice) node() rdf.Term { return name(fmt.Sprint("Node", d.IntN(d.nodes))) }

// predicate overlaps with node, since one term may stand in every place.
func (d dice) predicate() rdf.Term { return name(fmt.Sprint("Node", d.IntN(4))) }

func (d dice) value() rdf.Term {
	if d.IntN(4) > 0 {
		return d.node()
	}
	return []rdf.Term{rdf.Text("*"), rdf.Text(""), rdf.Tagged("a\nb", "en"), rdf.True, rdf.Text(strings.Repeat("long", 9000))}[d.IntN(5)]
}

func (d dice) triple() rdf.Triple { return rdf.Triple{S: d.node(), P: d.predicate(), O: d.value()} }

func (d dice) triples(count int) []rdf.Triple {
	triples := make([]rdf.Triple, count)
	for i := range triples {
		triples[i] = d.triple()
	}
	return triples
}

// hubs gives two nodes so many edges, each way, that a reader searches them.
func (d dice) hubs() (triples []rdf.Triple) {
	for _, hub := range []rdf.Term{d.node(), d.node()} {
		for i := range 140 {
			spoke := name(fmt.Sprint("spoke", i))
			triples = append(triples, rdf.Triple{S: hub, P: d.predicate(), O: spoke}, rdf.Triple{S: spoke, P: d.predicate(), O: hub})
		}
	}
	return triples
}

func (d dice) pattern() rdf.Triple {
	pattern := d.triple()
	for _, place := range []*rdf.Term{&pattern.S, &pattern.P, &pattern.O} {
		if d.IntN(5) < 2 {
			*place = ""
		}
	}
	return pattern
}

// agree puts one random question of each kind to a source and to the model.
func agree(t *testing.T, d dice, data source.Snapshot, reader source.Reader, want model) {
	t.Helper()
	pattern := d.pattern()
	fitting := want.match(pattern)
	if got := mustMatch(t, data, pattern); !slices.Equal(got, fitting) {
		t.Fatalf("Match(%.200v) = %.200v, want %.200v", pattern, got, fitting)
	}
	if got, err := data.Match(t.Context(), pattern, 2); err != nil || len(got) != min(2, len(fitting)) {
		t.Fatalf("Match(%.200v) with limit 2 gave %d of %d triples, %v", pattern, len(got), len(fitting), err)
	}
	fragment := fmt.Sprint("nODE", d.IntN(3))
	got, err := data.Names(t.Context(), source.Search{Fragment: fragment, Limit: 100})
	if slices.Sort(got); err != nil || !slices.Equal(got, want.names(fragment)) {
		t.Fatalf("Names(%q) = %v, %v, want %v", fragment, got, err, want.names(fragment))
	}
	agreeOnArcs(t, d, reader, want)
	agreeOnNodes(t, data, want)
}

func agreeOnNodes(t *testing.T, data source.Snapshot, want model) {
	t.Helper()
	got, nodes := map[rdf.Term]bool{}, map[rdf.Term]bool{}
	for triple := range want {
		if nodes[triple.S] = true; triple.O.IsIRI() {
			nodes[triple.O] = true
		}
	}
	err := data.EachName(t.Context(), func(term rdf.Term) error {
		got[term] = true
		return nil
	})
	if err != nil || !maps.Equal(got, nodes) {
		t.Fatalf("EachName gave %v, %v, want %v", got, err, nodes)
	}
}

func agreeOnArcs(t *testing.T, d dice, reader source.Reader, want model) {
	t.Helper()
	frontier := source.Frontier{Backward: d.IntN(2) == 0}
	for _, term := range []rdf.Term{d.value(), name("absent"), d.value(), d.value()} {
		frontier.Nodes = append(frontier.Nodes, reader.ID(term))
		if got := reader.Term(reader.ID(term)); got != term {
			t.Fatalf("Term(ID(%.200s)) = %.200s", term, got)
		}
	}
	for _, i := range d.Perm(5)[:d.IntN(3)] {
		frontier.Predicates = append(frontier.Predicates, reader.ID(name(fmt.Sprint("Node", i))))
	}
	arcs, err := reader.Arcs(t.Context(), frontier, nil)
	if err != nil || !slices.IsSortedFunc(arcs, func(a, b source.Arc) int { return int(a.At - b.At) }) {
		t.Fatalf("Arcs(%v) = %v, %v", frontier, arcs, err)
	}
	got := map[source.Arc]int{}
	for _, arc := range arcs {
		got[arc]++
	}
	if wanted := want.arcs(reader, frontier); !maps.Equal(got, wanted) {
		t.Fatalf("Arcs(%v) = %v, want %v", frontier, got, wanted)
	}
}

func (m model) arcs(reader source.Reader, frontier source.Frontier) map[source.Arc]int {
	arcs := map[source.Arc]int{}
	for t := range m {
		near, far := t.S, t.O
		if frontier.Backward {
			near, far = far, near
		}
		for at, node := range frontier.Nodes {
			if reader.Term(node) == near && (len(frontier.Predicates) == 0 || slices.Contains(frontier.Predicates, reader.ID(t.P))) {
				arcs[source.Arc{At: int32(at), Predicate: reader.ID(t.P), Other: reader.ID(far)}]++
			}
		}
	}
	return arcs
}

func mustMatch(t testing.TB, catalog source.Catalog, pattern rdf.Triple) []rdf.Triple {
	t.Helper()
	found, err := catalog.Match(t.Context(), pattern, 0)
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(found, rdf.Triple.Compare)
	return found
}
