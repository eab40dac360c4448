package match

import "slices"

// never is the length of a path that does not exist.
const never = all

// state is a place in the product of the graph and the automaton.
type state struct {
	node nodeID
	leaf int32
}

// distances is a breadth-first search over states, kept so that it can go on.
// It knows nothing of restrictors or conditions, so it gives lower bounds.
type distances struct {
	of       map[state]int32
	order    []state
	expanded int // how many of order
	made     int // moves
	// moves holds those that the search made, by the node that they brought it to.
	moves map[nodeID][]move
}

func newDistances() *distances { return &distances{of: map[state]int32{}, moves: map[nodeID][]move{}} }

func (d *distances) add(s state, distance int32) {
	if _, known := d.of[s]; !known {
		d.of[s] = distance
		d.order = append(d.order, s)
	}
}

func (d *distances) exhausted() bool { return d.expanded == len(d.order) }

// at returns the states found so far at one distance.
func (d *distances) at(distance int) []state {
	first := func(distance int) int {
		i, _ := slices.BinarySearchFunc(d.order, distance, func(s state, n int) int { return int(d.of[s]) - n })
		return i
	}
	return d.order[first(distance):first(distance+1)]
}

func startingAt(sources ...nodeID) *distances {
	d := newDistances()
	for _, source := range sources {
		d.add(state{node: source}, 0)
	}
	return d
}

// searchForward carries a search from sources on, until it has every state within reach.
func (l *lister) searchForward(d *distances, reach int) {
	for ; !d.exhausted(); d.expanded++ {
		s := d.order[d.expanded]
		distance, moves := d.of[s], l.graph.out[s.node]
		if int(distance) >= reach || !l.budget.work(1+len(moves)) {
			return
		}
		for _, m := range moves {
			if l.automaton.leads(int(s.leaf), int(m.enter)) {
				d.add(state{m.to, m.leave}, distance+1)
				d.moves[m.to] = append(d.moves[m.to], m)
				d.made++
			}
		}
		l.budget.searched(len(d.order) + d.made)
	}
}
