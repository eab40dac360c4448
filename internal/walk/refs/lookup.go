package refs

import (
	"pets/internal/rdf"
)

const (
	firstTableSize = 256
	goldenRatio    = 0x9E3779B97F4A7C15 // spreads neighbouring numbers evenly
)

// refTable finds the Ref of an ID, once for each edge of a walk. It only grows,
// which lets it beat Go's maps: a look-up reads one cache line. A walk that meets
// much of the data gets a plain array, which is then no larger.
type refTable struct {
	direct []Ref     // by ID
	slots  []refSlot // for the IDs beyond those: a power of two long, and at most half full
	count  int       // in slots
	top    rdf.ID    // the highest ID
}

type refSlot struct {
	id  rdf.ID
	ref Ref // 0 in a free slot
}

// get returns 0 for an ID that has no Ref.
func (t *refTable) get(id rdf.ID) Ref {
	if int(id) < len(t.direct) {
		return t.direct[id]
	}
	return t.slot(id).ref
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
	if int(id) < len(t.direct) {
		t.direct[id] = ref
		return
	}
	*t.slot(id), t.top = refSlot{id, ref}, max(t.top, id)
	if t.count++; 2*t.count > len(t.slots) {
		t.grow()
	}
}

// idsPerRef is the most room in the array for each Ref that it is made for.
const idsPerRef = 32

func (t *refTable) grow() {
	old := t.slots
	if wanted := int(t.top) + t.count*4; wanted-len(t.direct) <= idsPerRef*t.count {
		direct := make([]Ref, wanted+1)
		copy(direct, t.direct)
		t.direct, t.slots = direct, make([]refSlot, firstTableSize)
	} else {
		t.slots = make([]refSlot, 4*len(old))
	}
	t.count = 0
	for _, slot := range old {
		if slot.ref != 0 {
			t.add(slot.id, slot.ref)
		}
	}
}

func (t *refTable) bytes() int { return cap(t.direct)*4 + len(t.slots)*16 }
