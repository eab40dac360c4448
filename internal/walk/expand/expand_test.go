package expand_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"context"

	"pets/internal/evaltree"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/expand"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// pointers counts each pointer as a home.
type pointers struct{ predicate rdf.ID }

func (pointers) MayShare() bool                            { return false }
func (pointers) IsShared(refs.Ref) bool                    { return false }
func (pointers) HasPointers(context.Context) bool          { return true }
func (pointers) IsAlone() bool                             { return false }
func (pointers) MayKnowServers() bool                      { return true }
func (pointers) Learn(context.Context, []source.Arc) error { return nil }

func (p pointers) Note(_ refs.Ref, arcs []source.Arc) (count int) {
	for _, arc := range arcs {
		if arc.Predicate == p.predicate {
			count++
		}
	}
	return count
}

// notebook writes down all that comes out of an expander.
type notebook struct {
	terms *refs.Terms
	lines []string
}

func (n *notebook) note(what string, nodes ...refs.Ref) {
	for _, node := range nodes {
		what += " " + sketch.Word(n.terms.Local(node))
	}
	n.lines = append(n.lines, what)
}

func (n *notebook) Emit(events ...protocol.Event) {
	for _, e := range events {
		n.take(e)
	}
}

func (n *notebook) take(e protocol.Event) {
	switch e.Kind {
	case protocol.EventEdge:
		n.note("edge", e.Node, e.Predicate, e.Other)
	case protocol.EventHandOver:
		n.note("dotted", e.Node, e.Predicate, e.Other)
	case protocol.EventProblem:
		n.note(string(e.ProblemKind()), e.Node)
	case protocol.EventWarning:
		n.note("warning")
	default:
		n.note(map[protocol.EventKind]string{
			protocol.EventMatch: "match", protocol.EventDeadEnd: "end", protocol.EventCut: "cut", protocol.EventTook: "left",
		}[e.Kind], e.Node)
	}
}

type expansion struct {
	data, path  string
	ttl, states int
	others      evaltree.Truth // what other servers say of every test
	want        string
}

func (x expansion) run(t *testing.T) string {
	data := memory.New(sketch.Triples(x.data), nil)
	terms, path := refs.NewTerms(data.NewReader(), "_:own_"), sketch.Path(t, x.path)
	out := &notebook{terms: terms}
	ledger := expand.NewLedger("own", protocol.Job{}, terms, error.Error)
	ledger.SendTo(out)
	e := expand.New(expand.Config{
		Path: path, Terms: terms, Filter: privacy.NewFilter(data, terms), Ledger: ledger,
		Homes: pointers{terms.Reader().ID(rdf.PointsToServer)}, MaxStates: cmp.Or(x.states, 100),
	})
	defer e.Begin(t.Context())()
	e.Visit(expand.State{Node: terms.OfLocal(path.Start), TTL: int32(cmp.Or(x.ttl, 100))})
	for e.HasWork() {
		e.Round(t.Context())
		for _, s := range e.Undecided() {
			out.note("ask", s.Node)
			e.Judge(s, func(int) evaltree.Truth { return x.others })
		}
	}
	for _, task := range e.Onward() {
		out.note(fmt.Sprint(map[protocol.TaskKind]string{protocol.TaskReached: "reached", protocol.TaskTake: "take"}[task.Kind], task.Leaf), task.Node)
	}
	e.Settle()
	return sketch.Sorted(out.lines)
}

func TestWhatComesOutOfAnExpansion(t *testing.T) {
	for name, x := range map[string]expansion{
		"one step":          {data: "S p X; S q Y", path: "S/p", want: "edge S p X; match X; end X"},
		"a cycle":           {data: "S p X; X p S", path: "S/p+", want: "edge S p X; edge X p S; match X; match S"},
		"a false node":      {data: "S p X; X => B", path: "S/p/p", want: "dotted S p X; reached1 X"},
		"false, and last":   {data: "S p X; X => B", path: "S/p", want: "dotted S p X; match X; end X"},
		"a step back":       {data: "X p S", path: "S/^p", want: "edge S p X; take1 S; match X; end X"},
		"back from a blank": {data: "S p _:b", path: "S/p/^p", want: "edge S p b; edge b p S; match S"},
		"the TTL":           {data: "S p X; X p Y", path: "S/p/p", ttl: 1, want: "edge S p X; cut X"},
		"the limit":         {data: "S p X; S p Y", path: "S/p", states: 3, want: "edge S p X; edge S p Y; match X; end X; left Y; limit Y"},
		"a filter":          {data: "S p X; S p Y; X q 1", path: "S/p[q]", want: "edge S p X; edge S p Y; match X; end X; end Y"},
		"one home judges":   {data: "S => B", path: "S[q]", want: "reached0 S"},
		"two homes say yes": {data: "S => B; S => C", path: "S[q]/p", others: evaltree.Yes, want: "ask S; take1 S"},
		"two homes say no":  {data: "S => B; S => C", path: "S[q]/p", want: "ask S; end S"},
		"a hidden stretch":  {data: "S p H; H p X; H private true", path: "S/p/p", want: "left S; edge S hiddenPath X; match X; end X"},
		"a hidden match":    {data: "S p H; H private true", path: "S/p", want: "left S; warning"},
		"hidden, and false": {data: "S p H; H private true; H => B", path: "S/p/p", want: "left S; denied S; warning"},
		"a private start":   {data: "S p X; S private true", path: "S/p", want: "end S"},
	} {
		if got, want := x.run(t), sketch.Sorted(strings.Split(x.want, "; ")); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}
