package table

import (
	"fmt"
	"regexp"
	"strings"

	"pets/internal/rdf"
)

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
	t.doubtQuantity()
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

var dateHeading = regexp.MustCompile(`(^|_)(?i:date|made|expiry|expires|best_?before)($|_)|Date($|_)|ed_?(?i:on|at)$`)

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

// missedBill is the hint for a table that is read as records, and whose headings are those of a bill of materials.
func (t *table) missedBill() string {
	if t.kind != records || t.isMapped() || t.header.line == 0 {
		return ""
	}
	readings := t.grid.guess(t.header)
	if len(readings) != 1 || readings[0].layout.kind != links || !readings[0].layout.has(roleQuantity) {
		return ""
	}
	return spellReadings(readings)
}

// doubtQuantity warns of a column that seems to be the quantity, and is not taken for it.
func (t *table) doubtQuantity() {
	if hint := t.missedBill(); hint != "" {
		t.warn("", "this is read as a list of things, which links nothing:%s", hint)
	}
	if t.kind == triples || t.kind == records || t.has(t.amountRole()) {
		return
	}
	columns := guesser{grid: t.grid, header: t.header, free: t.freeColumns()}
	var readings []reading
	for _, column := range columns.all(quantityWords) {
		if other := t.layout; columns.holds(column, anyNumber) && len(readings) < mostWarnings {
			other.columns[roleQuantity], other.columns[roleUnit] = column, lastOr(columns.all(unitWords))
			readings = append(readings, reading{fmt.Sprintf("%.40q as what the parent takes", t.header.cell(column)), other})
		}
	}
	if readings != nil {
		t.warn("", "no column is known to be the quantity, so totals are unknown:%s", spellReadings(readings))
	}
}
