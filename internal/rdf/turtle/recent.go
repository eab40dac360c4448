package turtle

import (
	"hash/maphash"

	"pets/internal/rdf"
)

// recentTerms spares an allocation for a term that was read a short while
// ago, as predicates and subjects mostly were. A new term replaces the one in
// its slot.
type recentTerms struct {
	seed  maphash.Seed
	slots [1024]rdf.Term
}

func newRecentTerms() *recentTerms { return &recentTerms{seed: maphash.MakeSeed()} }

// term returns a term that shares no memory with spelling.
func (r *recentTerms) term(spelling []byte) rdf.Term {
	slot := &r.slots[maphash.Bytes(r.seed, spelling)%uint64(len(r.slots))]
	if string(*slot) != string(spelling) {
		*slot = rdf.Term(spelling)
	}
	return *slot
}
