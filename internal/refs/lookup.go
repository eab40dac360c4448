package refs

import "pets/internal/rdf"

const (
	firstTableSize = 512
	goldenRatio    = 0x9E3779B97F4A7C15 // spreads neighbouring numbers evenly
)

// refTable finds the Ref of an ID, once for each edge of a walk. It only grows,
// which lets it beat Go's maps: a look-up reads one cache line. It is a power of
// two long, and at most half full.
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
