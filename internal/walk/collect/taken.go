package collect

import (
	"iter"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// takenEdges holds the edges of a walk until they are pruned. A long path takes
// an edge by many leaves, which cost a bit each.
type takenEdges struct {
	path  *evaltree.Path
	meter *budget.Meter
	list  []takenEdge
	// Both hold indexes into list, counting from 1.
	slots []uint32             // a hash table: a power of two long, and at most half full
	last  []refs.Table[uint32] // by block, and the node that an edge leads to
}

type takenEdge struct {
	protocol.Event // the first
	previous       uint32
	taken          leafBlock // the leaves by which it led to Other
	kept           uint64    // of those
}

const bytesPerTakenEdge = 56

func newTakenEdges(path *evaltree.Path, meter *budget.Meter) takenEdges {
	return takenEdges{path: path, meter: meter, last: make([]refs.Table[uint32], len(path.Steps)/64+1)}
}

// by returns the event of the edge that arrives by a leaf.
func (e *takenEdge) by(leaf uint32) protocol.Event {
	event := e.Event
	event.Leaf, event.Detail = leaf+e.Leaf-e.Detail, leaf
	return event
}

func (t *takenEdges) add(event protocol.Event) {
	if 2*len(t.list) >= len(t.slots) {
		t.grow()
	}
	slot := t.slot(&event)
	if *slot == 0 {
		into := &t.last[event.Detail/64]
		before := into.Bytes()
		last := into.At(event.Other)
		t.meter.Keep(into.Bytes() - before)
		t.list = append(t.list, takenEdge{Event: event, previous: *last, taken: leafBlock{block: event.Detail / 64}})
		*slot, *last = uint32(len(t.list)), uint32(len(t.list))
	}
	t.list[*slot-1].taken.leaves |= 1 << (event.Detail % 64)
}

func (t *takenEdges) grow() {
	size := max(2*len(t.slots), firstTableSize)
	t.meter.Keep((size - len(t.slots)) * (4 + bytesPerTakenEdge/2))
	t.slots, t.list = make([]uint32, size), slices.Grow(t.list, size/2-len(t.list))
	for i := range t.list {
		*t.slot(&t.list[i].Event) = uint32(i + 1)
	}
}

// slot returns the slot of an edge, or the free one where it belongs.
func (t *takenEdges) slot(event *protocol.Event) *uint32 {
	span := event.Detail - event.Leaf // 0 unless the edge is a hidden stretch
	mixed := (uint64(event.Node)<<32 | uint64(event.Other)) * goldenRatio
	for at := (mixed ^ mixed>>32 ^ uint64(event.Predicate) ^ uint64(event.Detail/64)<<20 ^ uint64(span)<<32) * goldenRatio >> 32; ; at++ {
		slot := &t.slots[at&uint64(len(t.slots)-1)]
		if *slot == 0 {
			return slot
		}
		if e := &t.list[*slot-1]; e.Node == event.Node && e.Other == event.Other && e.Predicate == event.Predicate &&
			e.taken.block == event.Detail/64 && e.Detail-e.Leaf == span && t.path.Steps[e.Leaf].Backward == t.path.Steps[event.Leaf].Backward {
			return slot
		}
	}
}

// into yields the edges that led to a node by any leaf of a block.
func (t *takenEdges) into(node refs.Ref, block uint32) iter.Seq[*takenEdge] {
	return func(yield func(*takenEdge) bool) {
		for at := t.last[block].Get(node); at != 0; at = t.list[at-1].previous {
			if !yield(&t.list[at-1]) {
				return
			}
		}
	}
}
