package wire

import (
	"errors"
	"fmt"
	"sync/atomic"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

// On a link a name is spelt once, and then goes by its number. One side's NameEncoder
// gives the numbers, and the other side's NameDecoder holds the names.
const (
	longestNumbered = 256 // bytes
	// bytesPerNumbered is what a name costs either side, besides its text.
	bytesPerNumbered = 64

	// A decoder's room doubles whenever half of it is taken.
	firstRoom, mostRoom = 128 << 10, 16 << 20
	// DefaultRoom is for the names of all the links of a server.
	DefaultRoom = 128 << 20
)

func costOf(name rdf.Term) int { return len(name) + bytesPerNumbered }

// Room is the memory that a server's links share for names. Without any left, names are spelt out.
type Room struct{ size, taken atomic.Int64 }

// NewRoom returns so many bytes of it.
func NewRoom(size int64) *Room {
	r := new(Room)
	r.size.Store(size)
	return r
}

// Bound makes the room no larger than a size. What is taken stays so.
func (r *Room) Bound(size int64) { r.size.Store(min(size, r.size.Load())) }

// Taken returns the bytes that links hold.
func (r *Room) Taken() int64 { return r.taken.Load() }

// resize changes one link's share, if there is room.
func (r *Room) resize(share *int, wanted int) bool {
	if r == nil {
		return false
	}
	more := int64(wanted - *share)
	if r.taken.Add(more) > r.size.Load() && more > 0 {
		r.taken.Add(-more)
		return false
	}
	*share = wanted
	return true
}

// NameDecoder holds the names that the other side of a link has numbered. It is for one goroutine.
type NameDecoder struct {
	words      NameTable
	used, room int
}

// NameTable is a decoder's names at one moment, which later names do not change. The zero value has none.
type NameTable struct {
	pages []*[wordsPerPage]word
	count uint32
}

const wordsPerPage = 256

type word struct {
	term rdf.Term
	memo refs.Memo
}

// NameTable returns the names so far.
func (g *NameDecoder) NameTable() NameTable { return g.words }

// Room returns the most bytes that the other side may fill.
func (g *NameDecoder) Room() int { return g.room }

// Define takes what NameEncoder.Definitions gave.
func (g *NameDecoder) Define(body string) error {
	if body == "" {
		g.words, g.used = NameTable{}, 0
	}
	for d := (decoder{rest: body}); d.rest != ""; {
		term, _ := d.term()
		if d.err != nil {
			return fmt.Errorf("a name that it numbers is malformed: %w", d.err)
		} else if g.used += costOf(term); g.used > g.room || len(term) > longestNumbered {
			return errors.New("it numbers a name for which it has no room")
		}
		w := &g.words
		if w.count%wordsPerPage == 0 {
			w.pages = append(w.pages, new([wordsPerPage]word))
		}
		w.pages[w.count/wordsPerPage][w.count%wordsPerPage].term = term
		w.count++
	}
	return nil
}

// Grow returns the bytes that the other side may now fill, if they are more than before.
func (g *NameDecoder) Grow(shared *Room) (room int, grown bool) {
	grown = 2*g.used >= g.room && g.room < mostRoom && shared.resize(&g.room, max(2*g.room, firstRoom))
	return g.room, grown
}

// Release gives back its room.
func (g *NameDecoder) Release(shared *Room) {
	shared.resize(&g.room, 0)
	*g = NameDecoder{}
}

func (w *NameTable) at(number uint32) (rdf.Term, refs.Hint) {
	found := &w.pages[number/wordsPerPage][number%wordsPerPage]
	return found.term, found.memo.Hint()
}
