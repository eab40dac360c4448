package rdfxml

import (
	"bufio"
	"io"

	"pets/internal/ingest/format"
)

// References to entities may add freeExpansion bytes, and expansionPerByte for each byte of the file.
const (
	freeExpansion    = 1 << 20
	expansionPerByte = 10
)

// feed hands bytes to encoding/xml, and does two things that it leaves undone:
// it limits what entities expand to, before they do, and it makes white space
// in attribute values plain spaces.
type feed struct {
	source *bufio.Reader
	line   int

	offset, tokenStart int64
	previous           byte
	inTag              bool

	entities    map[string]string
	reference   []byte // the name after an ampersand
	inReference bool
	expansion   int64
}

func (f *feed) startToken(offset int64) { f.tokenStart, f.inTag = offset, false }

func (f *feed) ReadByte() (byte, error) {
	c, err := f.source.ReadByte()
	if err != nil {
		return 0, err
	}
	previous := f.previous
	f.previous = c
	if c == '\r' || c == '\n' && previous != '\r' {
		f.line++
	}
	if f.offset == f.tokenStart+1 {
		f.inTag = previous == '<' && c != '!' && c != '?'
	}
	if f.inTag && c == '\n' && previous == '\r' {
		return f.ReadByte()
	}
	if f.inTag && (c == '\n' || c == '\r' || c == '\t') {
		c = ' '
	}
	f.offset++
	if len(f.entities) > 0 {
		err = f.meter(c)
	}
	return c, err
}

func (f *feed) meter(c byte) error {
	switch {
	case c == '&':
		f.reference, f.inReference = f.reference[:0], true
	case f.inReference && c == ';':
		f.inReference = false
		if f.expansion += int64(len(f.entities[string(f.reference)])); f.expansion > freeExpansion+expansionPerByte*f.offset {
			return format.ErrorOn(f.line, "entities expand to more than 1 MB plus %d times the text so far, which is the limit", expansionPerByte)
		}
	case f.inReference:
		f.reference = append(f.reference, c)
		f.inReference = len(f.reference) <= maxEntityName
	}
	return nil
}

// Read makes a feed an io.Reader. The decoder uses only ReadByte.
func (f *feed) Read([]byte) (int, error) { return 0, io.ErrNoProgress }
