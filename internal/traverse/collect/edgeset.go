package collect

import "pets/internal/refs"

const (
	firstTableSize = 512
	goldenRatio    = 0x9E3779B97F4A7C15 // spreads neighbouring numbers evenly
)

// edgeSet holds the edges that a result has. It only grows, which lets it beat
// Go's maps. It is a power of two long, and at most half full.
type edgeSet struct {
	slots []edgeKey
	count int
}

type edgeKey struct {
	subject, predicate, object refs.Ref // the subject is 0 in a free slot
	leaves                     uint32
}

func (s *edgeSet) bytes() int { return len(s.slots) * 16 }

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
