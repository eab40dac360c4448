package match

import "slices"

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
	body := &lister{search: s, automaton: s.body(repeat), restrictor: anyWalk}
	reached := startingAt(start)
	body.searchForward(reached, never)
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
	if repeat.body == nil {
		repeat.body = compile(s.query, repeat.unchecked, shortest)
		s.budget.work(len(s.query.steps) * len(s.query.steps))
	}
	return repeat.body
}
