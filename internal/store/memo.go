package store

import (
	"slices"

	"pets/internal/rdf"
)

// memo gives a reader's ID for a layer's, once for each edge of a walk. An ID
// has one place in it, and one that is pushed out is only spelt again. It grows
// with its query, until each of the layer's terms has a place of its own.
type memo struct {
	number  uint32
	terms   int
	entries []memoEntry // a power of two long
	added   int
}

type memoEntry struct{ id, own rdf.ID }

func newMemo(number uint32, terms int) *memo {
	return &memo{number: number, terms: terms, entries: emptyEntries(64)}
}

func emptyEntries(count int) []memoEntry { return slices.Repeat([]memoEntry{{id: idMask}}, count) }

func (m *memo) at(id rdf.ID) *memoEntry { return &m.entries[int(id)&(len(m.entries)-1)] }

func (m *memo) add(entry memoEntry) {
	if m.added++; 4*m.added > len(m.entries) && len(m.entries) < m.terms {
		old := m.entries
		m.entries = emptyEntries(4 * len(old))
		for _, kept := range old {
			if kept.id != idMask {
				*m.at(kept.id) = kept
			}
		}
	}
	*m.at(entry.id) = entry
}
