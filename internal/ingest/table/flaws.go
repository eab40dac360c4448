package table

import (
	"errors"
	"fmt"
	"slices"

	"pets/internal/ingest/format"
)

// checkFlaws looks at what a workbook knows of its cells, and does not show.
func (t *table) checkFlaws() error {
	if t.grid.sheet == nil {
		return nil
	}
	for column := range t.width {
		if t.kind == triples && !slices.Contains(t.columns[:], column) {
			continue
		}
		isAmount := column == t.columns[t.amountRole()]
		if err := t.checkColumn(column, isAmount); err != nil {
			return err
		}
		if line := t.grid.sheet.Flaws[column].Dotted; line > 0 && isAmount {
			return t.flawAt(line, column, "the quantity is text, and its dot may mark decimals or thousands: enter it as a number")
		}
	}
	t.tellOfHiddenRows()
	return nil
}

func (t *table) checkColumn(column int, isAmount bool) error {
	flaws := t.grid.sheet.Flaws[column]
	if line := t.firstRead(flaws.LongCode); line > 0 {
		return t.flawAt(line, column, "this code is stored as a number, of which a spreadsheet keeps only 15 digits: format its column as text, and enter it again")
	}
	if line := t.firstRead(flaws.Uncomputed); line > 0 {
		return t.flawAt(line, column, "its formula was saved without a value: open the workbook in a spreadsheet, have it recalculate, and save it")
	}
	if flaws.Rounded > 0 && isAmount {
		t.tell(t.flawAt(flaws.Rounded, column, "the quantity is read as it is shown, which is rounded: show more decimals"))
	}
	return nil
}

func (t *table) flawAt(line, column int, flaw string) error {
	return t.place(line, inColumn(column, errors.New(flaw)))
}

func (t *table) tellOfHiddenRows() {
	if sheet := t.grid.sheet; sheet.HiddenRows > 0 {
		t.tell(t.place(sheet.FirstHiddenRow, fmt.Errorf("this row is hidden, and is read all the same; hidden rows in all: %d", sheet.HiddenRows)))
	}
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
