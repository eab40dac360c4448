package match

import "slices"

// visits holds the index at which the path last passed each node and edge.
// Edge i joins nodes i and i+1.
type visits struct {
	nodes map[nodeID]int
	edges map[edgeID]int
}

// earlier is what a move replaced in visits.
type earlier struct{ node, edge int }

func lastVisit[K comparable](indexes map[K]int, key K) int {
	if index, visited := indexes[key]; visited {
		return index
	}
	return -1
}

func (v visits) enter(m move, depth int) earlier {
	before := earlier{lastVisit(v.nodes, m.to), lastVisit(v.edges, m.edge)}
	v.nodes[m.to], v.edges[m.edge] = depth+1, depth
	return before
}

func (v visits) leave(m move, before earlier) {
	v.nodes[m.to], v.edges[m.edge] = before.node, before.edge
}

// breaks reports whether a move would break a restrictor that holds from the
// node at index start on, and if so the index that it clashes with.
func (v *level) breaks(r restrictor, start int, m move) (broken bool, clash int) {
	depth := len(v.path.edges)
	switch r {
	case trail:
		clash = lastVisit(v.visited.edges, m.edge)
		return clash >= start, clash
	case acyclic:
		clash = lastVisit(v.visited.nodes, m.to)
		return clash >= start, clash
	case simple:
		if depth > start && m.from == v.path.nodes[start] {
			return true, depth
		}
		clash = lastVisit(v.visited.nodes, m.to)
		return clash > start, clash
	default:
		return false, 0
	}
}

func (v *level) breaksWholePath(m move) (broken bool, blame int) {
	if v.restrictor == acyclic || v.restrictor == simple {
		// A path that left its target could not come back.
		if m.from == v.path.last && len(v.path.edges) > 0 || v.restrictor == acyclic && m.to == v.path.nodes[0] {
			return true, blameless
		}
	}
	return v.breaks(v.restrictor, 0, m)
}

// unjudged is the start of a {SHORTEST} that began within a hidden stretch.
const unjudged = -1

// follow returns the reading after a move, unless a repeat's restrictor forbids it.
func (v *level) follow(r reading, t transition, m move) (after reading, allowed bool) {
	if !v.automaton.scoped {
		return reading{leaf: m.leave}, true
	}
	if !v.settles(r, t.settled) {
		return reading{}, false
	}
	depth := len(v.path.edges)
	entered, left := v.automaton.scopes[m.enter], v.automaton.scopes[m.leave]
	starts := slices.Clone(r.starts[:t.kept])
	for i, s := range left {
		switch {
		case i >= len(entered) || entered[i] != s:
			starts = append(starts[:i], s.startAfterStretch(depth))
			continue
		case i >= t.kept:
			starts = append(starts, depth)
		}
		if !v.mayGoOn(s, starts[i], m) {
			return reading{}, false
		}
	}
	return reading{leaf: m.leave, starts: starts[:len(left)]}, true
}

func (s *scope) startAfterStretch(depth int) int {
	if s.restrictor == shortest {
		return unjudged
	}
	return depth + 1
}

func (v *level) mayGoOn(s *scope, start int, m move) bool {
	if s.restrictor == shortest {
		return start == unjudged || len(v.path.edges)-start < v.shortestLengths(s, v.path.nodes[start]).longest
	}
	broken, _ := v.breaks(s.restrictor, start, m)
	return !broken
}

// settles reports whether the scopes that have just matched, from the outermost
// one given, did so by a shortest way where they must.
func (v *level) settles(r reading, outermost int) bool {
	depth := len(v.path.edges)
	for i := outermost; i < len(r.starts); i++ {
		s, start := v.automaton.scopes[r.leaf][i], r.starts[i]
		if s.restrictor != shortest || start == unjudged {
			continue
		}
		length, known := v.shortestLengths(s, v.path.nodes[start]).to[v.path.nodes[depth]]
		// Past the TTL not all lengths are known, and the path is only counted as cut.
		if known && length != depth-start || !known && depth-start <= v.ttl {
			return false
		}
	}
	return true
}

type scopeAt struct {
	scope *scope
	start nodeID
}

// shortestLengths holds how far a repeat's matches are from one node.
type shortestLengths struct {
	to      map[nodeID]int
	longest int
}

func (l *shortestLengths) note(node nodeID, length int) {
	if _, known := l.to[node]; !known {
		l.to[node], l.longest = length, length
	}
}

func (s *search) shortestLengths(repeat *scope, start nodeID) *shortestLengths {
	if lengths := s.lengths[scopeAt{repeat, start}]; lengths != nil {
		return lengths
	}
	lengths := &shortestLengths{to: map[nodeID]int{}}
	s.lengths[scopeAt{repeat, start}] = lengths
	body := &lister{search: s, automaton: s.body(repeat), restrictor: walk}
	reached := startingAt(start)
	body.spread(reached, never)
	var targets []nodeID
	for _, end := range reached.order {
		switch {
		case !body.automaton.accepts[end.leaf] || !s.budget.move():
		case body.automaton.scoped:
			targets = append(targets, end.node)
		default:
			lengths.note(end.node, int(reached.of[end]))
		}
	}
	if targets != nil {
		// Restrictors within the repeat can rule out the nearest way.
		body.selection = newSelection(selector{byTarget: true, partitions: all, paths: 1})
		body.keep = func(r route) bool {
			lengths.note(r.nodes[len(r.edges)], len(r.edges))
			return s.budget.work(len(r.edges))
		}
		slices.Sort(targets)
		body.list([]nodeID{start}, slices.Compact(targets))
		if body.tooLong != nil {
			lengths.longest = never
		}
	}
	return lengths
}

func (s *search) body(repeat *scope) *automaton {
	if s.bodies[repeat] == nil {
		s.bodies[repeat] = compile(s.query, repeat.unchecked, shortest)
		s.budget.work(len(s.query.steps) * len(s.query.steps))
	}
	return s.bodies[repeat]
}
