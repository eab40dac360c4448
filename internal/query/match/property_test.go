package match_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

var samples = flag.Uint64("samples", 3000, "how many random queries each property test tries")

func TestAgreesWithBruteForce(t *testing.T) {
	var answered, complete int
	for seed := range *samples {
		g := generator{rand.New(rand.NewPCG(seed, 1))}
		w, s, ttl := g.world(), g.sample(), 1+g.IntN(4)
		found := ask(t, serverOf(w.triples()), s.text, match.Options{TTL: ttl})
		err := s.check(found, s.candidates(w, ttl))
		if err == nil && found.Complete() {
			// An answer that says it is whole must stand when longer paths count too.
			err = s.check(found, s.candidates(w, ttl+2))
			complete++
		}
		if err != nil {
			t.Fatalf("seed %d, TTL %d: %v\n%s\nedges %v, weights %v\ngot %s",
				seed, ttl, err, s.text, slices.Sorted(maps.Keys(w.edges)), w.weights, summary(found))
		}
		answered += min(len(found.Routes), 1)
	}
	t.Logf("%d queries, %d with routes, %d complete", *samples, answered, complete)
	if third := int(*samples / 3); answered < third || complete < third {
		t.Error("too few queries had routes, or were complete, to show anything")
	}
}

// Four nodes have no path of more than six edges that these restrictors allow.
func TestFiniteAnswersAreComplete(t *testing.T) {
	for seed := range *samples {
		g := generator{rand.New(rand.NewPCG(seed, 2))}
		w, s := g.world(), g.sample()
		if strings.Contains(s.text, "WALK p") || strings.Contains(s.text, "SHORTEST p") {
			continue
		}
		if found := ask(t, serverOf(w.triples()), s.text, match.Options{TTL: walk.DefaultTTL}); !found.Complete() {
			t.Fatalf("seed %d: %s\nedges %v\n%v", seed, s.text, slices.Sorted(maps.Keys(w.edges)), found.Problems)
		}
	}
}

// A private node changes how a route looks, but not which public nodes it joins.
func TestRoutesCrossHiddenStretches(t *testing.T) {
	crossings := 0
	for seed := range *samples / 2 {
		g := generator{rand.New(rand.NewPCG(seed, 3))}
		w, secret := g.world(), name("D")
		server := serverOf(append(w.triples(), rdf.Triple{S: secret, P: rdf.Private, O: rdf.True}))
		e := strings.NewReplacer("TRAIL", "WALK", "ACYCLIC", "WALK", "SIMPLE", "WALK", "SHORTEST", "WALK").Replace(g.rpq(3).text)
		text := fmt.Sprintf("MATCH ANY p = "+pick(g, "(A)-[%s]->()", "()-[%s]->(A)", "(A)<-[%s]-(B)", "()~[%s]~(A)"), e)
		text += pick(g, "", " WHERE Property(node(2), weight) = 9 OR length(p) >= 0")
		open := ask(t, withRight(server, true), text, match.Options{TTL: walk.DefaultTTL})
		filtered := ask(t, server, text, match.Options{TTL: walk.DefaultTTL})

		want := slices.DeleteFunc(joinedEnds(open), func(ends string) bool { return strings.Contains(ends, "D") })
		if got := joinedEnds(filtered); !slices.Equal(got, want) || strings.Contains(fmt.Sprint(*filtered), string(secret)) {
			t.Fatalf("seed %d: %s\nedges %v\ngot %s\nwith the right %s", seed, text, slices.Sorted(maps.Keys(w.edges)), summary(filtered), summary(open))
		}
		crossings += strings.Count(summary(filtered), "hiddenPath")
	}
	if crossings == 0 {
		t.Error("no route crossed a hidden stretch")
	}
}

func joinedEnds(found *result.Result) (ends []string) {
	for _, route := range found.Routes {
		ends = append(ends, route.Nodes[0].LocalName()+route.Nodes[len(route.Edges)].LocalName())
	}
	slices.Sort(ends)
	return ends
}

// check leaves open only what the algebra does: which of equally short paths,
// groups or partitions come first.
func (p projection) check(trace *result.Result, candidates paths) error {
	var listed []path
	for _, route := range trace.Routes {
		listed = append(listed, pathOf(spell(route)))
	}
	if i := slices.IndexFunc(listed, func(found path) bool { return !candidates[found] }); i >= 0 {
		return fmt.Errorf("%s is no answer", listed[i])
	}
	if !distinct(listed) {
		return fmt.Errorf("a path is listed twice")
	}
	wantKeys, want := p.partition(slices.SortedFunc(maps.Keys(candidates), func(a, b path) int { return len(a) - len(b) }))
	gotKeys, got := p.partition(listed)
	if wanted := min(len(want), p.partitions); len(gotKeys) != wanted {
		return fmt.Errorf("%d partitions, want %d", len(gotKeys), wanted)
	}
	for i, key := range gotKeys {
		if kept := p.keep(want[key]); !slices.Equal(got[key], kept) {
			return fmt.Errorf("partition %q has lengths %v, want %v", key, got[key], kept)
		}
		if least := want[wantKeys[i]][0]; got[key][0] != least {
			return fmt.Errorf("partition %d begins at length %d, want %d", i, got[key][0], least)
		}
	}
	if changes := slices.CompactFunc(slices.Clone(listed), func(a, b path) bool { return p.key(a) == p.key(b) }); len(changes) != len(got) {
		return fmt.Errorf("partitions are interleaved")
	}
	return checkEdgesAndMatches(trace)
}

func (p projection) key(found path) (key string) {
	if strings.Contains(p.keys, "SOURCE") {
		key += found.first()
	}
	if strings.Contains(p.keys, "TARGET") {
		key += found.last()
	}
	return key
}

// partition returns the keys as they first come, and the lengths under each.
func (p projection) partition(listed []path) (keys []string, lengths map[string][]int) {
	lengths = map[string][]int{}
	for _, found := range listed {
		key := p.key(found)
		if lengths[key] == nil {
			keys = append(keys, key)
		}
		lengths[key] = append(lengths[key], found.length())
	}
	return keys, lengths
}

// keep projects the sorted lengths of one partition.
func (p projection) keep(lengths []int) (kept []int) {
	sizes := map[int]int{}
	for _, length := range lengths {
		group := 0
		if strings.Contains(p.keys, "LENGTH") {
			group = length
		}
		if sizes[group]++; len(sizes) <= p.groups && sizes[group] <= p.paths {
			kept = append(kept, length)
		}
	}
	return kept
}

func checkEdgesAndMatches(found *result.Result) error {
	var edges, wantEdges []rdf.Triple
	var wantMatches []rdf.Term
	for _, route := range found.Routes {
		wantEdges, wantMatches = append(wantEdges, route.Edges...), append(wantMatches, route.Nodes[len(route.Edges)])
	}
	for _, edge := range found.Edges {
		edges = append(edges, edge.Triple)
	}
	slices.SortFunc(edges, rdf.Triple.Compare)
	slices.SortFunc(wantEdges, rdf.Triple.Compare)
	slices.Sort(wantMatches)
	if !slices.Equal(edges, slices.Compact(wantEdges)) || !slices.Equal(slices.Sorted(slices.Values(found.Matches)), slices.Compact(wantMatches)) {
		return fmt.Errorf("edges %v and matches %v are not those of the routes", edges, found.Matches)
	}
	return nil
}
