package backup

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source"
)

const gzipMagic, byteOrderMark = "\x1f\x8b", "\uFEFF"

// HasFeeds looks ahead for the first line of a backup that has feeds, even if an editor has saved it. Any other is plain Turtle.
func HasFeeds(r *bufio.Reader) bool {
	start, _ := r.Peek(r.Size())
	if unpacked, err := gzip.NewReader(bytes.NewReader(start)); err == nil {
		start, _ = io.ReadAll(io.LimitReader(unpacked, int64(2*len(firstLineWithFeeds)))) // read meets any fault again
	}
	return strings.HasPrefix(strings.Join(strings.Fields(strings.TrimPrefix(string(start), byteOrderMark)), " "), strings.TrimSpace(firstLineWithFeeds))
}

// These bound the memory that a line takes, and the list of feeds.
const longestLine, mostFeeds = 64 << 20, 100_000

// reader takes a backup line by line. Blank nodes keep their labels, so that one which two feeds share stays one.
type reader struct {
	begin  func(source.Feed) error
	emit   func(rdf.Triple) error
	record func(source.Record) error
	keep   func(bytes int) error // pays for memory

	declarations   strings.Builder
	feeds, triples int
	told           int // by the last line
}

// read takes a backup, packed or not, that unpacks to at most so many bytes. It fails for one that is not whole.
func (r *reader) read(backup io.Reader, limit int64) (prefixes rdf.Prefixes, err error) {
	buffered := bufio.NewReader(backup)
	text := &io.LimitedReader{R: buffered, N: limit}
	if magic, _ := buffered.Peek(2); string(magic) == gzipMagic {
		if text.R, err = gzip.NewReader(buffered); err != nil {
			return nil, notWhole(err)
		}
	}
	lines := bufio.NewScanner(&format.Pieces{Text: text, Keep: r.keep, Ends: format.LineEnds})
	lines.Buffer(make([]byte, 64<<10), longestLine)
	r.told = -1
	for number := 1; lines.Scan() && text.N > 0 && lines.Err() == nil; number++ {
		flaw, err := r.take(strings.TrimSpace(strings.TrimPrefix(lines.Text(), byteOrderMark)))
		if flaw != nil {
			return nil, notWhole(fmt.Errorf("line %d: %w", number, flaw))
		} else if err != nil {
			return nil, err
		}
	}
	switch {
	case text.N <= 0:
		return nil, ingest.ErrTooLarge
	case lines.Err() != nil:
		return nil, notWhole(lines.Err())
	case r.told != r.triples:
		return nil, notWhole(errors.New("it lacks its last line, or has not as many triples as that says"))
	}
	return r.prefixes()
}

// take tells a flaw of the line from a failure to store it.
func (r *reader) take(line string) (flaw, err error) {
	switch {
	case line == "":
	case strings.HasPrefix(line, feedMark):
		var feed source.Feed
		if r.feeds++; r.feeds > mostFeeds {
			return fmt.Errorf("it has more than %d feeds", mostFeeds), nil
		}
		if flaw = cmp.Or(json.Unmarshal([]byte(line[len(feedMark):]), &feed), source.CheckFeedName(feed.Name)); flaw == nil {
			err = cmp.Or(r.keep(bytesPerEntry+len(line)), r.begin(feed))
		}
	case strings.HasPrefix(line, recordMark):
		var record source.Record
		if record, flaw = parseRecord(line); flaw == nil {
			err = cmp.Or(r.keep(bytesPerEntry+2*len(line)), r.record(record))
		}
	case strings.HasPrefix(line, "#") && strings.HasSuffix(line, "}"):
		flaw = errors.New("the line of a feed or a record has been altered")
	case strings.HasPrefix(line, "#"):
		_, _ = fmt.Sscanf(line+"\n", lastLine, &r.told) // any other comment leaves it
	case strings.HasPrefix(line, "@") && r.declarations.Len() < longestLine:
		r.declarations.WriteString(line + "\n")
		err = r.keep(format.CopiesOfAPiece * len(line))
	default:
		var triple rdf.Triple
		if triple, flaw = rdf.ParseLine(line); flaw == nil {
			flaw = triple.Check()
		}
		if r.triples++; flaw == nil {
			err = r.emit(triple)
		}
	}
	return flaw, err
}

// bytesPerEntry is about what a feed or a record takes besides its text.
const bytesPerEntry = 500

func (r *reader) prefixes() (rdf.Prefixes, error) {
	prefixes, err := turtle.Read(strings.NewReader(r.declarations.String()), turtle.Options{}, func(rdf.Triple) error {
		return errors.New("a triple stands on the line of a prefix")
	})
	if err != nil {
		return nil, notWhole(err)
	}
	return prefixes, nil
}

func notWhole(err error) error {
	return ingest.AsMistake(fmt.Errorf("the backup is not whole: %w", err))
}
