package store

import (
	"bufio"
	"bytes"
	"container/heap"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"os"
)

// run gives the entries of a table in order, and a nil key after the last. A
// key lasts until the next call; a value stays.
type run func() (key, value []byte, err error)

// run lists what a table holds now.
func (s *snapshot) run(t table) run {
	cursor := s.tables[t].Cursor()
	step := cursor.First
	var last []byte
	return func() (key, value []byte, err error) {
		if key, value = step(); key != nil && s.follows(t, last, key) {
			last, step = key, cursor.Next
		}
		return key, value, s.damage
	}
}

// spill keeps sorted batches in a scratch file until they are merged.
type spill struct {
	file     *os.File
	size     int64
	sections [tableCount][]*io.SectionReader
	entries  int
}

const spillBuffer = 64 << 10

// write appends each entry as its key, the length of its value, and the value.
func (s *spill) write(t table, entries iter.Seq2[[]byte, []byte]) error {
	out := bufio.NewWriterSize(s.file, spillBuffer)
	start := s.size
	var record []byte
	for key, value := range entries {
		record = append(binary.AppendUvarint(append(record[:0], key...), uint64(len(value))), value...)
		if _, err := out.Write(record); err != nil {
			return err
		}
		s.size += int64(len(record))
		s.entries++
	}
	s.sections[t] = append(s.sections[t], io.NewSectionReader(s.file, start, s.size-start))
	return out.Flush()
}

func (s *spill) runs(t table) []run {
	var runs []run
	for _, section := range s.sections[t] {
		runs = append(runs, readRun(bufio.NewReaderSize(section, spillBuffer), make([]byte, t.keySize())))
	}
	return runs
}

func readRun(in *bufio.Reader, key []byte) run {
	return func() ([]byte, []byte, error) {
		if _, err := io.ReadFull(in, key); errors.Is(err, io.EOF) {
			return nil, nil, nil
		} else if err != nil {
			return nil, nil, err
		}
		size, err := binary.ReadUvarint(in)
		if err != nil {
			return nil, nil, err
		}
		value := make([]byte, size)
		_, err = io.ReadFull(in, value)
		return key, value, err
	}
}

func (s *spill) remove() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
}

// merge visits the entries of all the runs in order, repeats included.
func merge(runs []run, visit func(key, value []byte) error) error {
	var heads headHeap
	for _, next := range runs {
		key, value, err := next()
		if err != nil {
			return err
		}
		if key != nil {
			heap.Push(&heads, &head{key, value, next})
		}
	}
	for len(heads) > 0 {
		least := heads[0]
		err := visit(least.key, least.value)
		if err != nil {
			return err
		}
		if least.key, least.value, err = least.next(); err != nil {
			return err
		}
		if least.key == nil {
			heap.Pop(&heads)
		} else {
			heap.Fix(&heads, 0)
		}
	}
	return nil
}

// head is a run with its next entry.
type head struct {
	key, value []byte
	next       run
}

type headHeap []*head

func (h headHeap) Len() int           { return len(h) }
func (h headHeap) Less(i, j int) bool { return bytes.Compare(h[i].key, h[j].key) < 0 }
func (h headHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *headHeap) Push(x any)        { *h = append(*h, x.(*head)) }

func (h *headHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
