package match

import (
	"cmp"
)

// task is the search for routes of one length between some ends.
type task struct {
	length int
	pair
	scout bool // it only looks for targets, and makes a task for each
}

// agenda is a heap of tasks, the shortest first. The tasks of one source come
// together, so that they share its distances.
type agenda []task

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(t any)   { *a = append(*a, t.(task)) }

func (a agenda) Less(i, j int) bool {
	x, y := a[i], a[j]
	return cmp.Or(cmp.Compare(x.length, y.length), cmp.Compare(x.source, y.source), cmp.Compare(x.target, y.target)) < 0
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
