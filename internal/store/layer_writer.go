package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// bytesPerStep makes a long term count as the work that it is.
const bytesPerStep = 128

var errLayerTooLarge = errors.New("the terms are too long for one file")

// contents is what a new layer is to hold. Its terms are listed first.
type contents struct {
	terms iter.Seq[rdf.Term] // sorted, each once
	rows  func(order) rowRun

	maxTerms, maxTriples int
}

// layerWriter writes the parts of a layer one after the other.
type layerWriter struct {
	shape
	out  *blockWriter
	step func(work int) error // is told of each term and row

	hashes []uint32    // of each term, scattered
	hashed [][3]uint32 // those of a chunk of rows
	filter []byte
}

// writeLayer returns a layer that is neither synced nor listed.
func writeLayer(dir folder, c contents, step func(work int) error) (l *layer, err error) {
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
	var shared int
	for term := range c.terms {
		if w.Terms%groupSize == 0 {
			first, shared = term, len(term)
			entry = append(append(entry[:0], 0), term...)
		} else {
			// The terms are sorted, so none shares more than the one before.
			shared = sharedBytes(first[:shared], term)
			entry = append(binary.AppendUvarint(entry[:0], uint64(shared)), term[shared:]...)
		}
		w.out.write(entry)
		if w.Terms, w.Text = w.Terms+1, w.Text+len(entry); int64(w.Text) > math.MaxUint32 {
			return errLayerTooLarge
		}
		starts, w.hashes = append(starts, uint32(w.Text)), append(w.hashes, w.scatter(hashOf(term).hash))
		if err := cmp.Or(w.out.err, w.step(1+len(term)/bytesPerStep)); err != nil {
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

func (w *layerWriter) writeOrder(o order, rows rowRun, counts []uint32) error {
	clear(counts)
	var packed []byte
	for chunk := rows(); len(chunk) > 0; chunk = rows() {
		packed = packed[:0]
		for _, row := range chunk {
			counts[row.first+1]++
			packed = binary.LittleEndian.AppendUint64(packed, row.tail)[:len(packed)+rowSize]
		}
		if w.out.write(packed); o == spo {
			w.filterRows(chunk)
		}
		if err := cmp.Or(w.out.err, w.step(len(chunk))); err != nil {
			return err
		}
	}
	starts := index.StartsOf(counts)
	w.out.writeNumbers(starts)
	w.Triples = int(starts[w.Terms])
	return nil
}

// filterRows takes two short loops, so that the scattered reads of each overlap.
func (w *layerWriter) filterRows(chunk []row) {
	w.hashed = w.hashed[:0]
	for _, row := range chunk {
		w.hashed = append(w.hashed, [3]uint32{w.hashes[row.first], w.hashes[row.tail>>idBits], w.hashes[row.tail&idMask]})
	}
	for _, hashes := range w.hashed {
		w.addToFilter(w.filter, hashes)
	}
}

func sharedBytes(a, b rdf.Term) (count int) {
	if strings.HasPrefix(string(b), string(a)) {
		return len(a)
	}
	for count < len(b) && a[count] == b[count] {
		count++
	}
	return count
}
