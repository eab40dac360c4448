// Package turtle reads Turtle, TriG, N-Triples and N-Quads as a stream, and
// writes Turtle. The graphs of TriG and N-Quads are merged.
//
// The reader descends the grammar straight over a window of bytes, with no
// token objects. After the first error the input acts as if it had ended, so
// the error is checked once.
package turtle

import (
	"cmp"
	"fmt"
	"io"

	"pets/internal/rdf"
)

// Limits keep a hostile or damaged file from taking all stack or memory.
const (
	maxNesting   = 1000
	maxTermBytes = 64 << 20
)

// Dialect is one language of the Turtle family.
type Dialect int

// The dialects.
const (
	Turtle Dialect = iota
	TriG
	NTriples
	NQuads
)

func (d Dialect) isLineBased() bool { return d == NTriples || d == NQuads }

// Options is the setting in which a document is read.
type Options struct {
	Dialect Dialect
	// Base resolves relative IRIs until the document declares its own.
	// Without either, a relative IRI is an error.
	Base string
	// Prefixes stand in for those that the document uses and does not declare.
	Prefixes rdf.Prefixes
	// BlankScope, of letters and digits, begins every blank node's label.
	// Documents with different scopes share no blank node.
	BlankScope string
}

// Error is a mistake at a place in a document.
type Error struct {
	Message string
	Line    int // from 1
	Column  int // from 1, in characters
}

func (e *Error) Error() string {
	return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message)
}

// Read passes each triple of a UTF-8 document to emit, and returns the
// prefixes that it declares. The error is an *Error, or r's or emit's own.
func Read(r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	p := &parser{
		input:    newInput(r),
		dialect:  options.Dialect,
		base:     options.Base,
		scope:    cmp.Or(options.BlankScope, "b"),
		prefixes: rdf.Prefixes{},
		supplied: options.Prefixes,
		recent:   newRecentTerms(),
		emit:     emit,
	}
	p.document()
	return p.prefixes, p.err
}
