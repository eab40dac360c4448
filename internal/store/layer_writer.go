package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"math/rand/v2"

	"pets/internal/rdf"
)

var errLayerTooLarge = errors.New("the terms are too long for one file")

// contents is what a new layer is to hold. Its terms are listed first.
type contents struct {
	terms iter.Seq[rdf.Term] // sorted, each once
	rows  func(order) iter.Seq[[3]rdf.ID]

	maxTerms, maxTriples int
}

// layerWriter writes the parts of a layer one after the other.
type layerWriter struct {
	shape
	out  *blockWriter
	step func() error // called for each term and row

	hashes []uint32 // of each term, scattered
	filter []byte
}

// writeLayer returns a layer that is neither synced nor listed.
func writeLayer(dir folder, c contents, step func() error) (l *layer, err error) {
	w := layerWriter{shape: shape{ID: rand.Uint64(), Cells: c.maxTriples/triplesPerCell + 1}, step: step}
	file, err := dir.create(w.name())
	if err != nil {
		return nil, err
	}
	defer func() {
		if l == nil {
			discard(file)
		}
	}()
	w.out, w.hashes, w.filter = newBlockWriter(file, w.ID), make([]uint32, 0, c.maxTerms), make([]byte, w.Cells*cellSize)
	starts := make([]uint32, 1, c.maxTerms+1)
	if err := w.writeTerms(c, starts); err != nil {
		return nil, err
	}
	for o := range order(orderCount) {
		if err := w.writeOrder(o, c.rows(o), starts[:w.Terms+1]); err != nil {
			return nil, err
		}
	}
	w.out.write(w.filter)
	if err := w.out.finish(); err != nil {
		return nil, err
	}
	return mapLayer(file, w.shape)
}

func (w *layerWriter) writeTerms(c contents, starts []uint32) error {
	var first rdf.Term
	var entry []byte
	for term := range c.terms {
		shared := 0
		if w.Terms%groupSize == 0 {
			first = term
		} else {
			for shared < min(len(first), len(term)) && first[shared] == term[shared] {
				shared++
			}
		}
		entry = append(binary.AppendUvarint(entry[:0], uint64(shared)), term[shared:]...)
		w.out.write(entry)
		if w.Terms, w.Text = w.Terms+1, w.Text+len(entry); int64(w.Text) > math.MaxUint32 {
			return errLayerTooLarge
		}
		starts, w.hashes = append(starts, uint32(w.Text)), append(w.hashes, w.scatter(hashOf(term).hash))
		if err := cmp.Or(w.out.err, w.step()); err != nil {
			return err
		}
	}
	w.out.writeNumbers(starts)
	w.out.writeNumbers(w.slots())
	return nil
}

func (w *layerWriter) slots() []uint32 {
	slots := make([]uint32, w.slotCount())
	for id, scattered := range w.hashes {
		at, mark := w.firstSlot(scattered)
		for slots[at] != 0 {
			if at++; at == len(slots) {
				at = 0
			}
		}
		slots[at] = mark | uint32(id+1)
	}
	return slots
}

func (w *layerWriter) writeOrder(o order, rows iter.Seq[[3]rdf.ID], counts []uint32) error {
	clear(counts)
	var packed [8]byte
	for row := range rows {
		counts[row[0]+1]++
		if o == spo {
			w.addToFilter(w.filter, [3]uint32{w.hashes[row[0]], w.hashes[row[1]], w.hashes[row[2]]})
		}
		binary.LittleEndian.PutUint64(packed[:], tail{row[1], row[2]}.packed())
		w.out.write(packed[:rowSize])
		if err := cmp.Or(w.out.err, w.step()); err != nil {
			return err
		}
	}
	starts := startsOf(counts)
	w.out.writeNumbers(starts)
	w.Triples = int(starts[w.Terms])
	return nil
}
