// Package render writes a result as it is found, in each of the formats, and
// reads back ndjson, which the page returns to be saved in another format.
//
// A writer hands over whole lines and never flushes. Work for one edge is kept
// to copying bytes: what a term looks like is worked out once.
package render

import (
	"io"
	"sync"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// Header is what is known of a result before it is found.
type Header struct {
	ID       string   // the query's UUID
	Server   string   // the server that was asked
	Start    rdf.Term // may be no term
	Prefixes rdf.Prefixes
	Routes   bool // the result lists whole paths
	// Meter, if set, pays for what the writer keeps. If it is spent by the end,
	// the writer has left something out, and has said so.
	Meter *budget.Meter
}

// Writer takes a result and writes it in one format.
type Writer interface {
	result.RouteSink
	// Close ends the document, and returns the first error of any write.
	Close(stats budget.Stats) error
}

// New starts a document. The zero Format is Mermaid.
func New(format Format, w io.Writer, header Header) Writer {
	out := &output{w: w}
	switch format {
	case NDJSON:
		return newNDJSON(out, header)
	case JSON:
		return &jsonWriter{out: out, header: header}
	case Nodes:
		return &nodesWriter{out: out}
	case Verdict:
		return &verdictWriter{out: out}
	case CSV:
		return newCSV(out, header)
	case DOT:
		return newDOT(out, header)
	case Turtle:
		return newTurtle(out, header)
	default:
		out.line("graph TD")
		return newMermaid(out, header)
	}
}

// NewMermaidLines starts Mermaid with no "graph TD" line.
func NewMermaidLines(w io.Writer, header Header) Writer {
	return newMermaid(&output{w: w}, header)
}

// output builds a line at a time, and stops writing at the first error.
type output struct {
	w       io.Writer
	pending []byte
	// While a part is written, whole lines wait in pending.
	batching bool
	whole    int
	err      error
}

func (o *output) add(parts ...string) {
	for _, part := range parts {
		o.pending = append(o.pending, part...)
	}
}

// line ends the pending line with parts, and writes it.
func (o *output) line(parts ...string) {
	o.add(parts...)
	if line := rdf.EscapeControls(o.pending[o.whole:]); len(line) != len(o.pending)-o.whole {
		o.pending = append(o.pending[:o.whole], line...)
	}
	o.escapedLine()
}

// mostBuffered bounds the lines that wait.
const mostBuffered = 192 << 10

// escapedLine is line for parts whose control characters are escaped already.
func (o *output) escapedLine(parts ...string) {
	o.add(parts...)
	o.pending = append(o.pending, '\n')
	o.endLine()
}

// endLine follows whole, escaped lines that were added to pending.
func (o *output) endLine() {
	if o.whole = len(o.pending); !o.batching || o.whole > mostBuffered {
		o.write()
	}
}

func (o *output) write() {
	if o.err == nil && o.whole > 0 {
		_, o.err = o.w.Write(o.pending[:o.whole])
	}
	o.pending, o.whole = o.pending[:copy(o.pending, o.pending[o.whole:])], 0
}

// batch writes the lines of a part together, and releases it.
func (o *output) batch(part *result.Part, spell func()) {
	defer part.Release()
	borrowed := bufferPool.Get().(*[]byte)
	own := o.pending
	o.pending, o.batching = (*borrowed)[:0], true
	spell()
	o.write()
	*borrowed, o.pending, o.batching = o.pending, own, false
	bufferPool.Put(borrowed)
}

// bufferPool holds buffers for lines, which are mostly in the processor's cache already.
var bufferPool = sync.Pool{New: func() any { return new([]byte) }}

// discard is embedded by the writers that have no place for some of a result.
type discard struct{}

func (discard) Edge(result.Edge)       {}
func (discard) Match(rdf.Term)         {}
func (discard) End(rdf.Term, string)   {}
func (discard) Problem(result.Problem) {}
func (discard) Warning(result.Warning) {}
func (discard) Route(result.Route)     {}
