// Package backup copies one state of a server's data as gzipped Turtle, which owes
// nothing to the format of a store, and whose checksum shows a copy that is cut.
// A comment stands before the triples of each feed, and each record is a comment.
package backup

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// ErrNoSnapshot refuses a source that others may write to while it is read.
var ErrNoSnapshot = errors.New("this server's data is in a SPARQL database, which it cannot read in one state: use the database's own backup")

const (
	firstLine          = "# A backup of a PETS server, which pets load restores.\n"
	firstLineWithFeeds = "# A backup of a PETS server with its feeds, which pets load restores.\n"
	feedMark           = "# feed "
	recordMark         = "# record "
	lastLine           = "# It holds %d triples.\n"
)

// Copy is one state of some data, for as long as that is held.
type Copy struct {
	prefixes rdf.Prefixes
	data     source.Snapshot
	records  []source.Record
}

// Take is for all the data, private parts included, with every write that was acknowledged before.
func Take(ctx context.Context, data source.Snapshot, records source.Records) (c Copy, err error) {
	if data.Revision() == source.Unversioned {
		return c, ErrNoSnapshot
	}
	c.data = data
	if c.records, err = records.Records(ctx, ""); err != nil {
		return c, err
	}
	c.prefixes, err = data.Prefixes(ctx)
	return c, err
}

// DropSecrets leaves out the records by which a reader could pass for this server.
func (c *Copy) DropSecrets() {
	c.records = slices.DeleteFunc(slices.Clone(c.records), func(record source.Record) bool { return strings.HasPrefix(record.Key, source.SecretRecords) })
}

// Write streams the copy, and returns how many triples it holds. One that two feeds have counts twice.
func (c Copy) Write(ctx context.Context, w io.Writer) (triples int, err error) {
	packed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	out := bufio.NewWriterSize(packed, 64<<10)
	each := func(triple rdf.Triple) error {
		triples++
		_, err := out.WriteString(triple.String() + "\n")
		return err
	}
	first := firstLine
	fed, hasFeeds := c.data.(source.Fed)
	if hasFeeds || len(c.records) > 0 {
		first = firstLineWithFeeds
	}
	_, _ = out.WriteString(first + c.prefixes.Declarations()) // Flush has the error of any write
	if writeRecords(out, c.records); hasFeeds {
		err = writeFeeds(ctx, out, fed, each)
	} else {
		var all []rdf.Triple // of data that is in memory anyway
		all, err = c.data.Match(ctx, rdf.Triple{}, 0)
		for i := 0; err == nil && i < len(all); i++ {
			err = each(all[i])
		}
	}
	if err != nil {
		return 0, err
	}
	fmt.Fprintf(out, lastLine, triples)
	return triples, errors.Join(out.Flush(), packed.Close())
}

func writeFeeds(ctx context.Context, out io.Writer, data source.Fed, each func(rdf.Triple) error) error {
	for _, feed := range data.Feeds() {
		line, err := json.Marshal(feed)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s%s\n", feedMark, line)
		if err := data.EachIn(ctx, feed.Name, each); err != nil {
			return err
		}
	}
	_, err := data.Prefixes(ctx) // a store that was closed meanwhile lists no feeds
	return err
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
