package store

import (
	"bytes"
	"container/heap"
)

// releaseInterval is how many entries of a pass go by between calls of releasePages.
const releaseInterval = 1 << 17

// run gives the entries of a table in order, and a nil key after the last. A
// key lasts until the next call; a value stays.
type run func() (key, value []byte, err error)

// run lists what a table holds now.
func (s *snapshot) run(t table) run {
	cursor := s.tables[t].Cursor()
	step := cursor.First
	var last []byte
	count := 0
	return func() (key, value []byte, err error) {
		if count++; count%releaseInterval == 0 {
			s.releasePages()
		}
		if key, value = step(); key != nil && s.follows(t, last, key) {
			last, step = key, cursor.Next
		}
		return key, value, s.damage
	}
}

// merge visits the entries of all the runs in order, repeats included.
func merge(runs []run, visit func(key, value []byte) error) error {
	var heads headHeap
	for _, next := range runs {
		key, value, err := next()
		if err != nil {
			return err
		}
		if key != nil {
			heap.Push(&heads, &head{key, value, next})
		}
	}
	for len(heads) > 0 {
		least := heads[0]
		err := visit(least.key, least.value)
		if err != nil {
			return err
		}
		if least.key, least.value, err = least.next(); err != nil {
			return err
		}
		if least.key == nil {
			heap.Pop(&heads)
		} else {
			heap.Fix(&heads, 0)
		}
	}
	return nil
}

// head is a run with its next entry.
type head struct {
	key, value []byte
	next       run
}

type headHeap []*head

func (h headHeap) Len() int           { return len(h) }
func (h headHeap) Less(i, j int) bool { return bytes.Compare(h[i].key, h[j].key) < 0 }
func (h headHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *headHeap) Push(x any)        { *h = append(*h, x.(*head)) }

func (h *headHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
