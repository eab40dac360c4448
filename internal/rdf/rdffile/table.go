package rdffile

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

const (
	delimiters = ",;\t|"
	noColumn   = -1
)

var prefixRow = regexp.MustCompile(`^(?:@prefix\s+([^\s:]*):?|(?i:prefix)\s+([^\s:]*):)\s+(?:<(\S*)>\s*\.?|(\S+))$`)

// layout is where a table keeps what.
type layout struct {
	delimiter  byte
	headerLine int // 0 without a header
	header     []string
	width      int
	columns    [fieldCount]int
}

func readTable(r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	var raw strings.Builder
	if _, err := io.Copy(&raw, r); err != nil {
		return nil, err
	}
	text, err := decodeTable(raw.String())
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

func findLayout(text string) (layout, error) {
	if shape, found := findHeader(text); found {
		return shape, nil
	}
	for _, delimiter := range []byte(delimiters) {
		if startsWithTriple(newRowScanner(text, delimiter)) {
			return layout{delimiter: delimiter, width: 3, columns: [fieldCount]int{0, 1, 2, noColumn, noColumn}}, nil
		}
	}
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	if first == "" {
		return layout{}, errors.New("the table is empty")
	}
	return layout{}, errorOn(lineAt(text, strings.Index(text, first)),
		"no row names the columns subject, predicate and object, and %.60q is not plainly a triple: "+
			"put that header above the data, and give each fact a row of its own", trim(first))
}

func hasHeader(text string) bool {
	_, found := findHeader(text)
	return found
}

// findHeader tries each delimiter on the start of the text.
func findHeader(text string) (layout, bool) {
	for _, delimiter := range []byte(delimiters) {
		for r := range newRowScanner(text[:min(len(text), headSize)], delimiter).rows {
			if columns, isHeader := columnsNamedBy(r); isHeader {
				return layout{delimiter: delimiter, headerLine: r.line, header: r.cells, width: len(r.cells), columns: columns}, true
			}
		}
	}
	return layout{}, false
}

func columnsNamedBy(r row) (columns [fieldCount]int, isHeader bool) {
	for f := range fieldCount {
		columns[f] = slices.IndexFunc(r.cells, f.isCalled)
	}
	return columns, !slices.Contains(columns[:fieldObject+1], noColumn)
}

// startsWithTriple keeps an unknown header, such as "part, country, price",
// from passing as data: a predicate has a prefix, or comes again.
func startsWithTriple(scanner *rowScanner) bool {
	var predicate string
	for r := range scanner.rows {
		switch _, _, isDeclaration := declaration(r); {
		case isDeclaration:
		case predicate != "":
			if r.cell(1) == predicate {
				return true
			}
		case len(r.cells) != 3 || r.cell(1) == "":
			return false
		case r.cell(1) == "a" || strings.ContainsAny(r.cell(1), ":<"):
			return true
		default:
			predicate = r.cell(1)
		}
	}
	return false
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
		return errorOn(r.line, "this row looks like data, but the header is below it, on line %d: move the header up", l.headerLine)
	case r.line < l.headerLine:
	case slices.EqualFunc(r.cells, l.header, strings.EqualFold):
		return l.checkHeader(r)
	case len(r.cells) > l.width:
		return errorOn(r.line, "this row has %d cells, and the table %d columns: put a value that holds %q in double quotes",
			len(r.cells), l.width, string(l.delimiter))
	default:
		table.records = append(table.records, entry)
	}
	return nil
}

func (l layout) checkHeader(r row) error {
	for column, heading := range r.cells {
		if f, known := fieldCalled(heading); known && l.columns[f] != column {
			return errorOn(r.line, "more than one column is the %s", f)
		}
	}
	return nil
}
