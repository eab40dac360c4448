package roles

import (
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
)

// hearsay is what suppliers have told each query. A firm that passes a pallet on unopened can answer for it by nothing else.
type hearsay struct {
	mu      sync.Mutex
	byQuery map[uuid.UUID][]word
}

// word is one answer of one supplier.
type word struct {
	from     string
	sendings []sending
}

func (h *hearsay) keep(query uuid.UUID, until time.Time, said word) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.byQuery == nil {
		h.byQuery = map[uuid.UUID][]word{}
	}
	if h.byQuery[query] == nil {
		time.AfterFunc(time.Until(until), func() {
			h.mu.Lock()
			defer h.mu.Unlock()
			delete(h.byQuery, query)
		})
	}
	h.byQuery[query] = append(h.byQuery[query], said)
}

func (h *hearsay) of(query uuid.UUID) []word {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clip(h.byQuery[query])
}
