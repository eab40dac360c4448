package match

import "slices"

// backSearch finds the part of the product graph that leads to some targets. It
// goes back from them, along some of the graph's moves, through the states it admits.
type backSearch struct {
	*distances
	into  func(nodeID) []move
	admit func(s state, distance int32) bool
}

// searchBackFromAll finds every state that leads to a target.
func (l *lister) searchBackFromAll() *backSearch {
	b := &backSearch{into: func(n nodeID) []move { return l.graph.in[n] }, admit: func(state, int32) bool { return true }}
	l.searchBack(b, l.targets...)
	return b
}

// searchBackWithin finds just the states that a path of at most some length could
// pass on its way to one target, so that its cost does not follow the size of the
// graph. wider is the least length at which it could grow.
func (l *lister) searchBackWithin(from *distances, target nodeID, length int) (b *backSearch, wider int) {
	wider = never
	if l.searchForward(from, length); !from.exhausted() {
		wider = length + 1
	}
	b = &backSearch{into: func(n nodeID) []move { return from.moves[n] }}
	b.admit = func(s state, remaining int32) bool {
		come, reached := from.of[s]
		total := int(come + remaining)
		if reached && total > length {
			wider = min(wider, total)
		}
		return reached && total <= length
	}
	l.searchBack(b, target)
	return b, wider
}

func (l *lister) searchBack(b *backSearch, targets ...nodeID) {
	b.distances = newDistances()
	for leaf, accepts := range l.automaton.accepts {
		for i := 0; accepts && i < len(targets) && l.budget.work(1); i++ {
			b.offer(state{targets[i], int32(leaf)}, 0)
		}
	}
	for ; !b.exhausted() && l.budget.work(1); b.expanded++ {
		l.stepBack(b, b.order[b.expanded])
	}
	for node, moves := range b.moves {
		slices.SortFunc(moves, move.compare)
		b.moves[node] = slices.Compact(moves)
	}
}

func (l *lister) stepBack(b *backSearch, s state) {
	distance, moves := b.of[s], b.into(s.node)
	l.budget.work(len(moves))
	for _, m := range moves {
		if m.leave != s.leaf {
			continue
		}
		within := false
		for _, leaf := range l.automaton.precede[m.enter] {
			within = l.budget.work(1) && b.offer(state{m.from, int32(leaf)}, distance+1) || within
		}
		if within {
			b.moves[m.from] = append(b.moves[m.from], m)
			b.made++
		}
	}
	l.budget.searched(len(b.order) + b.made)
}

// offer reports whether the state is admitted.
func (b *backSearch) offer(s state, distance int32) bool {
	_, within := b.of[s]
	if !within && b.admit(s, distance) {
		b.add(s, distance)
		return true
	}
	return within
}

// starts returns the sources that were reached, in order.
func (b *backSearch) starts() (nodes []nodeID) {
	for _, s := range b.order {
		if s.leaf == 0 {
			nodes = append(nodes, s.node)
		}
	}
	slices.Sort(nodes)
	return nodes
}
