package match

import "slices"

// corridor is the part of the product graph that leads to some targets: a search
// back from them, along some of the graph's moves, through the states it admits.
type corridor struct {
	*distances
	into  func(nodeID) []move
	admit func(s state, distance int32) bool
}

// wholeCorridor holds every state that leads to a target.
func (l *lister) wholeCorridor() *corridor {
	c := &corridor{into: func(n nodeID) []move { return l.graph.in[n] }, admit: func(state, int32) bool { return true }}
	l.searchBack(c, l.targets...)
	return c
}

// narrowCorridor holds just the states that a path of at most some length could
// pass on its way to one target, so that its cost does not follow the size of the
// graph. wider is the least length at which it could grow.
func (l *lister) narrowCorridor(from *distances, target nodeID, length int) (c *corridor, wider int) {
	wider = never
	if l.spread(from, length); !from.exhausted() {
		wider = length + 1
	}
	c = &corridor{into: func(n nodeID) []move { return from.moves[n] }}
	c.admit = func(s state, remaining int32) bool {
		come, reached := from.of[s]
		total := int(come + remaining)
		if reached && total > length {
			wider = min(wider, total)
		}
		return reached && total <= length
	}
	l.searchBack(c, target)
	return c, wider
}

func (l *lister) searchBack(c *corridor, targets ...nodeID) {
	c.distances = newDistances()
	for leaf, accepts := range l.automaton.accepts {
		for i := 0; accepts && i < len(targets) && l.budget.work(1); i++ {
			c.offer(state{targets[i], int32(leaf)}, 0)
		}
	}
	for ; !c.exhausted() && l.budget.work(1); c.expanded++ {
		l.stepBack(c, c.order[c.expanded])
	}
	for node, moves := range c.moves {
		slices.SortFunc(moves, move.compare)
		c.moves[node] = slices.Compact(moves)
	}
}

func (l *lister) stepBack(c *corridor, s state) {
	distance, moves := c.of[s], c.into(s.node)
	l.budget.work(len(moves))
	for _, m := range moves {
		if m.leave != s.leaf {
			continue
		}
		within := false
		for _, leaf := range l.automaton.precede[m.enter] {
			within = l.budget.work(1) && c.offer(state{m.from, int32(leaf)}, distance+1) || within
		}
		if within {
			c.moves[m.from] = append(c.moves[m.from], m)
			c.made++
		}
	}
	l.budget.searched(len(c.order) + c.made)
}

// offer reports whether the state is within the corridor.
func (c *corridor) offer(s state, distance int32) bool {
	_, within := c.of[s]
	if !within && c.admit(s, distance) {
		c.add(s, distance)
		return true
	}
	return within
}

// starts returns the sources that a narrow corridor leads from, in order.
func (c *corridor) starts() (nodes []nodeID) {
	for _, s := range c.order {
		if s.leaf == 0 {
			nodes = append(nodes, s.node)
		}
	}
	slices.Sort(nodes)
	return nodes
}
