package page

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"pets/internal/rdf"
)

// Example is a query that has an answer on this server.
type Example struct {
	Title string `json:"title"`
	Query string `json:"query"`
}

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

func examples(triples []rdf.Triple, prefixes rdf.Prefixes) []Example {
	if len(triples) == 0 {
		return []Example{}
	}
	s, names := newSample(triples), speller{prefixes.Shortener(), prefixes[""]}
	var found []Example
	if best := s.bestTrace(); best.start != "" {
		found = s.traceExamples(best, names)
	} else if node := triples[0].S; node.IsIRI() {
		found = []Example{{"Everything about " + title(node), names.spell(node) + "/."}}
	}
	return append(found, Example{"The predicates on this server", "SELECT ?predicate WHERE { ?subject ?predicate ?object }"})
}

func (s sample) traceExamples(t trace, names speller) []Example {
	start, reached := names.spell(t.start), names.spell(t.reached)
	steps := []string{names.spell(t.first)}
	if t.second != "" && t.second != t.first {
		steps = append(steps, names.spell(t.second))
	}
	forward := strings.Join(steps, "|")
	found := []Example{
		{"Trace " + title(t.start), start + "/{" + forward + "}*"},
		{"What leads to " + title(t.reached), reached + "/{^" + strings.Join(steps, "|^") + "}+"},
		{"Shortest routes from " + title(t.start), "MATCH ANY SHORTEST p = (" + start + ")-[(" + forward + ")+]->(?y)"},
		{"Everything about " + title(t.reached), reached + "/."},
	}
	if class, typed := s.classOf[t.reached]; typed {
		found = append(found, Example{"Every " + title(class) + " in the network", names.spell(class) + "/^a"})
	}
	return found
}

func title(name rdf.Term) string {
	return strings.ReplaceAll(cmp.Or(name.LocalName(), name.Value()), "_", " ")
}

type speller struct {
	rdf.Shortener
	defaultNamespace string
}

// spell gives a bare name where no query language could take it for a keyword
// or a number.
func (s speller) spell(name rdf.Term) string {
	_, local, _ := s.Split(name)
	if name == rdf.IRI(s.defaultNamespace+local) &&
		strings.IndexFunc(local, unicode.IsLetter) == 0 && local != strings.ToUpper(local) &&
		!slices.Contains([]string{"a", "true", "false", "prefix", "match", "select"}, strings.ToLower(local)) {
		return local
	}
	return s.Shorten(name)
}
