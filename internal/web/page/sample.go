package page

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// handOverWorth is how many local nodes one false node is worth to an example:
// a trace that crosses servers shows what PETS is for.
const handOverWorth = 3

// sample is some of a server's triples, arranged for finding a good trace.
type sample struct {
	links      map[rdf.Term][]rdf.Triple // by subject: the edges between things
	falseNodes map[rdf.Term]bool
	classOf    map[rdf.Term]rdf.Term
}

// newSample needs sorted triples, so that the same data gives the same examples.
func newSample(triples []rdf.Triple) sample {
	s := sample{map[rdf.Term][]rdf.Triple{}, map[rdf.Term]bool{}, map[rdf.Term]rdf.Term{}}
	for _, t := range triples {
		switch {
		case t.P == rdf.PointsToServer:
			s.falseNodes[t.S] = true
		case !t.S.IsIRI() || !t.O.IsIRI() || t.S == t.O || strings.HasPrefix(t.P.Value(), rdf.NamespaceNode):
		case t.P == rdf.Type:
			s.classOf[t.S] = t.O
		default:
			s.links[t.S] = append(s.links[t.S], t)
		}
	}
	return s
}

// trace is a start and the one or two predicates to follow from it.
type trace struct {
	start, first, second rdf.Term
	reached              rdf.Term // one of the nodes that it leads to
	worth                int
}

// bestTrace prefers two steps to one, and then the most nodes reached.
func (s sample) bestTrace() (best trace) {
	for _, start := range slices.Sorted(maps.Keys(s.links)) {
		for _, candidate := range s.tracesFrom(start) {
			if cmp.Or(candidate.steps()-best.steps(), candidate.worth-best.worth) > 0 {
				best = candidate
			}
		}
	}
	return best
}

func (t trace) steps() int {
	return min(len(t.first), 1) + min(len(t.second), 1)
}

func (s sample) tracesFrom(start rdf.Term) []trace {
	const breadth = 20 // edges looked at for each node, which bounds the work on dense data
	var traces []trace
	count := func(first, second, reached rdf.Term) {
		i := slices.IndexFunc(traces, func(t trace) bool { return t.first == first && t.second == second })
		if i < 0 {
			i, traces = len(traces), append(traces, trace{start, first, second, reached, 0})
		}
		if traces[i].worth++; s.falseNodes[reached] {
			traces[i].worth += handOverWorth - 1
			traces[i].reached = reached
		}
	}
	for _, one := range head(s.links[start], breadth) {
		count(one.P, "", one.O)
		for _, two := range head(s.links[one.O], breadth) {
			if two.O != start {
				count(one.P, two.P, two.O)
			}
		}
	}
	return traces
}

func head[T any](items []T, most int) []T { return items[:min(most, len(items))] }
