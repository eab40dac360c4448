package traverse

import (
	"iter"
)

// agenda holds the states that wait for their edges, in groups that can share
// a request to the source.
type agenda struct {
	byLeaf [][]state
	active []int
}

func (a *agenda) add(leaf int, s state) {
	if len(a.byLeaf[leaf]) == 0 {
		a.active = append(a.active, leaf)
	}
	a.byLeaf[leaf] = append(a.byLeaf[leaf], s)
}

// drain empties the agenda now, and yields what it held.
func (a *agenda) drain() iter.Seq2[int, []state] {
	leaves := a.active
	groups := make([][]state, len(leaves))
	for i, leaf := range leaves {
		groups[i], a.byLeaf[leaf] = a.byLeaf[leaf], nil
	}
	a.active = nil
	return func(yield func(int, []state) bool) {
		for i, leaf := range leaves {
			if !yield(leaf, groups[i]) {
				return
			}
		}
	}
}

func (a *agenda) nodes() (nodes []Ref) {
	for _, leaf := range a.active {
		nodes = append(nodes, nodesOf(a.byLeaf[leaf])...)
	}
	return nodes
}
