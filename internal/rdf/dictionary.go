package rdf

import (
	"hash/maphash"
	"slices"
	"unsafe"
)

// ID stands for a term within one dictionary. IDs are small and dense, so
// they can index a table.
type ID uint32

// TermList holds copies of terms, numbered from 0. Unlike a list of strings, it
// has two pointers in all, so the garbage collector has nothing to scan.
type TermList struct {
	text   []byte // every term, end to end; what is written never changes
	starts []int  // term i is text[starts[i]:starts[i+1]]
}

// TermListOf takes over a text, and the places in it where each term starts and the last ends.
func TermListOf(text []byte, starts []int) TermList { return TermList{slices.Clip(text), starts} }

// Len returns the number of terms.
func (l *TermList) Len() int { return max(len(l.starts)-1, 0) }

// Text returns all the terms, end to end.
func (l *TermList) Text() string { return unsafe.String(unsafe.SliceData(l.text), len(l.text)) }

// Term returns the term that has a number.
func (l *TermList) Term(id ID) Term { return Term(l.Text()[l.starts[id]:l.starts[id+1]]) }

// Append gives a term the next number.
func (l *TermList) Append(term Term) {
	// Doubling copies less in all than append, which adds only a quarter.
	if len(l.text)+len(term) > cap(l.text) {
		l.text = slices.Grow(l.text, len(l.text)+len(term))
	}
	if len(l.starts) == cap(l.starts) {
		l.starts = slices.Grow(l.starts, max(len(l.starts), firstSlots))
	}
	if len(l.starts) == 0 {
		l.starts = append(l.starts, 0)
	}
	l.text = append(l.text, term...)
	l.starts = append(l.starts, len(l.text))
}

// Dictionary numbers terms from 0 in the order in which it meets them. The zero
// value is empty and ready. Goroutines may share one that takes no more terms.
type Dictionary struct {
	list  TermList
	slots []slot // open addressing; a power of two long, at most half full
}

const firstSlots = 16

var dictionarySeed = maphash.MakeSeed()

// slot keeps the hash, so that a miss seldom reads the text.
type slot struct {
	hash   uint32
	number uint32 // the ID plus 1; 0 in a free slot
}

// Len returns the number of terms.
func (d *Dictionary) Len() int { return d.list.Len() }

// Term returns the term that has a number.
func (d *Dictionary) Term(id ID) Term { return d.list.Term(id) }

// List returns the terms so far. It must not be appended to.
func (d *Dictionary) List() *TermList { return &d.list }

// Find returns the number of a term, if it has one.
func (d *Dictionary) Find(term Term) (id ID, known bool) {
	if len(d.slots) == 0 {
		return 0, false
	}
	found, _ := d.slotOf(term)
	return ID(found.number - 1), found.number != 0
}

// ID returns the number of a term, giving it one if it has none.
func (d *Dictionary) ID(term Term) ID {
	if 2*d.Len() >= len(d.slots) {
		d.doubleSlots()
	}
	found, hash := d.slotOf(term)
	if found.number == 0 {
		d.list.Append(term)
		*found = slot{hash: hash, number: uint32(d.Len())}
	}
	return ID(found.number - 1)
}

// slotOf returns the slot that holds a term, or the free one where it belongs.
func (d *Dictionary) slotOf(term Term) (found *slot, hash uint32) {
	hash = uint32(maphash.String(dictionarySeed, string(term)))
	mask := uint32(len(d.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		s := &d.slots[at]
		if s.number == 0 || s.hash == hash && d.Term(ID(s.number-1)) == term {
			return s, hash
		}
	}
}

func (d *Dictionary) doubleSlots() {
	slots := make([]slot, max(2*len(d.slots), firstSlots))
	mask := uint32(len(slots) - 1)
	for _, s := range d.slots {
		if s.number == 0 {
			continue
		}
		at := s.hash & mask
		for slots[at].number != 0 {
			at = (at + 1) & mask
		}
		slots[at] = s
	}
	d.slots = slots
}

// Trim gives up the room to grow.
func (d *Dictionary) Trim() {
	d.list = TermList{text: slices.Clone(d.list.text), starts: slices.Clone(d.list.starts)}
}
