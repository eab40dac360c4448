package format

import (
	"bytes"
	"cmp"
	"io"

	"pets/internal/rdf"
)

// CopiesOfAPiece is about how often a row or a term is in memory on its way into a store.
const CopiesOfAPiece = 8

// freePeak is within what any request may hold.
const freePeak = 2 << 20

// Peak pays for the most that one of a series of things takes, where each is let go before the next.
type Peak struct {
	Keep func(bytes int) error // may be nil
	paid int
}

// Reach is told what the thing in hand takes so far.
func (p *Peak) Reach(bytes int) error {
	more := bytes - max(p.paid, freePeak)
	if p.Keep == nil || more <= 0 {
		return nil
	}
	p.paid = bytes
	return p.Keep(more)
}

// Pieces is a text that is held one piece at a time. It pays for the longest, before that is whole.
type Pieces struct {
	Text io.Reader
	Keep func(bytes int) error // may be nil
	// Ends has the bytes that end a piece, besides End.
	Ends string

	length int
	peak   Peak
}

// LineEnds are the Ends of a text whose pieces are lines.
const LineEnds = "\r\n"

// End says that all that was read has been passed on.
func (p *Pieces) End() { p.length = 0 }

// Ending returns an Emit with which each triple ends a piece.
func (p *Pieces) Ending(emit Emit) Emit {
	return func(t rdf.Triple) error {
		p.End()
		return emit(t)
	}
}

func (p *Pieces) Read(buffer []byte) (int, error) {
	n, err := p.Text.Read(buffer)
	if p.Keep == nil {
		return n, err
	}
	if bytes.ContainsAny(buffer[:n], p.Ends) {
		p.End()
	}
	p.length, p.peak.Keep = p.length+n, p.Keep
	return n, cmp.Or(p.peak.Reach(p.length*CopiesOfAPiece), err)
}
