package report

import (
	"slices"

	"pets/internal/evaltree"
)

// arrival is a node that a path leads to.
type arrival struct {
	node   id
	leaf   int32 // of the position there
	hidden bool  // the way has a private stretch
	server id    // that has the edge at the whole's end of the way
}

// fewArrivals is how many are searched one by one, which is faster than a map.
const fewArrivals = 24

// follower follows a path through facts that a walk has brought.
type follower struct {
	*facts
	path       *evaltree.Path
	predicates [][]id // by leaf
	// budget is the steps left. A path with * can lead from each thing to all the others.
	budget int

	queue, found []arrival
	seen         map[arrival]bool
}

func newFollower(f *facts, path *evaltree.Path, budget int) *follower {
	predicates := make([][]id, len(path.Steps))
	for leaf, step := range path.Steps {
		predicates[leaf] = f.numbers(step)
	}
	return &follower{facts: f, path: path, predicates: predicates, budget: budget}
}

func (f *facts) numbers(step evaltree.Step) (predicates []id) {
	for _, predicate := range step.Predicates {
		predicates = append(predicates, f.ids[predicate])
	}
	return predicates
}

func (f *follower) isSpent() bool { return f.budget < 0 || f.meter.IsSpent() }

// from returns the matches of the path from a node, until the next call. A node
// may be among them more than once, and an empty way arrives by leaf -1.
func (f *follower) from(node id) []arrival {
	f.queue, f.found, f.seen = append(f.queue[:0], arrival{node: node, leaf: -1}), f.found[:0], nil
	for i := 0; i < len(f.queue) && !f.isSpent(); i++ {
		at := f.queue[i]
		position := f.path.After(max(int(at.leaf), 0))
		outlook := position.Plain
		if position.Guarded() {
			outlook = position.Judge(func(test int) evaltree.Truth { return f.judge(at.node, f.path.Tests[test]) })
		}
		if outlook.Match {
			f.found = append(f.found, at)
		}
		for _, leaf := range outlook.Next {
			f.take(at, leaf)
		}
	}
	return f.found
}

func (f *follower) take(at arrival, leaf int) {
	step := f.path.Steps[leaf]
	arrive := func(node, server id, leaf int, hidden bool) {
		if at.leaf >= 0 && !step.Backward {
			server = at.server
		}
		f.add(arrival{node, int32(f.path.After(leaf).Leaf), hidden, server})
	}
	for _, a := range f.arcsOf(at.node, step, f.predicates[leaf]) {
		arrive(a.to, a.server, leaf, at.hidden)
	}
	for _, s := range f.stretches[at.node] {
		if s.leaves == (origin{f.path, leaf}) && s.arrives.path == f.path {
			arrive(s.to, s.server, s.arrives.leaf, true)
		}
	}
}

func (f *facts) arcsOf(node id, step evaltree.Step, predicates []id) []arc {
	edges := f.out
	if step.Backward {
		edges = f.in
	}
	if !step.Negated {
		return edges.with(node, predicates[0])
	}
	return slices.DeleteFunc(slices.Clone(edges.all(node)), func(a arc) bool { return slices.Contains(predicates, a.predicate) })
}

func (f *follower) add(a arrival) {
	f.budget--
	f.meter.Work(1)
	if f.seen == nil && len(f.queue) > fewArrivals {
		f.seen = map[arrival]bool{}
		for _, queued := range f.queue {
			f.seen[queued] = true
		}
	}
	if f.seen[a] || f.seen == nil && slices.Contains(f.queue, a) {
		return
	}
	if f.queue = append(f.queue, a); f.seen != nil {
		f.seen[a] = true
	}
}

func (f *follower) judge(node id, test evaltree.Test) evaltree.Truth {
	for _, a := range f.arcsOf(node, test.Step, f.numbers(test.Step)) {
		if test.Comparison.Accepts(f.terms[a.to]) {
			return evaltree.Yes
		}
	}
	// A private edge opens a branch too.
	for _, s := range f.stretches[node] {
		if !test.OfFilter && s.leaves.path == f.path && slices.Equal(f.path.Steps[s.leaves.leaf].Predicates, test.Step.Predicates) {
			return evaltree.Yes
		}
	}
	return evaltree.No
}
