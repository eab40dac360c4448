package rdffile

import (
	"errors"
	"fmt"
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

const (
	saveAsCSV       = `save the sheet as "CSV UTF-8", or run: soffice --headless --convert-to csv FILE`
	convertWithRiot = "convert it to Turtle, for example with Apache Jena: riot --output=turtle FILE > data.ttl"
)

var (
	errSpreadsheet = notRead("a spreadsheet's own format", saveAsCSV)
	errJSON        = notRead("JSON or JSON-LD", convertWithRiot)
	errRDFXML      = notRead("RDF/XML", convertWithRiot)
)

func notRead(format, remedy string) error {
	return fmt.Errorf("this is %s, which PETS does not read: %s", format, remedy)
}

// unreadFormat explains an extension of data that must be converted first.
func unreadFormat(extension string) error {
	switch extension {
	case ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers":
		return notRead("a spreadsheet workbook ("+extension+")", saveAsCSV)
	case ".jsonld":
		return notRead("JSON-LD", convertWithRiot)
	case ".trix":
		return notRead("TriX", convertWithRiot)
	case ".hdt":
		return notRead("HDT", "convert it to N-Triples with hdt2rdf")
	default:
		return nil
	}
}

var bzip2Start = regexp.MustCompile(`^BZh\d1AY`)

// binaryFormat explains content that is not text, whatever the file's name.
func binaryFormat(head string) error {
	starts := func(magic string) bool { return strings.HasPrefix(head, magic) }
	isZip := starts("PK\x03\x04")
	switch {
	case starts("\xD0\xCF\x11\xE0"), isZip && (strings.Contains(head, "xl/") || strings.Contains(head, "spreadsheet")):
		return errSpreadsheet
	case isZip:
		return notRead("a zip archive", "unpack it first")
	case bzip2Start.MatchString(head), starts("\xFD7zXZ"), starts("\x28\xB5\x2F\xFD"):
		return notRead("bzip2, xz or zstd", "unpack it first, or use gzip")
	case len(head) > 262 && head[257:262] == "ustar" && head[256] == 0:
		return notRead("a tar archive", "unpack it first")
	case starts("%PDF"), starts("PAR1\x15"), starts("SQLite format 3\x00"), starts("\x89PNG"):
		return errors.New("this is not a text file: PETS reads " + readableFormats)
	default:
		return nil
	}
}
