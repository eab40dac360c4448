package store

import (
	"encoding/binary"
	"sort"
	"strings"

	"github.com/cespare/xxhash/v2"

	"pets/internal/rdf"
)

// groupSize is how many terms are spelt by what they share with the first of them.
const groupSize = 16

// layerTerms is a layer's dictionary. Its terms are sorted and numbered from 0,
// so like names lie together, and all layers sort their rows alike.
type layerTerms struct {
	blocks *blocks
	shape  shape
}

// hashed is a term that can be looked up in many layers for the price of one hash.
type hashed struct {
	term rdf.Term
	hash uint64
}

func hashOf(term rdf.Term) hashed { return hashed{term, xxhash.Sum64String(string(term))} }

// scatter differs from layer to layer, so that no choice of names crowds a table.
func (s shape) scatter(hash uint64) uint32 { return uint32(hash * (s.ID | 1) >> 32) }

// firstSlot is where the search for a term starts. A slot is 0, or a term's ID
// plus 1 under the mark: the low byte of its scattered hash.
func (s shape) firstSlot(scattered uint32) (slot int, mark uint32) {
	return int(uint64(scattered) * uint64(s.slotCount()) >> 32), scattered << idBits
}

// span reads two neighbouring numbers: where something starts, and where the next one does.
func (b *blocks) span(startsAt int, id rdf.ID) (from, to int) {
	pair := binary.LittleEndian.Uint64(b.read(startsAt+int(id)*numberSize, 2*numberSize))
	return int(uint32(pair)), int(pair >> 32)
}

// entry returns how many bytes a term shares with the first of its group, and the rest.
func (t *layerTerms) entry(id rdf.ID) (shared int, rest []byte) {
	from, to := t.blocks.span(t.shape.Text, id)
	entry := t.blocks.read(from, to-from)
	count, size := binary.Uvarint(entry)
	return int(count), entry[size:]
}

// pieces spells a term. They last only while the layer is held.
func (t *layerTerms) pieces(id rdf.ID) (head, rest []byte) {
	shared, rest := t.entry(id)
	if shared > 0 {
		_, head = t.entry(id - id%groupSize)
	}
	return head[:shared], rest
}

func (t *layerTerms) term(id rdf.ID) rdf.Term {
	head, rest := t.pieces(id)
	return rdf.Term(string(head) + string(rest))
}

func (t *layerTerms) id(wanted hashed) (id rdf.ID, known bool) {
	at, mark := t.shape.firstSlot(t.shape.scatter(wanted.hash))
	for slotsAt := t.shape.slotsAt(); ; at++ {
		if at == t.shape.slotCount() {
			at = 0
		}
		slot := binary.LittleEndian.Uint32(t.blocks.read(slotsAt+at*numberSize, numberSize))
		if slot == 0 {
			return 0, false
		}
		if id = rdf.ID(slot&idMask - 1); slot&^idMask == mark && t.spells(id, string(wanted.term)) {
			return id, true
		}
	}
}

func (t *layerTerms) spells(id rdf.ID, term string) bool {
	head, rest := t.pieces(id)
	return len(term) == len(head)+len(rest) && term[len(head):] == string(rest) && term[:len(head)] == string(head)
}

// numbered is a term with its ID in one layer.
type numbered struct {
	term rdf.Term
	id   rdf.ID
}

func (a numbered) compare(b numbered) int { return compareTerms(a.term, b.term) }

// from lists the terms that do not come before one.
func (t *layerTerms) from(least rdf.Term) run[numbered] {
	next := sort.Search(t.shape.Terms, func(id int) bool { return t.term(rdf.ID(id)) >= least })
	var text strings.Builder // of several terms, which spares each an allocation
	return func() (numbered, bool) {
		if next == t.shape.Terms {
			return numbered{}, false
		}
		id := rdf.ID(next)
		next++
		head, rest := t.pieces(id)
		if size := len(head) + len(rest); text.Len()+size > text.Cap() {
			text.Reset()
			text.Grow(max(size, 2<<10))
		}
		start := text.Len()
		text.Write(head)
		text.Write(rest)
		return numbered{rdf.Term(text.String()[start:]), id}, true
	}
}
