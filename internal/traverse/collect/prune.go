package collect

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/protocol"
	"pets/internal/refs"
)

// place is a node at a position of the path, named by the position's leaf.
type place struct {
	node refs.Ref
	leaf int
}

// prune returns the edges that lie on a way to a match. It works back from the
// matches through the edges and the verdicts of guards.
func prune(path *evaltree.Path, events []protocol.Event) []protocol.Event {
	into := map[place][]int{} // the edges that lead to each place
	positionsAt := map[refs.Ref][]int{}
	verdicts := map[protocol.Event]bool{}
	for i, event := range events {
		if event.Kind == protocol.EventVerdict {
			verdicts[event] = true
			continue
		}
		to := place{event.Other, path.After(int(event.Detail)).Leaf}
		if into[to] == nil {
			positionsAt[to.node] = append(positionsAt[to.node], to.leaf)
		}
		into[to] = append(into[to], i)
	}
	allows := func(at place, leaf int) bool {
		plain := path.After(at.leaf).Plain
		return leaf == 0 && plain.Match || slices.Contains(plain.Next, leaf) ||
			verdicts[protocol.Event{Kind: protocol.EventVerdict, Node: at.node, Leaf: uint32(at.leaf), Detail: uint32(leaf)}]
	}

	var kept []int
	keep := func(at place) {
		kept = append(kept, into[at]...)
		delete(into, at)
	}
	for at := range into {
		if allows(at, 0) {
			keep(at)
		}
	}
	for next := 0; next < len(kept); next++ {
		edge := events[kept[next]]
		for _, leaf := range positionsAt[edge.Node] {
			if at := (place{edge.Node, leaf}); into[at] != nil && allows(at, int(edge.Leaf)) {
				keep(at)
			}
		}
	}

	slices.Sort(kept) // back into the order of the walk
	edges := make([]protocol.Event, len(kept))
	for i, index := range kept {
		edges[i] = events[index]
	}
	return edges
}
