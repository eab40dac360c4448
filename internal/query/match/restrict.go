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
			return true, noBlame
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
