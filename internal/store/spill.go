package store

import (
	"encoding/binary"
	"io"
	"os"

	"pets/internal/rdf"
)

// spill keeps the batches of a load in a scratch file until the input has ended.
type spill struct {
	file    *os.File
	size    int64
	batches []spilled
}

// spilled is a batch as its text, and then the lengths of its terms and the IDs of its triples.
type spilled struct {
	at                            int64
	text, numbers, terms, triples int
	feed                          int // its place among those of the load
}

func (s *spill) push(dir folder, b *batch, feed int) (err error) {
	if s.file == nil {
		if s.file, err = dir.scratch(); err != nil {
			return err
		}
	}
	var numbers []byte
	for id := range rdf.ID(b.terms.Len()) {
		numbers = binary.AppendUvarint(numbers, uint64(len(b.terms.Term(id))))
	}
	for _, t := range b.triples {
		for _, id := range t {
			numbers = binary.AppendUvarint(numbers, uint64(id))
		}
	}
	s.batches = append(s.batches, spilled{s.size, len(b.terms.Text()), len(numbers), b.terms.Len(), len(b.triples), feed})
	s.size += int64(len(b.terms.Text()) + len(numbers))
	if _, err := s.file.WriteString(b.terms.Text()); err != nil {
		return err
	}
	_, err = s.file.Write(numbers)
	return err
}

// pop takes the latest batch back, and frees its room. It returns nil if there is none.
func (s *spill) pop() (_ *batch, feed int, err error) {
	if len(s.batches) == 0 {
		return nil, 0, nil
	}
	last := s.batches[len(s.batches)-1]
	s.batches, s.size = s.batches[:len(s.batches)-1], last.at
	data := make([]byte, last.text+last.numbers)
	if _, err := io.ReadFull(io.NewSectionReader(s.file, last.at, int64(len(data))), data); err != nil {
		return nil, 0, err
	}
	starts, b := make([]int, last.terms+1), &batch{triples: make([][3]rdf.ID, last.triples)}
	numbers := data[last.text:]
	next := func() uint64 {
		number, size := binary.Uvarint(numbers)
		numbers = numbers[size:]
		return number
	}
	for id := range last.terms {
		starts[id+1] = starts[id] + int(next())
	}
	b.terms = rdf.TermListOf(data[:last.text], starts)
	for i := range b.triples {
		b.triples[i] = [3]rdf.ID{rdf.ID(next()), rdf.ID(next()), rdf.ID(next())}
	}
	return b, last.feed, s.file.Truncate(last.at)
}

func (s *spill) remove() {
	if s.file != nil {
		discard(s.file)
	}
	*s = spill{}
}
