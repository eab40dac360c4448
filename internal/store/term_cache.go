package store

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	maxCachedText = 24 << 20
	// fewTerms are read all at once, which spares a walk the question whether each is there.
	fewTerms = 250_000
	// longestPage keeps a long value from being read for the sake of its neighbours.
	longestPage = 16 << 10
	// fullFor is how long a cache stays once it is full. Queries hold on to theirs, so this bounds how many there are.
	fullFor = 10 * time.Second
)

// termCache keeps in memory the terms of a store's largest layer that queries have
// met. A reader takes that layer's IDs for its own, and mostly copies none of them.
type termCache struct {
	mu     sync.Mutex
	latest *cachedTerms
	serial int // of the newest snapshot that has asked
}

// cachedTerms only grows. The zero one is of no layer.
type cachedTerms struct {
	edition source.Edition
	layer   *layer
	pages   []atomic.Pointer[termPage]
	room    atomic.Int64 // in bytes
	began   time.Time
	// failure spoils it for good: a term that could not be looked up may be remembered as one that it lacks.
	failure atomic.Pointer[error]
}

// termPage spells one group of terms.
type termPage struct {
	text   string
	starts [groupSize + 1]uint16
}

func (c *termCache) of(s *snapshot, room int) *cachedTerms {
	if len(s.layers) == 0 || room == 0 {
		return new(cachedTerms)
	}
	largest := slices.MaxFunc(s.layers, func(a, b *layer) int { return cmp.Compare(a.Terms, b.Terms) })
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.serial = max(c.serial, s.serial); !c.latest.serves(largest) {
		if s.serial < c.serial {
			return new(cachedTerms) // an old state must not push out the terms of the new
		}
		c.latest = &cachedTerms{
			edition: source.NewEdition(largest.Terms, false), layer: largest, pages: make([]atomic.Pointer[termPage], largest.Terms/groupSize+1), began: time.Now(),
		}
		c.latest.edition.Lazy = true // should the filling meet damage
		c.latest.room.Store(int64(room))
		c.latest.edition.Lazy = largest.Terms > fewTerms || largest.Text > room/4 || !c.latest.fillAll()
	}
	return c.latest
}

func (c *cachedTerms) serves(l *layer) bool {
	return c != nil && c.layer == l && c.failure.Load() == nil && (c.room.Load() > 0 || time.Since(c.began) < fullFor)
}

func (c *cachedTerms) fillAll() (filled bool) {
	for id := rdf.ID(0); id < c.edition.Terms; id += groupSize {
		if !c.fill(id) {
			return false
		}
	}
	return true
}

func (c *cachedTerms) page(id rdf.ID) *termPage { return c.pages[id/groupSize].Load() }

// fill reads the page of a term, if there is room for it. The layer must be held.
func (c *cachedTerms) fill(id rdf.ID) (filled bool) {
	if c.room.Load() <= 0 {
		return false
	}
	var pieces [groupSize][2][]byte
	first, size := id-id%groupSize, 0
	count := min(groupSize, int(c.edition.Terms-first))
	for i := range count {
		pieces[i][0], pieces[i][1] = c.layer.terms.pieces(first + rdf.ID(i))
		if size += len(pieces[i][0]) + len(pieces[i][1]); size > longestPage {
			return false
		}
	}
	var text strings.Builder
	text.Grow(size)
	page := new(termPage)
	for i := range count {
		text.Write(pieces[i][0])
		text.Write(pieces[i][1])
		page.starts[i+1] = uint16(text.Len())
	}
	if page.text = text.String(); c.pages[id/groupSize].CompareAndSwap(nil, page) {
		c.room.Add(-int64(size) - int64(unsafe.Sizeof(*page)))
	}
	return true
}

// readerTerms is all of source.Lasting but Arcs. It has spelt each term whose ID it has given out, so Term reads no file.
type readerTerms struct {
	*cachedTerms
	uncached map[rdf.ID]rdf.Term // of the edition, for which the cache had no room
	others   rdf.Dictionary
}

func (r *readerTerms) Edition() source.Edition { return r.edition }

func (r *readerTerms) Beyond(term rdf.Term) rdf.ID { return r.edition.Terms + r.others.ID(term) }

func (r *readerTerms) ID(term rdf.Term) rdf.ID {
	if id, known := r.Find(term); known {
		return id
	}
	return r.Beyond(term)
}

func (r *readerTerms) Term(id rdf.ID) rdf.Term {
	if id >= r.edition.Terms {
		return r.others.Term(id - r.edition.Terms)
	} else if page := r.page(id); page != nil {
		return rdf.Term(page.text[page.starts[id%groupSize]:page.starts[id%groupSize+1]])
	}
	return r.uncached[id]
}

// Find leaves it to Arcs to report a failure.
func (r *readerTerms) Find(term rdf.Term) (id rdf.ID, known bool) {
	if r.layer == nil {
		return 0, false
	}
	err := errClosed
	if r.layer.holdIfOpen() {
		defer r.layer.release()
		err = guard(func() error {
			id, known = r.findHeld(term)
			return nil
		})
	}
	if err != nil {
		r.failure.Store(new(err))
	}
	return id, known
}

func (r *readerTerms) findHeld(term rdf.Term) (id rdf.ID, known bool) {
	if r.layer != nil {
		id, known = r.layer.terms.id(hashOf(term))
	}
	if known {
		r.spell(id)
	}
	return id, known
}

// spell is for an ID that is about to be given out. The layer must be held.
func (r *readerTerms) spell(id rdf.ID) {
	if r.edition.Lazy && r.page(id) == nil {
		r.spellAnew(id)
	}
}

func (r *readerTerms) spellAnew(id rdf.ID) {
	if _, isSpelt := r.uncached[id]; !isSpelt && !r.fill(id) {
		r.uncached[id] = r.layer.terms.term(id)
	}
}
