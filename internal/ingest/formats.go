package ingest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"pets/internal/ingest/cyclonedx"
	"pets/internal/ingest/epcis"
	"pets/internal/ingest/format"
	"pets/internal/ingest/jsonld"
	"pets/internal/ingest/rdfxml"
	"pets/internal/ingest/spdx"
	"pets/internal/ingest/spdx3"
	"pets/internal/ingest/table"
	"pets/internal/ingest/xlsx"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const readableFormats = "Turtle, TriG, N-Triples, N-Quads, JSON-LD and RDF/XML; tables in CSV, TSV and .xlsx; " +
	"EPCIS in JSON and XML; CycloneDX and SPDX; and XML of <triple> records"

// errUnknown is in the error for a file that is of no format that is read.
var errUnknown = errors.New("its format is unknown")

// documents are the formats that their content tells. The first that fits is read.
var documents = []format.Format{
	epcis.JSON, epcis.XML,
	cyclonedx.JSON, cyclonedx.XML,
	spdx3.Format, spdx.JSON, spdx.TagValue, spdx.YAML,
	rdfxml.Format, jsonld.Format,
}

func documentFor(head format.Head) (format.Format, bool) {
	for _, f := range documents {
		if f.Fits(head) {
			return f, true
		}
	}
	return format.Format{}, false
}

func readFormat(name string, r io.Reader, tables table.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	_, extension := splitName(name)
	if err := unreadFormat(extension); err != nil {
		return nil, err
	}
	content, start, err := unpack(r)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(start, zipMagic) && !options.OnlyEvents:
		return readWorkbook(content, start, tables, options, emit)
	}
	text, start, err := openText(content, start)
	if err != nil {
		return nil, err
	}
	head := format.NewHead(start)
	if options.OnlyEvents {
		return readEvents(text, head, options, emit)
	}
	return spdx.InRDF(head, options, emit, func(emit format.Emit) (rdf.Prefixes, error) {
		return readText(text, head, extension, tables, options, emit)
	})
}

func readEvents(text io.Reader, head format.Head, options Options, emit format.Emit) (rdf.Prefixes, error) {
	for _, f := range []format.Format{epcis.JSON, epcis.XML} {
		if f.Fits(head) {
			return f.Read(text, options, emit)
		}
	}
	return nil, errors.New("it is no EPCIS document or event, in JSON or XML")
}

// EventPrefixes are those that come with events, and that would replace none of some others.
func EventPrefixes(others rdf.Prefixes) rdf.Prefixes {
	own := epcis.Prefixes()
	maps.DeleteFunc(own, func(prefix, _ string) bool { return others[prefix] != "" })
	return own
}

func readText(text io.Reader, head format.Head, extension string, tables table.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	start := head.Text
	fitting, fits := documentFor(head)
	dialect, isTurtle := dialects[extension]
	switch {
	case fits && !fitting.IsGeneral:
		return fitting.Read(text, options, emit)
	case head.IsJSON(), strings.HasPrefix(extension, ".json") && json.Valid([]byte(start)):
		return readJSON(text, head, options, emit)
	case xmlProlog.MatchString(start), extension == ".xml":
		return readRecords(text, tables, options, emit)
	case isTurtle:
		return readTurtle(text, dialect, options, emit)
	case isDelimited(extension):
		return tables.Text(text, options, emit)
	case isWorkbook(extension) && start == "":
		return nil, errors.New("the workbook is empty")
	case extension == ".json" && !startsAsTurtle(start):
		return nil, fmt.Errorf("%w: it is not valid JSON. PETS reads %s", errUnknown, readableFormats)
	default:
		return readUnnamed(text, start, tables, options, emit)
	}
}

// splitName gives both parts in lower case, and looks past ".gz".
func splitName(name string) (stem, extension string) {
	name = strings.TrimSuffix(strings.ToLower(name), ".gz")
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), extension
}

var dialects = map[string]turtle.Dialect{
	".ttl": turtle.Turtle, ".turtle": turtle.Turtle, ".trig": turtle.TriG,
	".nt": turtle.NTriples, ".ntriples": turtle.NTriples, ".nq": turtle.NQuads, ".nquads": turtle.NQuads,
}

func isDelimited(extension string) bool {
	return extension == ".csv" || extension == ".tsv" || extension == ".tab"
}

func isWorkbook(extension string) bool { return extension == ".xlsx" || extension == ".xlsm" }

func isDataFile(extension string) bool {
	return mayBeCopy(extension) || isWorkbook(extension) ||
		slices.ContainsFunc(documents, func(f format.Format) bool { return slices.Contains(f.Extensions, extension) })
}

func readTurtle(text io.Reader, dialect turtle.Dialect, options Options, emit format.Emit) (rdf.Prefixes, error) {
	pieces := &format.Pieces{Text: text, Keep: options.Keep}
	return turtle.Read(pieces, turtle.Options{Dialect: dialect, Base: options.Base, BlankScope: options.BlankScope, Prefixes: options.Supplied}, pieces.Ending(emit))
}

func readRecords(text io.Reader, tables table.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	prefixes, err := tables.XML(text, options, emit)
	if errors.Is(err, table.ErrNoRecords) {
		err = fmt.Errorf("%w, and is no EPCIS, CycloneDX or RDF/XML. PETS reads %s", err, readableFormats)
	}
	return prefixes, err
}

func readWorkbook(packed io.Reader, start string, tables table.Reader, options Options, emit format.Emit) (prefixes rdf.Prefixes, err error) {
	err = xlsx.Read(packed, func(sheets []format.Sheet) (err error) {
		prefixes, err = tables.Sheets(sheets, options, emit)
		return err
	})
	if errors.Is(err, xlsx.ErrNoWorkbook) {
		err = otherZip(start)
	}
	return prefixes, err
}

var (
	xmlProlog = regexp.MustCompile(`^\s*<(\?xml\s|!--\s|!(?i:doctype)\s)`)
	// xmlStart tells a tag from an IRI by an attribute, by a <triple> after it, or by an end tag.
	xmlStart = regexp.MustCompile(`^\s*(<[\w:.-]+\s+[\w:.-]+\s*=|(<[\w:.-]+>\s*)*<(?i:triple)[\s>]|(<\w+>\s*){2,}[^<\s][^<]*</\w+>\s*<)`)
)

// readUnnamed picks a reader by the start of a text. TriG covers Turtle and N-Triples.
func readUnnamed(text io.Reader, start string, tables table.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	const enough = 16 << 10
	lines := start
	if len(start) >= enough {
		lines = start[:strings.LastIndexByte(start[:enough], '\n')+1]
	}
	switch {
	case xmlStart.MatchString(start[:min(len(start), enough)]):
		return readRecords(text, tables, options, emit)
	case isValid(lines, turtle.NQuads) && !isValid(lines, turtle.NTriples):
		return readTurtle(text, turtle.NQuads, options, emit)
	case !startsAsTurtle(lines) && (table.HasHeader(lines, options.Columns) || tables.IsClaimed(lines)):
		return tables.Text(text, options, emit)
	default:
		return readTurtle(text, turtle.TriG, options, emit)
	}
}

// startsAsTurtle keeps a line such as "id, name" in a long string from passing as a header.
func startsAsTurtle(text string) (hasTriple bool) {
	_, _ = turtle.Read(strings.NewReader(text), turtle.Options{Dialect: turtle.TriG, Base: "x:"}, func(rdf.Triple) error {
		hasTriple = true
		return io.EOF
	})
	return hasTriple
}

func isValid(text string, dialect turtle.Dialect) bool {
	_, err := turtle.Read(strings.NewReader(text), turtle.Options{Dialect: dialect}, func(rdf.Triple) error { return nil })
	return err == nil
}
