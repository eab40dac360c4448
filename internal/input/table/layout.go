package table

import (
	"errors"
	"slices"
	"strings"

	"pets/internal/input/format"
)

const (
	delimiters = ",;\t|"
	noColumn   = -1
)

// layout is where a table keeps what.
type layout struct {
	delimiter  byte
	headerLine int // 0 without a header
	header     []string
	width      int
	columns    [fieldCount]int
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
	return layout{}, format.ErrorOn(lineAt(text, strings.Index(text, first)),
		"no row names the columns subject, predicate and object, and %.60q is not plainly a triple: "+
			"put that header above the data, and give each fact a row of its own", trim(first))
}

// HasHeader reports whether a text starts as a table with a header does.
func HasHeader(text string) bool {
	_, found := findHeader(text)
	return found
}

// findHeader tries each delimiter on the start of the text.
func findHeader(text string) (layout, bool) {
	for _, delimiter := range []byte(delimiters) {
		for r := range newRowScanner(text[:min(len(text), format.HeadSize)], delimiter).rows {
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
