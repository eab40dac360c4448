package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/ingest"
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
	return strings.HasPrefix(strings.TrimPrefix(string(start), byteOrderMark), strings.TrimSpace(firstLineWithFeeds))
}

// longestLine bounds the memory that a line takes.
const longestLine = 64 << 20

// read gives the feeds and records of a backup, packed or not, that unpacks to at most so many bytes. It fails for one that is not whole.
// Blank nodes keep their labels, so that one which two feeds share stays one.
func read(r io.Reader, limit int64, keep func(source.Record) error) source.FeedsInput {
	return func(begin func(source.Feed) error, emit func(rdf.Triple) error) (prefixes rdf.Prefixes, err error) {
		buffered := bufio.NewReader(r)
		text := &io.LimitedReader{R: buffered, N: limit}
		if magic, _ := buffered.Peek(2); string(magic) == gzipMagic {
			if text.R, err = gzip.NewReader(buffered); err != nil {
				return nil, notWhole(err)
			}
		}
		var declarations strings.Builder
		lines, triples, told := bufio.NewScanner(text), 0, -1
		lines.Buffer(nil, longestLine)
		for number := 1; lines.Scan() && text.N > 0; number++ {
			var flaw error
			switch line := strings.TrimSpace(strings.TrimPrefix(lines.Text(), byteOrderMark)); {
			case line == "":
			case strings.HasPrefix(line, feedMark):
				var feed source.Feed
				if flaw = json.Unmarshal([]byte(line[len(feedMark):]), &feed); flaw == nil {
					flaw = source.CheckFeedName(feed.Name)
				}
				if flaw == nil {
					err = begin(feed)
				}
			case strings.HasPrefix(line, recordMark):
				var record source.Record
				if record, flaw = parseRecord(line); flaw == nil {
					err = keep(record)
				}
			case strings.HasPrefix(line, "#"):
				_, _ = fmt.Sscanf(line+"\n", lastLine, &told) // any other comment leaves it
			case strings.HasPrefix(line, "@") && declarations.Len() < longestLine:
				declarations.WriteString(line + "\n")
			default:
				var triple rdf.Triple
				if triple, flaw = rdf.ParseLine(line); flaw == nil {
					flaw = triple.Check()
				}
				if triples++; flaw == nil {
					err = emit(triple)
				}
			}
			if flaw != nil {
				err = notWhole(fmt.Errorf("line %d: %w", number, flaw))
			}
			if err != nil {
				return nil, err
			}
		}
		switch {
		case text.N <= 0:
			return nil, ingest.ErrTooLarge
		case lines.Err() != nil:
			return nil, notWhole(lines.Err())
		case told != triples:
			return nil, notWhole(errors.New("it lacks its last line, or has not as many triples as that says"))
		}
		if prefixes, err = turtle.Read(strings.NewReader(declarations.String()), turtle.Options{}, emit); err != nil {
			return nil, notWhole(err)
		}
		return prefixes, nil
	}
}

func notWhole(err error) error {
	return ingest.AsMistake(fmt.Errorf("the backup is not whole: %w", err))
}
