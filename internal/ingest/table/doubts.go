package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// survey is what the first pass learns of a table as a whole.
type survey struct {
	filled          []bool // by column
	rows            int
	hasNonBOM       bool // a row that is not a name, a bare word and a number
	hasDecimalComma bool // in a quantity
	levels          levelStyle
	makersUsed      map[digest]string // by child; see makers.go
}

func (s *survey) look(l *layout, r row) {
	if s.rows++; s.filled == nil {
		s.filled = make([]bool, l.width)
	}
	for column, cell := range r.cells {
		s.filled[column] = s.filled[column] || cell != ""
	}
	if quantity := r.cell(l.columns[roleQuantity]); strings.Contains(quantity, ",") && decimalComma.MatchString(quantity) {
		s.hasDecimalComma = true
	}
	switch {
	case l.kind == triples && l.header.line == 0 && !s.hasNonBOM:
		number, _ := parseNumber(r.cell(2), false)
		s.hasNonBOM = number == "" || strings.ContainsAny(r.cell(1), ":<")
	case l.kind == indented:
		s.levels.look(r.cell(l.columns[roleLevel]))
	case l.kind == links && l.has(roleMaker):
		s.noteMaker(r.cell(l.columns[roleParent]), r.cell(l.columns[roleChild]), r.cell(l.columns[roleMaker]))
	}
}

// doubtColumns warns of columns that are left out, or may be taken for what they are not.
func (t *table) doubtColumns() {
	if t.survey.rows == 0 {
		return
	}
	var unread []string
	for _, column := range t.freeColumns() {
		switch heading := t.header.cell(column); {
		case !t.survey.filled[column]:
		case heading == "":
			unread = append(unread, fmt.Sprint("column ", column+1))
		case t.kind == triples:
			unread = append(unread, fmt.Sprintf("%.40q", heading))
		}
	}
	t.line = max(t.header.line, 1)
	switch {
	case unread != nil && t.kind == triples:
		t.warn("", "left out, since a triple has no place for it: %s; give each such fact a row of its own", strings.Join(unread, ", "))
	case unread != nil:
		t.warn("", "left out, since it has no heading: %s", strings.Join(unread, ", "))
	case t.kind == triples && t.header.line == 0 && !t.survey.hasNonBOM:
		t.warn("", "there is no header, so the second column is read as predicates; for a bill of materials, "+
			"pass --map parent=1,child=2,quantity=3, and else put the header subject,predicate,object above it")
	}
}

// doubtQuotes knows that a stray quote takes whole rows, with their delimiters, into a cell.
func (t *table) doubtQuotes(r row) {
	for _, cell := range r.cells {
		breaks := strings.Count(cell, "\n")
		if breaks == 0 || t.grid.delimiter == 0 {
			continue
		}
		perRow := max(1, min(t.width, 3)-1)
		if strings.Count(cell, string(t.grid.delimiter)) >= perRow*(breaks-strings.Count(cell, "\n\n")) {
			t.warn(fmt.Sprint(r.line), "a quoted cell runs on to line %d, and seems to hold rows: is its opening quote a stray one?", r.line+breaks)
		}
	}
}

// doubtTotal knows that a sheet often ends in a row of sums.
func (t *table) doubtTotal(id string) {
	if slices.ContainsFunc([]string{"total", "totals", "subtotal", "grand total", "sum"}, func(word string) bool { return strings.EqualFold(id, word) }) {
		t.warn("", "%q is read as a thing: if this row holds sums, delete it", id)
	}
}

var dateHeading = regexp.MustCompile(`(^|_)(?i:date|expiry|expires|best_?before)($|_)|Date($|_)`)

// doubtDayNumber knows that a spreadsheet shows a date that has lost its format as a count of days.
func (t *table) doubtDayNumber(predicate rdf.Term, cell string) {
	const in1980, in2064 = "29221", "59902"
	if len(cell) == len(in1980) && in1980 <= cell && cell < in2064 && isDigits(cell) && dateHeading.MatchString(predicate.LocalName()) {
		t.warn(string(predicate), "%s is read as a number, but may be a spreadsheet's count of days: format %.60s as dates", cell, predicate.LocalName())
	}
}

// isDataAfterAll decides on a row that starts with "# " and has several cells.
// Triples are often commented out, while a list of parts has "# 10 screw".
func (t *table) isDataAfterAll(r row) bool {
	switch {
	case r.line < t.header.line || !t.fills(r) || len(r.cells) > t.width:
		return false
	case t.kind == triples:
		t.warn("", "this row is skipped as a comment; if %.40q is a name, put it in double quotes", r.cell(0))
		return false
	default:
		t.warn("", "%.40q is read as data; a comment has no cell after the first", r.cell(0))
		return true
	}
}

// checkFlaws looks at what a workbook knows of its cells, and does not show.
func (t *table) checkFlaws() error {
	for column := range t.width {
		flaws := t.grid.sheet.Flaws(column)
		if flaws.Uncomputed > 0 && (t.kind != triples || slices.Contains(t.columns[:], column)) {
			return t.place(flaws.Uncomputed, inColumn(column, errors.New("its formula was saved without a value: open the workbook in a spreadsheet, and save it")))
		}
		if flaws.Dotted > 0 && column == t.columns[roleQuantity] {
			return t.place(flaws.Dotted, inColumn(column, errors.New("the quantity is text, and its dot may mark decimals or thousands: enter it as a number")))
		}
		if flaws.Rounded > 0 && column == t.columns[roleQuantity] {
			t.tell(t.place(flaws.Rounded, inColumn(column, errors.New("the quantity is read as it is shown, which is rounded: show more decimals"))))
		}
	}
	return nil
}

// respelt is told of a name that data from an earlier version may hold in another spelling.
func (t *table) respelt(former, name rdf.Term) {
	if !t.load.isNew(former) {
		return
	}
	for _, pattern := range []rdf.Triple{{S: former}, {O: former}, {P: former}} {
		if held, known := t.load.stored(pattern); held {
			t.warn(string(name), "the data holds %.200s, an older spelling of %.200s, so they are two nodes: load all the tables into a new store", former, name)
			return
		} else if !known {
			t.warn("", "if the data holds %.200s, an older spelling of %.200s, they are two nodes: then load all the tables anew", former, name)
			return
		}
	}
}
