package expand

import (
	"context"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// hasOneHome reports whether a node is at the end of one pointer, and nowhere
// else. Several homes, or a chain of them, must be asked for their facts.
func (e *Expander) hasOneHome(s State) bool {
	return e.ledger.has(s.Node, isFalse) && !e.ledger.has(s.Node, isSpread) && !s.Pointed && !e.homes.IsShared(s.Node)
}

// leaveToHomes hands each state to its one home to judge, unless this server has
// a fact that bears on the verdict, or a step that turns on it.
func (e *Expander) leaveToHomes(ctx context.Context, position *positionPlan, states []State) {
	e.fetcher.fetch(ctx, states, false, position.fetchGuarded, func(s State, arcs []source.Arc) {
		hasFact := slices.ContainsFunc(position.Tests, func(test int) bool { return e.tester.test(s.Node, test, arcs) != evaltree.No })
		hasStep := slices.ContainsFunc(arcs, func(arc source.Arc) bool {
			return slices.ContainsFunc(position.guarded, func(leaf int) bool { return e.plan.steps[leaf].holds(arc.Predicate) })
		})
		if hasFact || hasStep {
			e.undecided = append(e.undecided, s)
			return
		}
		e.followPlain(s, position, arcs)
		e.handOver(protocol.TaskReached, s)
	})
}

// judgeHere leaves a start that another server may describe to that server.
func (e *Expander) judgeHere(s State, arcs []source.Arc) {
	if s.Leaf != 0 || s.Pointed || !e.ledger.has(s.Node, isSought) {
		e.Judge(s, func(test int) evaltree.Truth { return e.tester.test(s.Node, test, arcs) })
	}
}

// Judge goes on from a state as the outcomes of its tests allow. Without
// outcomes, it goes on only where no guard stands in the way.
func (e *Expander) Judge(s State, outcome func(test int) evaltree.Truth) {
	s.From = 0 // its sender has not taken these steps
	position := e.plan.after[s.Leaf]
	outlook := position.Plain
	if outcome != nil {
		outlook = position.Judge(outcome)
	}
	allow := func(leaf int) {
		if e.job.Prune && !e.ledger.has(s.Node, isHidden) {
			e.ledger.Emit(protocol.Event{Kind: protocol.EventVerdict, Node: s.Node, Leaf: uint32(position.Leaf), Detail: uint32(leaf)})
		}
	}
	if outlook.Match {
		e.ledger.Match(s.Node)
		allow(0)
	}
	for _, leaf := range outlook.Next {
		e.startStep(s.taking(leaf))
		allow(leaf)
	}
}

// Fact says that a test holds at a node.
type Fact struct {
	Node refs.Ref
	Test int
}

// Facts returns the tests after each state that this server's edges bear out,
// and the nodes that a test could not be put to.
func (e *Expander) Facts(ctx context.Context, states []State) (facts []Fact, unread []refs.Ref) {
	byPosition := agenda{byLeaf: make([][]State, len(e.plan.after))}
	for _, s := range states {
		byPosition.add(e.plan.after[s.Leaf].Leaf, s)
	}
	for leaf, states := range byPosition.drain() {
		position, read := e.plan.after[leaf], map[refs.Ref]bool{}
		e.fetcher.fetch(ctx, states, false, position.fetch, func(s State, arcs []source.Arc) {
			read[s.Node] = true
			for _, test := range position.Tests {
				switch e.tester.test(s.Node, test, arcs) {
				case evaltree.Yes:
					facts = append(facts, Fact{s.Node, test})
				case evaltree.Unknown:
					read[s.Node] = false
				}
			}
		})
		unread = append(unread, slices.DeleteFunc(NodesOf(states), func(node refs.Ref) bool { return read[node] })...)
	}
	return facts, unread
}

// tester puts the tests of filters, & and ^ to a node's edges on this server.
type tester struct {
	tests      []evaltree.Test
	predicates []predicateSet // by test
	reader     source.Reader
	filter     view.PrivacyFilter
	ledger     *Ledger
}

func (t *tester) test(node refs.Ref, number int, arcs []source.Arc) evaltree.Truth {
	test := t.tests[number]
	if t.predicates[number].isForbidden() && !test.Step.Negated {
		t.ledger.Deny(node, result.NotGranted, protocol.Step{Predicate: test.Step.Predicates[0]}.String())
		return evaltree.Unknown
	}
	if test.OfFilter && t.ledger.has(node, isHidden) {
		t.ledger.Deny(node, result.PrivateFilter, "")
		return evaltree.Unknown
	}
	for _, arc := range arcs {
		if t.predicates[number].holds(arc.Predicate) && (!test.OfFilter || !t.filter.HidesArc(arc)) &&
			test.Comparison.Accepts(t.reader.Term(arc.Other)) {
			return evaltree.Yes
		}
	}
	return evaltree.No
}
