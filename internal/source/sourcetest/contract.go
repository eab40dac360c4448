// Package sourcetest holds the contract that every source of edges passes.
package sourcetest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
)

// Opener returns a source that holds some triples and no others.
type Opener func(t testing.TB, triples []rdf.Triple) source.Source

// Now returns the newest state of a source, until the test ends.
func Now(t testing.TB, data source.Source) source.Snapshot {
	t.Helper()
	now, err := data.Snapshot(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(now.Release)
	return now
}

// Run holds a kind of source to the contract of source.Source.
func Run(t *testing.T, open Opener) {
	for _, data := range []struct {
		name    string
		triples []rdf.Triple
	}{
		{"no data", nil},
		{"awkward terms", awkwardTerms()},
		{"invalid IRIs", invalidIRIs()},
		{"a random graph", randomGraph(rand.New(rand.NewPCG(1, 1)), 40, 0, 150)},
	} {
		t.Run(data.name, func(t *testing.T) {
			own := Now(t, open(t, data.triples))
			checkArcs(t, own, data.triples)
			checkMatch(t, own, data.triples)
		})
	}
	t.Run("a wide frontier", func(t *testing.T) { checkWideFrontier(t, open) })
	t.Run("blank nodes", func(t *testing.T) { checkBlankNodes(t, open) })
	t.Run("names", func(t *testing.T) { checkNames(t, open) })
	t.Run("codes", func(t *testing.T) { checkCodes(t, open) })
	t.Run("many readers", func(t *testing.T) { checkManyReaders(t, open) })
	t.Run("health and cancelling", func(t *testing.T) { checkLifeSigns(t, open) })
}

// checkArcs asks for every term of the data, some twice, and some that it lacks.
func checkArcs(t *testing.T, data source.Snapshot, triples []rdf.Triple) {
	nodes := append(termsOf(triples), absentTerms()...)
	nodes = append(nodes, nodes[:3]...)
	predicates := append(predicatesOf(triples), Name("unused"), rdf.Text("no predicate"))
	choices := [][]rdf.Term{nil, predicates, predicates[:2]}
	for _, predicate := range predicates {
		choices = append(choices, []rdf.Term{predicate})
	}
	reader := data.NewReader()
	for _, backward := range []bool{false, true} {
		for _, chosen := range choices {
			wantArcs(t, reader, triples, nodes, backward, chosen)
		}
		wantArcs(t, reader, triples, nil, backward, nil)
		for _, node := range nodes {
			wantArcs(t, data.NewReader(), triples, []rdf.Term{node}, backward, nil)
		}
	}
}

func wantArcs(t *testing.T, reader source.Reader, triples []rdf.Triple, nodes []rdf.Term, backward bool, predicates []rdf.Term) {
	t.Helper()
	got, err := Edges(t.Context(), reader, nodes, backward, predicates...)
	if err != nil {
		t.Errorf("backward=%v along %v: %v", backward, predicates, err)
		return
	}
	byNode := map[rdf.Term][]rdf.Triple{}
	for _, triple := range triples {
		node := triple.S
		if backward {
			node = triple.O
		}
		if len(predicates) == 0 || slices.Contains(predicates, triple.P) {
			byNode[node] = append(byNode[node], triple)
		}
	}
	for i, node := range nodes {
		wantTriples(t, fmt.Sprintf("edges of %s, backward=%v, along %v", node, backward, predicates), got[i], byNode[node])
	}
}

func checkMatch(t *testing.T, data source.Snapshot, triples []rdf.Triple) {
	patterns := map[rdf.Triple]bool{}
	for i, triple := range triples {
		patterns[rdf.Triple{O: triple.O}], patterns[triple] = true, true
		if i%8 == 0 {
			for _, pattern := range []rdf.Triple{
				{}, {S: triple.S}, {P: triple.P}, {S: triple.S, P: triple.P}, {S: triple.S, O: triple.O}, {P: triple.P, O: triple.O},
			} {
				patterns[pattern] = true
			}
		}
	}
	for _, term := range absentTerms() {
		patterns[rdf.Triple{S: term}], patterns[rdf.Triple{P: term}], patterns[rdf.Triple{O: term}] = true, true, true
	}
	for pattern := range patterns {
		want := fitting(triples, pattern)
		got, err := data.Match(t.Context(), pattern, 0)
		if err != nil {
			t.Fatalf("Match(%v): %v", pattern, err)
		}
		wantTriples(t, fmt.Sprintf("Match(%v)", pattern), got, want)
		if len(want) > 0 {
			checkLimit(t, data, pattern, want, (len(want)+1)/2)
		}
	}
}

func fitting(triples []rdf.Triple, pattern rdf.Triple) []rdf.Triple {
	return slices.DeleteFunc(slices.Clone(triples), func(t rdf.Triple) bool { return !t.Fits(pattern) })
}

func checkLimit(t *testing.T, data source.Snapshot, pattern rdf.Triple, all []rdf.Triple, limit int) {
	t.Helper()
	got, err := data.Match(t.Context(), pattern, limit)
	fitting := slices.DeleteFunc(slices.Clone(all), func(t rdf.Triple) bool { return !slices.Contains(got, t) })
	if err != nil || len(got) != limit || len(fitting) != limit {
		t.Errorf("Match(%v) with limit %d gave %d triples, %d of them right; error %v", pattern, limit, len(got), len(fitting), err)
	}
}

func checkWideFrontier(t *testing.T, open Opener) {
	var triples []rdf.Triple
	nodes := make([]rdf.Term, 4500)
	for i := range nodes {
		nodes[i] = Name(fmt.Sprint("n", i))
		if i%10 == 0 {
			triples = append(triples, rdf.Triple{S: Name("hub"), P: Name("p"), O: nodes[i]}, rdf.Triple{S: nodes[i], P: Name("q"), O: Name("hub")})
		}
	}
	nodes[2001] = Name("hub")
	data := Now(t, open(t, triples))
	for _, backward := range []bool{false, true} {
		wantArcs(t, data.NewReader(), triples, nodes, backward, []rdf.Term{Name("p"), Name("q")})
	}
	all, err := data.Match(t.Context(), rdf.Triple{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	wantTriples(t, "all triples", all, triples)
	checkLimit(t, data, rdf.Triple{}, triples, 500)
}

func checkNames(t *testing.T, open Opener) {
	data := Now(t, open(t, []rdf.Triple{
		{S: Name("IronOre"), P: Name("smeltsToIron"), O: Name("Ingot_of_iron")},
		{S: Name("IronOre"), P: Name("label"), O: rdf.Text("iron, in a literal")},
		{S: Name("Éclair"), P: Name("label"), O: Name("a.c")},
		{S: rdf.Blank("iron"), P: Name("label"), O: Name("abc")},
	}))
	for fragment, want := range map[string][]rdf.Term{
		"iRON":     {Name("Ingot_of_iron"), Name("IronOre"), Name("smeltsToIron")},
		"éCL":      {Name("Éclair")},
		"a.c":      {Name("a.c")},
		`")) } #\`: nil,
	} {
		for _, thorough := range []bool{false, true} {
			got, err := data.Names(t.Context(), source.Search{Fragment: fragment, Limit: 10, Thorough: thorough})
			if slices.Sort(got); err != nil || !slices.Equal(got, want) {
				t.Errorf("Names(%q) = %v, %v; want %v", fragment, got, err, want)
			}
		}
	}
	if got, err := data.Names(t.Context(), source.Search{Fragment: "iron", Limit: 2}); err != nil || len(got) != 2 {
		t.Errorf("Names with limit 2 = %v, %v", got, err)
	}
}

func checkCodes(t *testing.T, open Opener) {
	const product = "https://id.gs1.org/01/09521001000017"
	lots := []rdf.Term{rdf.IRI(product + "/10/T-0811"), rdf.IRI(product + "/10/A%2Ft0811"), Name("t_0811"), "<urn:epc:class:lgtin:9521001.000001.T-0811>", "<urn:x:T/0811>"}
	triples := []rdf.Triple{{S: Name("T-0812"), P: Name("label"), O: rdf.Text("T-0811")}}
	for _, lot := range lots {
		triples = append(triples, rdf.Triple{S: Name("Jar"), P: Name("from"), O: lot})
	}
	data := Now(t, open(t, triples))
	for key, want := range map[string][]rdf.Term{source.LooseKey("t 0811"): lots, product: lots[:2]} {
		got, err := data.Names(t.Context(), source.Search{Keys: map[string]bool{key: true}, Limit: 10, Thorough: true, Fits: func(name rdf.Term) (fits bool) {
			source.EachKey(name, func(own string) { fits = fits || own == key })
			return fits
		}})
		if slices.Sort(got); err != nil || !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Errorf("under %q: %v, %v", key, got, err)
		}
	}
}

func checkManyReaders(t *testing.T, open Opener) {
	triples := randomGraph(rand.New(rand.NewPCG(2, 2)), 30, 0, 90)
	data, nodes := Now(t, open(t, triples)), termsOf(triples)
	var readers sync.WaitGroup
	for i := range 12 {
		readers.Go(func() { wantArcs(t, data.NewReader(), triples, nodes[i:], i%2 == 0, nil) })
	}
	readers.Wait()
}

func checkLifeSigns(t *testing.T, open Opener) {
	own := open(t, []rdf.Triple{{S: Name("a"), P: Name("p"), O: Name("b")}})
	data := Now(t, own)
	if err := own.Ping(t.Context()); err != nil {
		t.Errorf("Ping: %v", err)
	}
	if _, err := data.Prefixes(t.Context()); err != nil {
		t.Errorf("Prefixes: %v", err)
	}
	ctx, cost := budget.WithCost(t.Context())
	if _, err := Edges(ctx, data.NewReader(), []rdf.Term{Name("a")}, false); err != nil || cost.Stats().StoreRequests != 1 {
		t.Errorf("one small frontier cost %d requests; error %v", cost.Stats().StoreRequests, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Edges(cancelled, data.NewReader(), []rdf.Term{Name("a")}, false); err == nil {
		t.Error("Arcs went on after its context had ended")
	}
	if _, err := data.Match(cancelled, rdf.Triple{}, 0); err == nil {
		t.Error("Match went on after its context had ended")
	}
}

// wantTriples compares sets, and takes a repeat in got for a difference.
func wantTriples(t *testing.T, what string, got, want []rdf.Triple) {
	t.Helper()
	counts := map[rdf.Triple]int{}
	for _, triple := range got {
		counts[triple]++
	}
	for _, triple := range want {
		counts[triple]--
	}
	var differences []string
	for triple, count := range counts {
		if count != 0 && len(differences) < 10 {
			differences = append(differences, fmt.Sprintf("%+d %v", count, triple))
		}
	}
	if len(differences) > 0 {
		t.Errorf("%s:\n%s", what, strings.Join(differences, "\n"))
	}
}
