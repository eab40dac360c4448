package epcis

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"pets/internal/ingest/format"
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

// About what a value takes in a record's tree, and then in its triples, without its names.
const bytesPerNode, bytesPerValue = 160, 500

// meter holds a text to the limits, and pays for the largest record as it is read.
type meter struct {
	text          io.Reader
	bytes, values int
	peak          format.Peak
}

func (m *meter) Read(buffer []byte) (int, error) {
	if m.bytes > maxRecordBytes {
		return 0, errTooLong
	}
	n, err := m.text.Read(buffer[:min(len(buffer), 64<<10)])
	m.bytes += n
	return n, cmp.Or(m.peak.Reach(m.bytes*format.CopiesOfAPiece+m.values*bytesPerNode), err)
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

// payFor comes before a record's names are spelt out: each may take on a long namespace, and each part repeats its owner's ID.
func (d *document) payFor(record *node) error {
	if d.options.Keep == nil {
		return nil
	}
	var values, spelt, owners, longest int
	var count func(*node)
	count = func(n *node) {
		values, spelt = values+1, spelt+len(n.space)+len(n.local)+len(n.text)
		if n.is("id") || strings.EqualFold(n.local, "eventID") {
			longest = max(longest, len(n.text))
		}
		owners += min(len(n.children), 1)
		for _, child := range n.children {
			count(child)
		}
	}
	count(record)
	spelt += values*max(d.namespaces.longest, len(d.options.Base)) + owners*longest
	return d.peak.Reach(values*bytesPerValue + spelt*format.CopiesOfAPiece)
}
