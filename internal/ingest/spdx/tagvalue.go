package spdx

import (
	"bufio"
	"bytes"
	"errors"
	"slices"
	"sort"
	"strings"

	"github.com/spdx/tools-golang/spdx/v2/v2_3"
	parser "github.com/spdx/tools-golang/spdx/v2/v2_3/tagvalue/reader"
	"github.com/spdx/tools-golang/tagvalue/reader"

	"pets/internal/ingest/format"
	"pets/internal/ingest/whole"
)

// headerTags may stand anywhere in a document's first section, but the library wants them first.
var headerTags = []string{"SPDXVersion", "DataLicense", "DocumentName", "DocumentNamespace", "DocumentComment", "ExternalDocumentRef"}

func fitsTagValue(head format.Head) bool {
	for line := range strings.Lines(head.Text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			tag, _, _ := strings.Cut(line, ":")
			tag = strings.TrimSpace(tag)
			return tag == "SPDXVersion" || (tag == "SPDXID" || slices.Contains(headerTags, tag)) && strings.Contains(head.Text, "SPDXVersion:")
		}
	}
	return false
}

func decodeTagValue(data []byte) (*v2_3.Document, error) {
	if err := whole.CheckUTF8(data); err != nil {
		return nil, err
	}
	if !bytes.Contains(data, []byte("\n")) {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	document, err := parse(data)
	switch {
	case err == nil:
		return document, nil
	case errors.Is(err, bufio.ErrTooLong):
		return nil, format.ErrorOn(lineOf(err, data), "a line may have at most 64 KB: export the SBOM as JSON")
	case strings.Contains(err.Error(), "midtext"):
		return nil, format.ErrorOn(whole.LineAt(data, bytes.LastIndex(data, []byte("<text>"))), "<text> is never closed")
	default:
		return nil, format.ErrorOn(lineOf(err, data), "%.300s", err)
	}
}

func parse(data []byte) (document *v2_3.Document, err error) {
	err = format.Guard(func() error {
		pairs, err := reader.ReadTagValues(bytes.NewReader(data))
		if err != nil {
			return err
		}
		if pairs, err = headerFirst(pairs); err != nil {
			return err
		}
		if document, err = parser.ParseTagValues(pairs); err == nil && document == nil {
			return errors.New("there are no tags")
		}
		return err
	})
	return document, err
}

func headerFirst(pairs []reader.TagValuePair) ([]reader.TagValuePair, error) {
	var header, rest []reader.TagValuePair
	versions := 0
	for _, pair := range pairs {
		if pair.Tag == "SPDXVersion" {
			versions++
		}
		if slices.Contains(headerTags, pair.Tag) {
			header = append(header, pair)
		} else {
			rest = append(rest, pair)
		}
	}
	if versions > 1 {
		return nil, errors.New("a second document starts here: a file holds one")
	}
	return append(header, rest...), nil
}

// lineOf finds the fewest lines that give an error, since the library names no line.
func lineOf(err error, data []byte) int {
	var ends []int
	end := 0
	for line := range bytes.Lines(data) {
		end += len(line)
		ends = append(ends, end)
	}
	return 1 + sort.Search(len(ends)-1, func(i int) bool {
		start := data[:ends[i]]
		if bytes.LastIndex(start, []byte("<text>")) > bytes.LastIndex(start, []byte("</text>")) {
			start = slices.Concat(start, []byte("</text>"))
		}
		_, got := parse(start)
		return got != nil && got.Error() == err.Error()
	})
}
