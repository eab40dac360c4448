package input

import (
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"pets/internal/input/format"
	"pets/internal/input/table"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const readableFormats = ".ttl, .trig, .nt, .nq, .csv, .tsv or .xml"

// documents are the formats that their content tells. The first that fits is read.
var documents = slices.Concat(eventFormats, otherFormats)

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
	start := format.NewHead(head)
	fitting := slices.IndexFunc(documents, func(f format.Format) bool { return f.Fits(start) })
	switch {
	case fitting >= 0:
		read = documents[fitting].Read
	case jsonStart.MatchString(head):
		return nil, errJSON
	case xmlProlog.MatchString(head):
		read = table.ReadXML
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
	return slices.ContainsFunc(documents, func(f format.Format) bool { return slices.Contains(f.Extensions, extension) }) ||
		readerFor(extension) != nil || extension == ".rdf" || extension == ".owl" || extension == ".n3"
}

func readerFor(extension string) format.Reader {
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
		return table.Read
	case ".xml":
		return table.ReadXML
	default:
		return nil
	}
}

func readerOf(dialect turtle.Dialect) format.Reader {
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
func sniff(head string) format.Reader {
	lines := head[:strings.LastIndexByte(head, '\n')+1]
	if len(head) < format.HeadSize {
		lines = head
	}
	switch {
	case xmlStart.MatchString(head):
		return table.ReadXML
	case isValid(lines, turtle.NQuads) && !isValid(lines, turtle.NTriples):
		return readerOf(turtle.NQuads)
	case table.HasHeader(lines):
		return table.Read
	default:
		return readerOf(turtle.TriG)
	}
}

func isValid(text string, dialect turtle.Dialect) bool {
	_, err := turtle.Read(strings.NewReader(text), turtle.Options{Dialect: dialect}, func(rdf.Triple) error { return nil })
	return err == nil
}
