package format

import (
	"bytes"
	"cmp"
	"io"
)

// copiesOfAPiece is about how often a row or a term is in memory on its way into a store.
const copiesOfAPiece = 8

// shortPiece is within what any request may hold.
const shortPiece = 256 << 10

// Pieces is a text that is held one piece at a time. It pays for the longest, before that is whole.
type Pieces struct {
	Text io.Reader
	Keep func(bytes int) error // may be nil
	// ByLine is set if a line break ends a piece. Else End does.
	ByLine bool

	length, longest int
}

// End says that all that was read has been passed on.
func (p *Pieces) End() { p.length = 0 }

func (p *Pieces) Read(buffer []byte) (int, error) {
	n, err := p.Text.Read(buffer)
	if p.Keep == nil {
		return n, err
	}
	if p.ByLine && bytes.ContainsAny(buffer[:n], "\r\n") {
		p.End()
	}
	p.length += n
	more := max(p.length-p.longest, 0)
	p.longest += more
	if p.longest <= shortPiece {
		return n, err
	}
	return n, cmp.Or(p.Keep(more*copiesOfAPiece), err)
}
