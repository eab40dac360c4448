package expand

import (
	"iter"

	"pets/internal/walk/refs"
)

// agenda holds the states that wait for their edges, in groups that can share
// a request to the source.
type agenda struct {
	byLeaf [][]State
	active []int
	count  int
	spare  *spareLists // while the expander works
}

// spareLists are those of earlier rounds.
type spareLists [][]State

const mostSpareLists = 4

func (a *agenda) add(leaf int, s State) {
	if len(a.byLeaf[leaf]) == 0 {
		a.active = append(a.active, leaf)
		if a.spare != nil && len(*a.spare) > 0 {
			last := len(*a.spare) - 1
			a.byLeaf[leaf], *a.spare = (*a.spare)[last], (*a.spare)[:last]
		}
	}
	a.byLeaf[leaf] = refs.Append(a.byLeaf[leaf], s)
	a.count++
}

// drain empties the agenda now, and yields what it held, each list for one turn.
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
			if a.spare != nil && len(*a.spare) < mostSpareLists {
				*a.spare = append(*a.spare, groups[i][:0])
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
