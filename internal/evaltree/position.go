package evaltree

import (
	"fmt"
	"slices"
)

// Position is what remains of a path once a leaf has been taken. Leaves with
// the same future share one, so a walk visits a node once for all of them.
type Position struct {
	Leaf int // the lowest leaf that leads here

	// Plain holds at every node. It is all there is unless the position is guarded.
	Plain Outlook
	// Tests are the indexes into Path.Tests that Judge may ask about.
	Tests []int
	// Possible lists the leaves that are next if every guard lets the walk pass.
	Possible []int

	from *junction
}

// Outlook is what a walk may do at a node.
type Outlook struct {
	Next  []int // the leaves to take, in order
	Match bool  // the whole expression is satisfied here
}

// After returns the position that follows a leaf.
func (p *Path) After(leaf int) *Position { return p.after[leaf] }

// Guarded reports whether a filter, & or ^ must be judged at this position.
func (p *Position) Guarded() bool { return len(p.Tests) > 0 }

func positions(after []*junction) []*Position {
	byLeaf := make([]*Position, len(after))
	byFuture := map[string]*Position{}
	for leaf, from := range after {
		var guards []*junction
		plain := outlook(from, func(guard *junction) []*junction {
			guards = append(guards, guard)
			return nil
		})
		future := fmt.Sprint(plain, guards)
		if byFuture[future] == nil {
			byFuture[future] = &Position{Leaf: leaf, Plain: plain, from: from}
			byFuture[future].Tests, byFuture[future].Possible = pastGuards(from)
		}
		byLeaf[leaf] = byFuture[future]
	}
	return byLeaf
}

// outlook gathers what lies ahead of a junction; pass says where a guard leads.
func outlook(from *junction, pass func(guard *junction) []*junction) (ahead Outlook) {
	explore(from, func(j *junction) []*junction {
		switch {
		case j.isGuard():
			return pass(j)
		case j.kind == atStep:
			ahead.Next = append(ahead.Next, j.leaf)
		case j.kind == atMatch:
			ahead.Match = true
		}
		return j.next
	})
	slices.Sort(ahead.Next)
	return ahead
}

func pastGuards(from *junction) (tests, leaves []int) {
	ahead := outlook(from, func(guard *junction) []*junction {
		tests = append(tests, guard.tests...)
		return guard.next
	})
	slices.Sort(tests)
	return slices.Compact(tests), ahead.Next
}
