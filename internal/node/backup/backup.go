// Package backup copies one state of a server's data as gzipped Turtle, which owes
// nothing to the format of a store, and whose checksum shows a copy that is cut.
package backup

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// ErrNoSnapshot refuses a source that others may write to while it is read.
var ErrNoSnapshot = errors.New("this server's data is in a SPARQL database, which it cannot read in one state: use the database's own backup")

const (
	firstLine = "# A backup of a PETS server, which pets load restores.\n"
	lastLine  = "# It holds %d triples.\n"
)

// Copy is one state of some data.
type Copy struct {
	prefixes rdf.Prefixes
	triples  []rdf.Triple
}

// Take reads all the data, private parts included, with every write that was acknowledged before.
func Take(ctx context.Context, data source.Snapshot) (c Copy, err error) {
	if data.Revision() == source.Unversioned {
		return c, ErrNoSnapshot
	}
	if c.triples, err = data.Match(ctx, rdf.Triple{}, 0); err == nil {
		c.prefixes, err = data.Prefixes(ctx)
	}
	return c, err
}

// Write returns how many triples the copy holds.
func (c Copy) Write(w io.Writer) (triples int, err error) {
	packed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	out := bufio.NewWriter(packed)
	_, _ = out.WriteString(firstLine + c.prefixes.Declarations()) // Flush has the error of any write
	for _, triple := range c.triples {
		if _, err := out.WriteString(triple.String() + "\n"); err != nil {
			return 0, err
		}
	}
	fmt.Fprintf(out, lastLine, len(c.triples))
	return len(c.triples), errors.Join(out.Flush(), packed.Close())
}

// Verify reads a copy to its end.
func Verify(r io.Reader) (triples int, err error) {
	unpacked, err := gzip.NewReader(r)
	var end tail
	if err == nil {
		_, err = io.Copy(&end, unpacked)
	}
	if err == nil {
		text := string(end)
		_, err = fmt.Sscanf(text[strings.LastIndexByte(text, '#')+1:], lastLine[1:], &triples)
	}
	if err != nil {
		return 0, fmt.Errorf("the backup is not whole: %w", err)
	}
	return triples, nil
}

// tail keeps enough of the end of a text for its last line.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	const kept = 2 * len(lastLine)
	*t = append((*t)[max(len(*t)-kept, 0):], data[max(len(data)-kept, 0):]...)
	return len(data), nil
}
