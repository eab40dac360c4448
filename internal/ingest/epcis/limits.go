package epcis

import (
	"fmt"
	"io"
)

// Limits on one record, and on whatever lies between two. A file has none.
const (
	maxRecordBytes  = 32 << 20
	maxRecordValues = 500_000
	maxDepth        = 64
)

var (
	errTooLong = fmt.Errorf("an event, or what lies between two, is longer than the limit of %d MB", maxRecordBytes>>20)
	errTooMany = fmt.Errorf("an event holds more than the limit of %d values", maxRecordValues)
	errTooDeep = fmt.Errorf("the nesting is deeper than the limit of %d", maxDepth)
)

// meter holds a text to the limits.
type meter struct {
	text          io.Reader
	bytes, values int
}

func (m *meter) Read(buffer []byte) (int, error) {
	if m.bytes > maxRecordBytes {
		return 0, errTooLong
	}
	n, err := m.text.Read(buffer[:min(len(buffer), 64<<10)])
	m.bytes += n
	return n, err
}

func (m *meter) countValue(depth int) error {
	switch m.values++; {
	case m.values > maxRecordValues:
		return errTooMany
	case depth > maxDepth:
		return errTooDeep
	default:
		return nil
	}
}

func (m *meter) nextRecord() { m.bytes, m.values = 0, 0 }
