package table

import (
	"errors"
	"fmt"
	"slices"

	"pets/internal/ingest/format"
)

// checkFlaws looks at what a workbook knows of its cells, and does not show.
func (t *table) checkFlaws() error {
	sheet := t.grid.sheet
	if sheet == nil {
		return nil
	}
	for column := range t.width {
		flaws, isAmount := sheet.Flaws[column], column == t.columns[t.amountRole()]
		at := func(line int, flaw string) error { return t.place(line, inColumn(column, errors.New(flaw))) }
		if t.kind == triples && !slices.Contains(t.columns[:], column) {
			continue
		}
		if line := t.firstRead(flaws.LongCode); line > 0 {
			return at(line, "this code is stored as a number, of which a spreadsheet keeps only 15 digits: format its column as text, and enter it again")
		}
		if line := t.firstRead(flaws.Uncomputed); line > 0 {
			return at(line, "its formula was saved without a value: open the workbook in a spreadsheet, have it recalculate, and save it")
		}
		if flaws.Dotted > 0 && isAmount {
			return at(flaws.Dotted, "the quantity is text, and its dot may mark decimals or thousands: enter it as a number")
		}
		if flaws.Rounded > 0 && isAmount {
			t.tell(at(flaws.Rounded, "the quantity is read as it is shown, which is rounded: show more decimals"))
		}
	}
	if sheet.HiddenRows > 0 {
		t.tell(t.place(sheet.FirstHiddenRow, fmt.Errorf("this row is hidden, and is read all the same; hidden rows in all: %d", sheet.HiddenRows)))
	}
	return nil
}

// firstRead passes over a title and the totals at the end. It gives 0 for no line.
func (t *table) firstRead(lines []int) int {
	for i, line := range lines {
		isSkipped := line < t.header.line || line == t.survey.last.line && t.kind != triples && t.isSums(t.survey.last, true)
		if !isSkipped || i+1 == format.MostFlaws {
			return line
		}
	}
	return 0
}
