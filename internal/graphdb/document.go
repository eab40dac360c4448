package graphdb

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"pets/internal/rdf"
)

// Document is Turtle that is ready to upload. It lies in a temporary file, so
// input of any size is checked to its end before any of it is sent.
type Document struct {
	declared rdf.Prefixes
	prefixes string // as Turtle
	file     *os.File
	bytes    int64
	triples  int
}

// NewDocument takes the triples that read passes on, and the prefixes it returns.
func NewDocument(ctx context.Context, read func(emit func(rdf.Triple) error) (rdf.Prefixes, error)) (*Document, error) {
	file, err := os.CreateTemp("", "pets-load-*.ttl")
	if err != nil {
		return nil, err
	}
	d := &Document{file: file}
	out := bufio.NewWriter(file)
	prefixes, err := read(func(triple rdf.Triple) error {
		written, err := out.WriteString(triple.String() + "\n")
		d.bytes, d.triples = d.bytes+int64(written), d.triples+1
		return cmp.Or(err, ctx.Err())
	})
	if err == nil {
		err = out.Flush()
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	// GraphDB keeps the prefixes of a document that are new to it.
	d.declared, d.prefixes = prefixes, prefixes.Declarations()
	return d, nil
}

// Triples returns how many triples were read, repeats included.
func (d *Document) Triples() int { return d.triples }

// Close removes the temporary file.
func (d *Document) Close() error { return errors.Join(d.file.Close(), os.Remove(d.file.Name())) }

func (d *Document) size() int64 { return int64(len(d.prefixes)) + d.bytes }

func (d *Document) open() io.Reader {
	return io.MultiReader(strings.NewReader(d.prefixes), io.NewSectionReader(d.file, 0, d.bytes))
}
