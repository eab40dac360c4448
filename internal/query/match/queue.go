package match

import (
	"cmp"
)

// task is the search for routes of one length between some ends.
type task struct {
	length int
	pair
	findTargets bool // it only looks for targets, and makes a task for each
}

// taskQueue is a heap of tasks, the shortest first. The tasks of one source come
// together, so that they share its distances.
type taskQueue []task

func (q taskQueue) Len() int      { return len(q) }
func (q taskQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *taskQueue) Push(t any)   { *q = append(*q, t.(task)) }

func (q taskQueue) Less(i, j int) bool {
	x, y := q[i], q[j]
	return cmp.Or(cmp.Compare(x.length, y.length), cmp.Compare(x.source, y.source), cmp.Compare(x.target, y.target)) < 0
}

func (q *taskQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
