package match

import (
	"cmp"
	"container/heap"
	"slices"
)

// search is what a listing shares with those that it starts to judge {SHORTEST}.
type search struct {
	query   *Query
	graph   *graph
	budget  *limiter
	ttl     int
	lengths map[scopeAt]*shortestLengths
}

// lister finds routes in order of length. Its queue holds a task for each
// source, target or pair, so that one whose partition is full costs no more.
type lister struct {
	*search
	automaton  *automaton
	restrictor restrictor
	condition  *condition
	closed     bool
	unanchored bool
	selection  *selection
	keep       func(route) bool // pays for a route, and reports whether to go on

	sources, targets []nodeID
	queue            taskQueue
	remaining        *backSearch // to all targets, where tasks need not tell them apart
	from             *distances  // from the source that was used last
	fromSource       nodeID
	level            level

	tooLong *pair // ends that may have a wanted route longer than the TTL
}

func (l *lister) list(sources, targets []nodeID) {
	l.sources = slices.DeleteFunc(sources, func(n nodeID) bool { return l.refuted(pair{n, anyNode}, 0) })
	l.targets = slices.DeleteFunc(targets, func(n nodeID) bool { return l.refuted(pair{anyNode, n}, 0) })
	l.plan()
	for len(l.queue) > 0 && l.tooLong == nil && !l.selection.full() && l.budget.work(1) {
		if t := heap.Pop(&l.queue).(task); t.findTargets {
			l.findTargets(t)
		} else {
			l.schedule(t.pair, l.run(t))
		}
	}
}

// plan makes the first tasks, as coarse as the selector allows.
func (l *lister) plan() {
	bySource := l.selection.bySource || l.restrictor == shortest
	byTarget := l.selection.byTarget || l.restrictor == shortest
	switch {
	case l.closed:
		for _, source := range l.sources {
			l.schedule(pair{source, source}, 0)
		}
	case !byTarget || len(l.targets) == 1:
		l.planBySource()
	case bySource:
		for _, source := range l.sources {
			heap.Push(&l.queue, task{pair: pair{source, anyNode}, findTargets: true})
		}
	default:
		heap.Push(&l.queue, task{pair: pair{anyNode, anyNode}, findTargets: true})
	}
}

func (l *lister) planBySource() {
	target := anyNode
	if len(l.targets) == 1 {
		target = l.targets[0]
	}
	l.remaining = l.searchBackFromAll()
	for _, source := range l.sources {
		if distance, connected := l.remaining.of[state{node: source}]; connected {
			l.schedule(pair{source, target}, int(distance))
		}
	}
}

func (l *lister) schedule(ends pair, length int) {
	if length != never {
		heap.Push(&l.queue, task{length: length, pair: ends})
	}
}

// findTargets schedules the targets that are first reached at the task's length.
func (l *lister) findTargets(t task) {
	from := l.distancesFrom(t.source)
	l.searchForward(from, t.length)
	reached := from.at(t.length)
	for _, s := range reached {
		if _, wanted := slices.BinarySearch(l.targets, s.node); wanted && l.firstToAccept(from, s) {
			l.schedule(pair{t.source, s.node}, t.length)
		}
	}
	if t.length++; len(reached) > 0 {
		heap.Push(&l.queue, t)
	}
}

// firstToAccept picks one of the accepting states of a node: the nearest.
func (l *lister) firstToAccept(from *distances, s state) bool {
	for leaf, accepts := range l.automaton.accepts {
		if !accepts {
			continue
		}
		distance, reached := from.of[state{s.node, int32(leaf)}]
		if reached && cmp.Or(cmp.Compare(distance, from.of[s]), cmp.Compare(int32(leaf), s.leaf)) < 0 {
			return false
		}
	}
	return l.automaton.accepts[s.leaf]
}

// distancesFrom keeps only the latest search, so memory does not grow with the sources.
func (l *lister) distancesFrom(source nodeID) *distances {
	if l.from == nil || l.fromSource != source {
		sources := []nodeID{source}
		if source == anyNode {
			sources = l.sources
		}
		l.from, l.fromSource = startingAt(sources...), source
	}
	return l.from
}

// run does a task, and returns the next length worth trying between its ends.
func (l *lister) run(t task) (next int) {
	roundTrip := t.length > 0 && t.source == t.target
	wanted := l.selection.wants(t.pair, t.length) || l.selection.wants(t.pair, t.length+1)
	if !wanted || l.refuted(t.pair, t.length) || roundTrip && l.restrictor == acyclic {
		return never
	}
	found := false
	next = l.routesOf(t, func(r route) bool {
		found = true
		if t.length > l.ttl || !l.selection.wants(t.pair, t.length) || !l.keep(r) {
			return false
		}
		l.selection.keep(r)
		return l.selection.wants(t.pair, t.length)
	})
	if t.length > l.ttl && (found || next != never && !l.refuted(t.pair, next)) {
		l.tooLong = &t.pair
	}
	if found && l.restrictor == shortest {
		return never
	}
	return next
}

// refuted reports whether the condition rules out all routes between some ends
// that are at least so long.
func (l *lister) refuted(ends pair, length int) bool {
	if l.condition == nil {
		return false
	}
	path := partialPath{last: ends.target, length: length}
	if ends.source != anyNode {
		path.nodes = []nodeID{ends.source}
	}
	l.budget.work(l.query.comparisons)
	refuted, _ := l.condition.refutes(l.graph, &path)
	return refuted
}

func (l *lister) routesOf(t task, yield func(route) bool) (next int) {
	remaining, next := l.remaining, never
	if remaining == nil {
		remaining, next = l.searchBackWithin(l.distancesFrom(t.source), t.target, t.length)
	}
	sources := []nodeID{t.source}
	if t.source == anyNode {
		sources = remaining.starts()
	}
	for _, source := range sources {
		if t.length == 0 && l.unanchored && l.graph.Terms[source].IsLiteral() {
			next = 1 // a value that no one named is not a route by itself
			continue
		}
		longer, finished := l.searchLevel(pair{source, t.target}, t.length, remaining, yield)
		if !finished {
			return t.length + 1
		}
		next = min(next, longer)
	}
	return next
}
