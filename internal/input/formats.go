package input

import (
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const readableFormats = ".ttl, .trig, .nt, .nq, .csv, .tsv or .xml"

// reader reads one format from text with no byte-order mark.
type reader func(text io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error)

func readFormat(name string, r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	_, extension := splitName(name)
	if err := unreadFormat(extension); err != nil {
		return nil, err
	}
	text, head, err := openText(r)
	if err != nil {
		return nil, err
	}
	read := readerFor(extension)
	switch {
	case jsonStart.MatchString(head):
		return nil, errJSON
	case xmlProlog.MatchString(head):
		read = readXML
	case read == nil:
		read = sniff(head)
	}
	return read(text, options, emit)
}

// splitName gives both parts in lower case, and looks past ".gz".
func splitName(name string) (stem, extension string) {
	name = strings.TrimSuffix(strings.ToLower(name), ".gz")
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), extension
}

func isDataFile(name string) bool {
	_, extension := splitName(name)
	return readerFor(extension) != nil || extension == ".rdf" || extension == ".owl" || extension == ".n3"
}

func readerFor(extension string) reader {
	switch extension {
	case ".ttl", ".turtle":
		return readerOf(turtle.Turtle)
	case ".trig":
		return readerOf(turtle.TriG)
	case ".nt", ".ntriples":
		return readerOf(turtle.NTriples)
	case ".nq", ".nquads":
		return readerOf(turtle.NQuads)
	case ".csv", ".tsv", ".tab":
		return readTable
	case ".xml":
		return readXML
	default:
		return nil
	}
}

func readerOf(dialect turtle.Dialect) reader {
	return func(text io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		return turtle.Read(text, turtle.Options{Dialect: dialect, Base: options.Base, BlankScope: options.BlankScope}, emit)
	}
}

var (
	jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)
	xmlProlog = regexp.MustCompile(`^\s*<(\?xml\s|!--\s|!(?i:doctype)\s)`)
	// xmlStart tells a tag from an IRI by an attribute, or by a <triple> after it.
	xmlStart = regexp.MustCompile(`^\s*(<[\w:.-]+\s+[\w:.-]+\s*=|(<[\w:.-]+>\s*)*<(?i:triple)[\s>])`)
)

// sniff picks a reader by the start of a text. TriG covers Turtle and N-Triples.
func sniff(head string) reader {
	lines := head[:strings.LastIndexByte(head, '\n')+1]
	if len(head) < headSize {
		lines = head
	}
	switch {
	case xmlStart.MatchString(head):
		return readXML
	case isValid(lines, turtle.NQuads) && !isValid(lines, turtle.NTriples):
		return readerOf(turtle.NQuads)
	case hasHeader(lines):
		return readTable
	default:
		return readerOf(turtle.TriG)
	}
}

func isValid(text string, dialect turtle.Dialect) bool {
	_, err := turtle.Read(strings.NewReader(text), turtle.Options{Dialect: dialect}, func(rdf.Triple) error { return nil })
	return err == nil
}
