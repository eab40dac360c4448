package collect_test

import (
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/collect"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// collected feeds a collector events in words, such as "edge S p X 1" for an
// edge by leaf 1, and returns the result in words.
func collected(t *testing.T, path string, prune bool, events string) string {
	terms := refs.NewTerms(memory.New(nil, nil).NewReader(), "")
	var found result.Result
	c := collect.New(t.Context(), collect.Options{Path: sketch.Path(t, path), Prune: prune}, terms, &found)
	server := terms.OfText("b")
	for text := range strings.SplitSeq(events, "; ") {
		words := append(strings.Fields(text), "none")
		node := func(i int) refs.Ref { return terms.OfLocal(sketch.Name(words[i])) }
		leaf := func(i int) uint32 { return uint32(words[i][0] - '0') }
		if words[0] == "again" {
			c.BeginAttempt()
			continue
		}
		c.Emit(map[string]func() protocol.Event{
			"edge": func() protocol.Event {
				return protocol.Event{Kind: protocol.EventEdge, Node: node(1), Predicate: node(2), Other: node(3), Server: server, Leaf: leaf(4), Detail: leaf(4)}
			},
			"allow": func() protocol.Event {
				return protocol.Event{Kind: protocol.EventVerdict, Node: node(1), Leaf: leaf(2), Detail: leaf(3)}
			},
			"match": func() protocol.Event { return protocol.Event{Kind: protocol.EventMatch, Node: node(1)} },
			"end":   func() protocol.Event { return protocol.Event{Kind: protocol.EventDeadEnd, Node: node(1)} },
			"cut": func() protocol.Event {
				return protocol.Event{Kind: protocol.EventCut, Node: node(1), Server: server, Leaf: leaf(2)}
			},
			"took": func() protocol.Event { return protocol.Event{Kind: protocol.EventTook, Node: node(1), Leaf: leaf(2)} },
			"failed": func() protocol.Event {
				return protocol.ProblemEvent(terms, result.Problem{Kind: result.ProblemPeer}, 0).At(node(1))
			},
			"vague": func() protocol.Event {
				return protocol.ProblemEvent(terms, result.Problem{Kind: result.ProblemPeer}, protocol.FlagVague).At(node(1))
			},
			"passing": func() protocol.Event {
				return protocol.ProblemEvent(terms, result.Problem{Kind: result.ProblemPeer}, protocol.FlagPassing).At(node(1))
			},
		}[words[0]]())
	}
	c.Finish()
	var lines []string
	for _, edge := range found.Edges {
		lines = append(lines, sketch.Word(edge.S)+" "+sketch.Word(edge.P)+" "+sketch.Word(edge.O))
	}
	for _, problem := range found.Problems {
		lines = append(lines, string(problem.Kind)+" "+sketch.Word(problem.Node))
	}
	for what, nodes := range map[string][]rdf.Term{"match ": found.Matches, "end ": found.Ends} {
		for _, node := range nodes {
			lines = append(lines, what+sketch.Word(node))
		}
	}
	return sketch.Sorted(lines)
}

func TestWhatEventsAddUpTo(t *testing.T) {
	for _, c := range []struct {
		name, path, events, want string
		prune                    bool
	}{
		{name: "each part once", path: "S/p*", events: "edge S p X 1; match X; end X; edge S p X 1; match X; end X", want: "S p X; end X; match X"},
		{name: "across attempts", path: "S/p*", events: "edge S p X 1; again; edge S p X 1", want: "S p X"},
		{name: "a step back is stored forward", path: "S/^p", events: "edge S p X 1", want: "X p S"},
		{name: "left elsewhere", path: "S/p*", events: "end X; edge X p Y 1", want: "X p Y"},
		{name: "a failure is no end", path: "S/p*", events: "end X; end Y; failed X; failed X", want: "end Y; peer X"},
		{name: "no end after a vague step back", path: "S/^p*", events: "end Y; vague X", want: "peer X"},
		{name: "a cut", path: "S/p/q", events: "cut X 2; cut X 2; took X 1", want: "ttl X"},
		{name: "a cut made good", path: "S/p/q", events: "cut X 2; took X 2"},
		{name: "a passing fault", path: "S/p", events: "passing X", want: "peer X"},
		{name: "a fault that passed", path: "S/p", events: "passing X; again; end X", want: "end X"},
		{name: "prune", path: "S/p/q", prune: true, events: "edge S p X 1; edge S p Y 1; edge X q Z 2", want: "S p X; X q Z"},
		{name: "prune by verdicts", path: "S/p[q]", prune: true, events: "edge S p X 1; edge S p Y 1; allow Y 1 0", want: "S p Y"},
	} {
		if got := collected(t, c.path, c.prune, c.events); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}
