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
	"pets/internal/source"
)

// document is Turtle that is ready to upload. It lies in a temporary file, so
// input of any size is checked to its end before any of it is sent.
type document struct {
	prefixes  rdf.Prefixes
	file      *os.File // a triple a line
	bytes     int64
	triples   int
	withdrawn rdf.Withdrawals
	hasEvents bool
}

func (d *document) fill(ctx context.Context, read source.Input) (err error) {
	out := bufio.NewWriter(d.file)
	d.prefixes, err = read(func(triple rdf.Triple) error {
		d.withdrawn.Note(triple)
		d.hasEvents = d.hasEvents || triple.O == rdf.Event || triple.IsTombstone()
		written, err := out.WriteString(triple.String() + "\n")
		d.bytes, d.triples = d.bytes+int64(written), d.triples+1
		return cmp.Or(err, ctx.Err())
	})
	return cmp.Or(err, out.Flush())
}

// dropWithdrawn rewrites the file in place, since it only shrinks.
func (d *document) dropWithdrawn() error {
	in, out := bufio.NewReader(io.NewSectionReader(d.file, 0, d.bytes)), bufio.NewWriter(io.NewOffsetWriter(d.file, 0))
	for {
		line, err := in.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		terms := strings.SplitN(strings.TrimSuffix(line, " .\n"), " ", 3)
		if d.withdrawn.Removes(rdf.Triple{S: rdf.Term(terms[0]), P: rdf.Term(terms[1]), O: rdf.Term(terms[2])}) {
			d.bytes, d.triples = d.bytes-int64(len(line)), d.triples-1
		} else if _, err := out.WriteString(line); err != nil {
			return err
		}
	}
}

// body declares the prefixes, since GraphDB keeps those that are new to it.
func (d *document) body() body {
	head := d.prefixes.Declarations()
	return body{"text/turtle; charset=UTF-8", int64(len(head)) + d.bytes, func() io.Reader {
		return io.MultiReader(strings.NewReader(head), io.NewSectionReader(d.file, 0, d.bytes))
	}}
}
