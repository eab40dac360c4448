package store

import (
	"hash/maphash"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// dictionary numbers terms from 0. Unlike a map of strings, it holds a few
// pointers in all, so the garbage collector has nothing to scan.
type dictionary struct {
	seed   maphash.Seed
	text   string // every term, end to end
	starts []int  // term i is text[starts[i]:starts[i+1]]
	slots  []slot // open addressing; a power of two long, at most half full
}

// slot keeps the hash, so that a miss seldom reads the text.
type slot struct {
	hash   uint32
	number uint32 // the ID plus 1; 0 in a free slot
}

func (d *dictionary) len() int { return len(d.starts) - 1 }

func (d *dictionary) term(id rdf.ID) rdf.Term {
	return rdf.Term(d.text[d.starts[id]:d.starts[id+1]])
}

func (d *dictionary) id(term rdf.Term) (id rdf.ID, known bool) {
	found, _ := d.find(term)
	return rdf.ID(found.number - 1), found.number != 0
}

// find returns the slot that holds a term, or the free one where it belongs.
func (d *dictionary) find(term rdf.Term) (found *slot, hash uint32) {
	hash = uint32(maphash.String(d.seed, string(term)))
	mask := uint32(len(d.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		s := &d.slots[at]
		if s.number == 0 || s.hash == hash && d.term(rdf.ID(s.number-1)) == term {
			return s, hash
		}
	}
}

// growingDictionary is a dictionary that still takes terms.
type growingDictionary struct {
	dictionary
	buffer strings.Builder
}

func newGrowingDictionary() *growingDictionary {
	return &growingDictionary{dictionary: dictionary{seed: maphash.MakeSeed(), starts: []int{0}, slots: make([]slot, 16)}}
}

// add returns the number of a term, giving it one if it has none.
func (d *growingDictionary) add(term rdf.Term) rdf.ID {
	found, hash := d.find(term)
	if found.number != 0 {
		return rdf.ID(found.number - 1)
	}
	d.buffer.Grow(len(term)) // doubles, where a plain write adds a quarter
	d.buffer.WriteString(string(term))
	d.text = d.buffer.String()
	d.starts = appendDoubling(d.starts, len(d.text))
	*found = slot{hash: hash, number: uint32(d.len())}
	if d.len()*2 > len(d.slots) {
		d.doubleSlots()
	}
	return rdf.ID(d.len() - 1)
}

func (d *growingDictionary) doubleSlots() {
	slots := make([]slot, 2*len(d.slots))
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

// trimmed returns the dictionary without its room to grow.
func (d *growingDictionary) trimmed() dictionary {
	return dictionary{seed: d.seed, text: strings.Clone(d.text), starts: slices.Clone(d.starts), slots: d.slots}
}
