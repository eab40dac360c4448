package traverse

import "pets/internal/rdf"

// A walk looks up each edge's far node, and a trace the edge itself, so these
// two tables set its speed. Both only grow, which lets them beat Go's maps: a
// look-up reads one cache line. Each is a power of two long, at most half full.

const (
	firstTableSize = 512
	goldenRatio    = 0x9E3779B97F4A7C15 // spreads neighbouring numbers evenly
)

// refTable finds the Ref of an ID.
type refTable struct {
	slots []refSlot
	count int
}

type refSlot struct {
	id  rdf.ID
	ref Ref // 0 in a free slot
}

// slot returns the slot of an ID, or the free one where it belongs.
func (t *refTable) slot(id rdf.ID) *refSlot {
	for at := uint64(id) * goldenRatio >> 32; ; at++ {
		if slot := &t.slots[at&uint64(len(t.slots)-1)]; slot.id == id || slot.ref == 0 {
			return slot
		}
	}
}

func (t *refTable) add(id rdf.ID, ref Ref) {
	*t.slot(id) = refSlot{id, ref}
	if t.count++; 2*t.count > len(t.slots) {
		old := t.slots
		t.slots = make([]refSlot, 4*len(old))
		for _, slot := range old {
			if slot.ref != 0 {
				*t.slot(slot.id) = slot
			}
		}
	}
}

// edgeSet holds the edges that a result has.
type edgeSet struct {
	slots []edgeKey
	count int
}

type edgeKey struct {
	subject, predicate, object Ref // the subject is 0 in a free slot
	leaves                     uint32
}

// add reports whether the edge is new.
func (s *edgeSet) add(key edgeKey) bool {
	if 2*s.count >= len(s.slots) {
		old := s.slots
		s.slots, s.count = make([]edgeKey, max(4*len(old), firstTableSize)), 0
		for _, kept := range old {
			if kept.subject != 0 {
				s.add(kept)
			}
		}
	}
	mixed := (uint64(key.subject)<<32 | uint64(key.object)) * goldenRatio
	for at := (mixed ^ mixed>>32 ^ uint64(key.predicate)) * goldenRatio >> 32; ; at++ {
		switch slot := &s.slots[at&uint64(len(s.slots)-1)]; {
		case *slot == key:
			return false
		case slot.subject == 0:
			*slot = key
			s.count++
			return true
		}
	}
}
