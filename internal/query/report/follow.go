package report

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/query/fetched"
)

// arrival is a node that a path leads to.
type arrival struct {
	node   id
	leaf   int32 // of the position there
	hidden bool  // the way has a private stretch
	server int32 // that has the edge at the whole's end of the way
}

// fewArrivals is how many are searched one by one, which is faster than a map.
const fewArrivals = 24

// follower follows a path through facts that a walk has brought. The walk itself
// cannot stand in for it: it visits a node once for all its starts, and so does
// not know which thing a value belongs to.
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
		predicates = append(predicates, f.ID(predicate))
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
	arrive := func(a arc, leaf int, hidden bool) {
		if at.leaf >= 0 && !step.Backward {
			a.Server = at.server
		}
		f.add(arrival{a.To, int32(f.path.After(leaf).Leaf), hidden, a.Server})
	}
	for _, a := range f.arcsOf(at.node, step, f.predicates[leaf]) {
		arrive(a, leaf, at.hidden)
	}
	for _, s := range f.Stretches[at.node] {
		if s.First == (fetched.Origin{Path: f.path, Leaf: leaf}) && s.Last.Path == f.path {
			arrive(s.Arc, s.Last.Leaf, true)
		}
	}
}

func (f *facts) arcsOf(node id, step evaltree.Step, predicates []id) []arc {
	edges := f.Out
	if step.Backward {
		edges = f.In
	}
	if !step.Negated {
		return edges.With(node, predicates[0])
	}
	return slices.DeleteFunc(slices.Clone(edges.All(node)), func(a arc) bool { return slices.Contains(predicates, a.Predicate) })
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
		if test.Comparison.Accepts(f.Terms[a.To]) {
			return evaltree.Yes
		}
	}
	// A private edge opens a branch too.
	for _, s := range f.Stretches[node] {
		if !test.OfFilter && s.First.Path == f.path && slices.Equal(f.path.Steps[s.First.Leaf].Predicates, test.Step.Predicates) {
			return evaltree.Yes
		}
	}
	return evaltree.No
}
