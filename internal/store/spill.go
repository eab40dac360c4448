package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"os"
)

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
		runs = append(runs, readRun(bufio.NewReaderSize(io.NewSectionReader(section, 0, section.Size()), spillBuffer), make([]byte, t.keySize())))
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
