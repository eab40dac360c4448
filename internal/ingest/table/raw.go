package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Claim is offered each table before a layout is looked for. It returns prefixes if it has
// read the table itself. Else it may change the options with which the table is read.
type Claim func(raw Raw, options *format.Options) (rdf.Prefixes, error)

// Raw is a table in which no row is the header yet.
type Raw struct {
	ways   []grid
	warn   func(error)
	sheets []string
}

// RawOf returns the table that a text starts as.
func RawOf(text string) Raw {
	return Raw{ways: waysOf(func() io.Reader { return strings.NewReader(text) }, nil), warn: func(error) {}}
}

// Sheet is the name of the table's sheet, if it is in a workbook.
func (r Raw) Sheet() string {
	if sheet := r.ways[0].sheet; sheet != nil {
		return sheet.Name
	}
	return ""
}

// Sheets names all those of its workbook.
func (r Raw) Sheets() []string { return r.sheets }

// Headed takes the first row with the highest score for the header. Where none scores, that is the first full row.
func (r Raw) Headed(score func(headings []string) int) (rows *Rows, best int) {
	way := widest(r.ways)
	header := way.fullRow()
	for _, g := range r.ways {
		for _, candidate := range g.head {
			if own := score(candidate.cells); own > best {
				way, header, best = g, candidate, own
			}
		}
	}
	from := &origin{place: grid{sheet: way.sheet}.errorAt, tell: r.warn, warned: map[string]int{}, grid: way, line: max(header.line, 1)}
	return &Rows{table: &table{origin: from, layout: newLayout(records, header)}}, best
}

// Rows are those below a header, to whose columns another package gives roles.
type Rows struct{ table *table }

// Headings returns the header's cells.
func (r *Rows) Headings() []string { return r.table.header.cells }

// Delimiter is what parts the cells, or 0 in a workbook.
func (r *Rows) Delimiter() byte { return r.table.grid.delimiter }

// ColumnsHeaded lists the columns that have a heading, in any case and spacing, or the one that has its number.
func ColumnsHeaded(headings []string, heading string) (columns []int) {
	for column, own := range headings {
		if sameHeading(own, heading) {
			columns = append(columns, column)
		}
	}
	if number, isNumber := columnNumber(heading); isNumber && columns == nil && number <= len(headings) {
		return []int{number - 1}
	}
	return columns
}

// Use says which columns have a role, and refuses the flaws that a workbook has in them.
// The first is one that every row fills.
func (r *Rows) Use(columns, amounts []int) error {
	t := r.table
	sheet := t.grid.sheet
	if sheet == nil || len(columns) == 0 {
		return nil
	}
	t.columns[roleID] = columns[0]
	for _, column := range columns {
		if err := t.checkColumn(column, slices.Contains(amounts, column)); err != nil {
			return err
		}
	}
	t.tellOfHiddenRows()
	t.spreadMerged()
	return nil
}

// HasDottedText reports whether a workbook has a text such as 1.200 in a column.
func (r *Rows) HasDottedText(column int) bool {
	return r.table.grid.sheet != nil && r.table.grid.sheet.Flaws[column].Dotted > 0
}

// Each gives the errors of visit their place. The last cell of a row is not empty.
func (r *Rows) Each(visit func(line int, cells []string) error) error {
	t := r.table
	return t.eachRow(func(own row) error {
		switch {
		case own.line < t.header.line && len(own.cells) == t.width && !slices.Contains(own.cells, ""):
			t.warn("", "this row looks like data, but is left out as a title, since the header is on line %d", t.header.line)
			return nil
		case own.line <= t.header.line, slices.EqualFunc(own.cells, t.header.cells, strings.EqualFold):
			return nil
		case len(own.cells) > t.width && t.grid.delimiter != 0:
			return t.tooManyCells(own)
		}
		t.doubtQuotes(own)
		return visit(own.line, own.cells[:min(len(own.cells), t.width)])
	})
}

// Warn speaks of a line, once for each topic, and of few topics with one message.
func (r *Rows) Warn(line int, topic, message string, args ...any) {
	r.table.line = line
	r.table.warn(topic, message, args...)
}

// ErrorInHeader places a mistake that is the whole table's.
func (r *Rows) ErrorInHeader(err error) error { return r.table.place(max(r.table.header.line, 1), err) }

// InColumn lets the place of a mistake name its cell.
func InColumn(column int, err error) error { return inColumn(column, err) }

// CheckCode refuses what a spreadsheet has left in place of a code.
func CheckCode(cell, what string) error {
	if len(cell) > 5 && (cell[1] == '.' || cell[1] == ',') && roundedCode.MatchString(cell) {
		return roundedCodeError(cell)
	}
	return checkCell(cell, what)
}

// ParseDate reads a date, with any time, that can be read in one way only.
func ParseDate(cell string) (rdf.Term, error) {
	date, err := parseDate(cell)
	if date == "" && err == nil {
		err = errors.New("it is no date")
	}
	return date, err
}

// Namespace is where bare names belong, if the options say so.
func Namespace(options format.Options) string {
	if options.Base != "" {
		return namespaceOf(options.Base)
	}
	return options.Prefixes[""]
}

func (t *table) tooManyCells(r row) error {
	return fmt.Errorf("this row has %d cells, and the table %d columns: put a value that holds %q in double quotes",
		len(r.cells), t.width, string(t.grid.delimiter))
}
