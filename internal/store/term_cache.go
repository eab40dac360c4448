package store

import (
	"cmp"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source"
)

// The bounds of a termCache. They keep its memory, and the wait of the query that fills it, small.
const (
	maxCachedTerms = 250_000
	maxCachedText  = 16 << 20
)

// termCache keeps the terms of a store's largest layer in memory, if they are
// few. A reader then takes that layer's IDs for its own, and copies none of them.
type termCache struct {
	mu     sync.Mutex
	latest cachedTerms
	serial int // of the newest snapshot that has asked
}

// cachedTerms never changes. It is empty where the terms are too many, or cannot be read.
type cachedTerms struct {
	source.Numbering
	layer uint64
}

func (c *termCache) of(s *snapshot, maxTerms int) cachedTerms {
	if len(s.layers) == 0 {
		return cachedTerms{}
	}
	largest := slices.MaxFunc(s.layers, func(a, b *layer) int { return cmp.Compare(a.Terms, b.Terms) })
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.serial = max(c.serial, s.serial); c.latest.layer != largest.ID {
		if s.serial < c.serial {
			return cachedTerms{} // an old state must not push out the terms of the new
		}
		c.latest = cachedTerms{layer: largest.ID}
		if largest.Terms <= maxTerms {
			c.latest.fill(largest)
		}
	}
	return c.latest
}

func (c *cachedTerms) fill(l *layer) {
	var terms rdf.Dictionary
	for id := range rdf.ID(l.Terms) {
		if terms.ID(l.terms.term(id)); len(terms.List().Text()) > maxCachedText {
			return
		}
	}
	c.Numbering = source.NewNumbering(terms, false)
}

func (c *cachedTerms) holds(l *layer) bool { return c.Edition().Terms > 0 && c.layer == l.ID }
