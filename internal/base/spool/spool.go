// Package spool keeps what must be read twice: a little in memory, and more
// than that in a temporary file.
package spool

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
)

const (
	inMemory = 256 << 10
	// maxKept keeps a small file that unpacks without end from filling the disk.
	maxKept = 16 << 30
)

// Spool is written to and then read, any number of times. The zero Spool is empty.
type Spool struct {
	buffer []byte
	file   *os.File
	filed  int64
}

// Keep adds the rest of a text, and returns all that has been added.
func (s *Spool) Keep(text io.Reader) (*io.SectionReader, error) {
	block := make([]byte, 32<<10)
	for {
		n, err := text.Read(block)
		s.buffer = append(s.buffer, block[:n]...)
		switch {
		case errors.Is(err, io.EOF):
			return s.bytes()
		case err != nil:
			return nil, err
		case s.filed > maxKept:
			return nil, fmt.Errorf("this file must be read twice, and so may be at most %d GB when unpacked: split it", maxKept>>30)
		}
		if err := s.flushPast(inMemory); err != nil {
			return nil, err
		}
	}
}

// Put adds a record, for Each to read.
func (s *Spool) Put(number int, fields ...string) error {
	s.buffer = binary.AppendUvarint(binary.AppendUvarint(s.buffer, uint64(number)), uint64(len(fields)))
	for _, field := range fields {
		s.buffer = append(binary.AppendUvarint(s.buffer, uint64(len(field))), field...)
	}
	return s.flushPast(inMemory)
}

func (s *Spool) flushPast(size int) (err error) {
	if len(s.buffer) <= size {
		return nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "pets-"); err != nil {
			return noRoom(err)
		}
		_ = os.Remove(s.file.Name()) // so that a kill leaves nothing; Windows refuses, and Close tries again
	}
	if _, err := s.file.Write(s.buffer); err != nil {
		return noRoom(err)
	}
	s.filed += int64(len(s.buffer))
	s.buffer = s.buffer[:0]
	return nil
}

func noRoom(err error) error {
	return fmt.Errorf("a large file needs room for a temporary copy; TMPDIR says where: %w", err)
}

func (s *Spool) bytes() (*io.SectionReader, error) {
	if s.file == nil {
		return io.NewSectionReader(bytes.NewReader(s.buffer), 0, int64(len(s.buffer))), nil
	}
	err := s.flushPast(0)
	return io.NewSectionReader(s.file, 0, s.filed), err
}

// Each visits the records in order, and stops at the first error.
func (s *Spool) Each(visit func(number int, fields []string) error) error {
	all, err := s.bytes()
	records := recordReader{source: bufio.NewReaderSize(all, int(min(all.Size(), 64<<10))), err: err}
	for {
		number := records.number()
		if errors.Is(records.err, io.EOF) {
			return nil
		}
		fields := make([]string, records.number())
		for i := range fields {
			fields[i] = records.text()
		}
		if records.err != nil {
			return records.err
		}
		if err := visit(number, fields); err != nil {
			return err
		}
	}
}

// Close frees the room.
func (s *Spool) Close() {
	if s.file != nil {
		s.file.Close()
		_ = os.Remove(s.file.Name())
	}
	*s = Spool{}
}

// recordReader gives zeros after its first error.
type recordReader struct {
	source *bufio.Reader
	buffer []byte
	err    error
}

func (r *recordReader) number() int {
	if r.err != nil {
		return 0
	}
	var number uint64
	number, r.err = binary.ReadUvarint(r.source)
	return int(number)
}

func (r *recordReader) text() string {
	size := r.number()
	if r.err != nil {
		return ""
	}
	r.buffer = append(r.buffer[:0], make([]byte, size)...)
	_, r.err = io.ReadFull(r.source, r.buffer)
	return string(r.buffer)
}
