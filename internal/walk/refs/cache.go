package refs

import (
	"slices"
	"sync/atomic"

	"pets/internal/source"
)

// Cache keeps a number for each of a server's names, from one query to the next, for
// as long as neither its IDs nor the things that the numbers rest on change.
// It is safe for concurrent use.
type Cache[K comparable] struct{ latest atomic.Pointer[Cached[K]] }

// Cached is what a Cache holds for one edition. A nil one holds nothing.
type Cached[K comparable] struct {
	edition source.Edition
	restsOn []K
	pages   []atomic.Pointer[[pageSize]atomic.Uint32]
}

// For returns the numbers that rest on some things, for the names of some terms.
func (c *Cache[K]) For(terms *Terms, restsOn []K) *Cached[K] {
	known := c.latest.Load()
	if known == nil || known.edition != terms.edition || !slices.Equal(known.restsOn, restsOn) {
		known = &Cached[K]{terms.edition, restsOn, make([]atomic.Pointer[[pageSize]atomic.Uint32], terms.edition.Terms/pageSize+1)}
		c.latest.Store(known)
	}
	return known
}

// Of returns a term's number, which is not 0, and works it out if it is not there.
func (c *Cached[K]) Of(terms *Terms, ref Ref, workOut func() uint32) uint32 {
	id := terms.ids[ref]
	if c == nil || id >= c.edition.Terms {
		return workOut()
	}
	page := &c.pages[id/pageSize]
	if page.Load() == nil {
		page.CompareAndSwap(nil, new([pageSize]atomic.Uint32))
	}
	place := &page.Load()[id%pageSize]
	if place.Load() == 0 {
		place.Store(workOut())
	} else if checking && place.Load() != workOut() {
		panic("refs: a cache is wrong about " + terms.Local(ref))
	}
	return place.Load()
}
