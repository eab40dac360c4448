// Package table reads rows of cells as triples.
package table

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"pets/internal/input/format"
	"pets/internal/rdf"
)

var prefixRow = regexp.MustCompile(`^(?:@prefix\s+([^\s:]*):?|(?i:prefix)\s+([^\s:]*):)\s+(?:<(\S*)>\s*\.?|(\S+))$`)

// Read reads a table of delimited text.
func Read(r io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	var raw strings.Builder
	if _, err := io.Copy(&raw, r); err != nil {
		return nil, err
	}
	text, err := decodeTable(raw.String(), options)
	if err != nil {
		return nil, err
	}
	shape, err := findLayout(text)
	if err != nil {
		return nil, err
	}
	sheet, err := shape.read(text)
	if err != nil {
		return nil, err
	}
	return sheet.triples(options, emit)
}

// declaration reads "@prefix ex: IRI", in one cell or spread over three.
func declaration(r row) (prefix, namespace string, ok bool) {
	cells := r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }):]
	if first := strings.TrimPrefix(cells[0], "@"); len(first) < len("prefix") || !strings.EqualFold(first[:len("prefix")], "prefix") {
		return "", "", false
	}
	found := prefixRow.FindStringSubmatch(strings.Join(cells, " "))
	if found == nil {
		return "", "", false
	}
	return found[1] + found[2], found[3] + found[4], true
}

func (l layout) read(text string) (*sheet, error) {
	table := &sheet{declared: rdf.Prefixes{}, dotsMayGroup: l.delimiter == ';'}
	scanner := newRowScanner(text, l.delimiter)
	for r := range scanner.rows {
		if err := l.readRow(table, r); err != nil {
			return nil, err
		}
	}
	return table, scanner.err
}

func (l layout) readRow(table *sheet, r row) error {
	if prefix, namespace, isDeclaration := declaration(r); isDeclaration {
		return table.declare(r.line, prefix, namespace)
	}
	entry := record{line: r.line}
	for f, column := range l.columns {
		entry.fields[f] = r.cell(column)
	}
	switch {
	case r.line < l.headerLine && !slices.Contains(entry.fields[:fieldObject+1], ""):
		return format.ErrorOn(r.line, "this row looks like data, but the header is below it, on line %d: move the header up", l.headerLine)
	case r.line < l.headerLine:
	case slices.EqualFunc(r.cells, l.header, strings.EqualFold):
		return l.checkHeader(r)
	case len(r.cells) > l.width:
		return format.ErrorOn(r.line, "this row has %d cells, and the table %d columns: put a value that holds %q in double quotes",
			len(r.cells), l.width, string(l.delimiter))
	default:
		table.records = append(table.records, entry)
	}
	return nil
}

func (l layout) checkHeader(r row) error {
	for column, heading := range r.cells {
		if f, known := fieldCalled(heading); known && l.columns[f] != column {
			return format.ErrorOn(r.line, "more than one column is the %s", f)
		}
	}
	return nil
}
