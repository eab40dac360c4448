package match

import "slices"

// noBlame stands for no index of a path. A dead end is blamed on the earliest
// node that it rests on. If that lies at or after some depth, the same state at
// that depth is dead by whatever way it is reached, and is not tried again. So a
// search that finds nothing costs the size of the graph, not the number of paths.
// A level has one source, so nothing is blamed on that.
const noBlame = all

// maxDeadEnds bounds the memory of dead ends, which only saves time.
const maxDeadEnds = 1 << 20

// level is the depth-first search for the routes of one length from one source.
// It follows all readings of a path at once, so each route is found once.
type level struct {
	*lister
	path      partialPath
	remaining *backSearch
	yield     func(route) bool
	visited   visits
	deadEnds  map[deadEnd]bool
	longer    int // the least length that was cut off
	stopped   bool
}

type deadEnd struct {
	state
	depth int32
}

// reading is one way in which the expression can have matched the path so far.
type reading struct {
	leaf int32
	// starts holds the index of the node at which each open scope began.
	starts []int
}

// searchLevel returns the next length that may have routes, if it finished.
func (l *lister) searchLevel(ends pair, length int, remaining *backSearch, yield func(route) bool) (longer int, finished bool) {
	v := &l.level
	if v.lister == nil {
		v.lister, v.visited = l, visits{nodes: map[nodeID]int{}, edges: map[edgeID]int{}}
	}
	v.path = partialPath{nodes: append(v.path.nodes[:0], ends.source), edges: v.path.edges[:0], last: ends.target, length: length}
	v.remaining, v.yield, v.deadEnds, v.longer, v.stopped = remaining, yield, nil, never, false
	v.visited.nodes[ends.source] = 0
	v.explore([]reading{{}})
	delete(v.visited.nodes, ends.source)
	return v.longer, !v.stopped
}

// explore finds the routes that begin with the path so far, and returns what to
// blame if there were none. A route found counts as blame on everything.
func (v *level) explore(readings []reading) (blame int) {
	depth := len(v.path.edges)
	if refuted, since := v.refutes(v.path); refuted {
		return since
	}
	blame = noBlame
	if depth == v.path.length {
		blame = v.finish(readings)
	}
	// At full length this only learns whether longer routes may exist.
	for moves := v.remaining.moves[v.path.nodes[depth]]; len(moves) > 0 && !v.stopped; {
		alike := 1
		for alike < len(moves) && moves[alike].compare(moves[0]) == 0 {
			alike++
		}
		blame = min(blame, v.cross(moves[:alike], readings))
		moves = moves[alike:]
	}
	if blame >= depth {
		v.rememberDeadEnd(readings)
	}
	return blame
}

func (v *level) refutes(path partialPath) (refuted bool, since int) {
	if v.condition == nil {
		return false, 0
	}
	v.budget.work(v.query.comparisons)
	return v.condition.refutes(v.graph, &path)
}

func (v *level) finish(readings []reading) (blame int) {
	whole := v.path
	whole.last, whole.whole = whole.nodes[whole.length], true
	blame = noBlame
	for _, r := range readings {
		distance, connected := v.remaining.of[state{whole.last, r.leaf}]
		if !connected || distance > 0 {
			continue
		}
		if !v.settles(r, 0) {
			blame = -1
			continue
		}
		if refuted, since := v.refutes(whole); refuted {
			return min(blame, since)
		}
		v.stopped = v.budget.spent != "" || !v.yield(route{whole.nodes, whole.edges})
		return -1
	}
	return blame
}

// cross explores beyond one edge. The moves differ only in their leaves.
func (v *level) cross(moves []move, readings []reading) (blame int) {
	if v.stopped = !v.budget.work(len(moves) * len(readings)); v.stopped {
		return -1
	}
	m := moves[0]
	if broken, since := v.breaksWholePath(m); broken {
		return since
	}
	blame = noBlame
	var next []reading
	for _, m := range moves {
		total, alive := v.leastLength(m)
		for i := 0; alive && i < len(readings); i++ {
			next = v.advance(next, readings[i], m, total, &blame)
		}
	}
	if next == nil {
		return blame
	}
	undo := v.visited.enter(m, len(v.path.edges))
	v.path.nodes, v.path.edges = append(v.path.nodes, m.to), append(v.path.edges, m.edge)
	blame = min(blame, v.explore(next))
	v.path.nodes, v.path.edges = v.path.nodes[:len(v.path.nodes)-1], v.path.edges[:len(v.path.edges)-1]
	v.visited.leave(m, undo)
	return blame
}

// leastLength bounds the length of a route that makes a move next.
func (v *level) leastLength(m move) (total int, alive bool) {
	s, depth := state{m.to, m.leave}, len(v.path.edges)+1
	distance, connected := v.remaining.of[s]
	return depth + int(distance), connected && !v.deadEnds[deadEnd{s, int32(depth)}]
}

// advance adds the readings in which a move follows r.
func (v *level) advance(next []reading, r reading, m move, total int, blame *int) []reading {
	for _, t := range v.automaton.follow[r.leaf] {
		if t.leaf != int(m.enter) {
			continue
		}
		after, allowed := v.follow(r, t, m)
		switch {
		case !allowed:
			*blame = -1
		case total > v.path.length:
			v.longer = min(v.longer, total)
		case !slices.ContainsFunc(next, after.equal):
			next = append(next, after)
		}
		v.budget.work(len(next) / 8)
	}
	return next
}

func (r reading) equal(other reading) bool {
	return r.leaf == other.leaf && slices.Equal(r.starts, other.starts)
}

func (v *level) rememberDeadEnd(readings []reading) {
	if v.deadEnds == nil || len(v.deadEnds) >= maxDeadEnds {
		v.deadEnds = map[deadEnd]bool{}
	}
	depth := len(v.path.edges)
	for _, r := range readings {
		v.deadEnds[deadEnd{state{v.path.nodes[depth], r.leaf}, int32(depth)}] = true
	}
}
