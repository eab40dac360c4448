package expand

import (
	"iter"

	"pets/internal/refs"
)

// agenda holds the states that wait for their edges, in groups that can share
// a request to the source.
type agenda struct {
	byLeaf [][]State
	active []int
	count  int
}

func (a *agenda) add(leaf int, s State) {
	if len(a.byLeaf[leaf]) == 0 {
		a.active = append(a.active, leaf)
	}
	a.byLeaf[leaf] = append(a.byLeaf[leaf], s)
	a.count++
}

// drain empties the agenda now, and yields what it held.
func (a *agenda) drain() iter.Seq2[int, []State] {
	leaves := a.active
	groups := make([][]State, len(leaves))
	for i, leaf := range leaves {
		groups[i], a.byLeaf[leaf] = a.byLeaf[leaf], nil
	}
	a.active, a.count = nil, 0
	return func(yield func(int, []State) bool) {
		for i, leaf := range leaves {
			if !yield(leaf, groups[i]) {
				return
			}
		}
	}
}

func (a *agenda) nodes() (nodes []refs.Ref) {
	for _, leaf := range a.active {
		nodes = append(nodes, NodesOf(a.byLeaf[leaf])...)
	}
	return nodes
}
