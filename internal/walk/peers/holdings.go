package peers

import (
	"slices"
	"sync/atomic"
	"weak"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// Holdings remembers which partners' lists have each of this server's names, for as
// long as neither those lists nor its IDs change. That spares a digest, and a search
// of each list. It is safe for concurrent use.
type Holdings struct{ latest atomic.Pointer[holdings] }

// holders has a bit for each of the first partners, and isKnown.
type holders = uint32

const (
	mostHolders         = 31
	isKnown     holders = 1 << mostHolders
	idsPerPage          = 256
)

type holdings struct {
	edition source.Edition
	lists   []listMark
	pages   []atomic.Pointer[[idsPerPage]atomic.Uint32]
}

// listMark is the same only for the very same list, and does not keep it in memory.
type listMark struct {
	first weak.Pointer[names.Digest]
	count int
}

func (h *Holdings) of(edition source.Edition, homes []*Home) *holdings {
	lists := make([]listMark, min(len(homes), mostHolders))
	for i := range lists {
		if list := homes[i].Partner.List.Set; len(list) > 0 {
			lists[i] = listMark{weak.Make(&list[0]), len(list)}
		}
	}
	known := h.latest.Load()
	if known == nil || known.edition != edition || !slices.Equal(known.lists, lists) {
		known = &holdings{edition, lists, make([]atomic.Pointer[[idsPerPage]atomic.Uint32], edition.Terms/idsPerPage+1)}
		h.latest.Store(known)
	}
	return known
}

// at returns the place of an ID's holders, or nil if there is none.
func (h *holdings) at(id rdf.ID) *atomic.Uint32 {
	if h == nil || id >= h.edition.Terms {
		return nil
	}
	page := &h.pages[id/idsPerPage]
	if page.Load() == nil {
		page.CompareAndSwap(nil, new([idsPerPage]atomic.Uint32))
	}
	return &page.Load()[id%idsPerPage]
}
