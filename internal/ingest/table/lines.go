package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"pets/internal/ingest/format"
)

// Limits keep a hostile or damaged file from taking all memory.
const (
	maxRowBytes = 64 << 20
	maxColumns  = 1 << 14 // as in a spreadsheet
	maxNesting  = 1000
)

func rowTooLong(line int) error {
	return format.ErrorOn(line, "this row is longer than %d MB: is a quote left open, or are the line breaks lost?", maxRowBytes>>20)
}

// lineScanner takes text with any kind of line break.
type lineScanner struct {
	*bufio.Scanner
	number   int // of the latest line
	searched int
}

func newLineScanner(text io.Reader) *lineScanner {
	s := &lineScanner{Scanner: bufio.NewScanner(text)}
	s.Buffer(make([]byte, 64<<10), maxRowBytes)
	s.Split(s.split)
	return s
}

func (s *lineScanner) split(data []byte, atEnd bool) (advance int, line []byte, err error) {
	end := len(data)
	if found := bytes.IndexAny(data[s.searched:], "\r\n"); found >= 0 {
		end = s.searched + found
	}
	if len(data) == 0 || end+1 >= len(data) && !atEnd { // a \n may follow a \r
		s.searched = end
		return 0, nil, nil
	}
	s.searched = 0
	s.number++
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return min(end+1, len(data)), data[:end], nil
}

func (s *lineScanner) failure() error {
	if errors.Is(s.Err(), bufio.ErrTooLong) {
		return rowTooLong(s.number + 1)
	}
	return s.Err()
}
