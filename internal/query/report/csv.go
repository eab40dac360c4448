package report

import (
	"bufio"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"pets/internal/base/plaintext"
)

// splitFormula finds where a spreadsheet that splits at semicolons, as many
// locales do, would begin a formula in the middle of a cell.
var splitFormula = regexp.MustCompile(`;([\s"]*[=+\-@])`)

// writeCSV ends with a row for the sum, and one for each reason that the report is incomplete. They have no node.
func (r *Report) writeCSV(w *bufio.Writer) error {
	out, listed := csv.NewWriter(w), r.listing()
	columns := listed.columns
	record := make([]string, len(columns))
	write := func(cell func(column[int]) []value) {
		for i, c := range columns {
			record[i] = csvText(cell(c))
		}
		_ = out.Write(record) // the error stays until the end
	}
	write(func(c column[int]) []value { return textCell(c.title) })
	for line := range listed.lines {
		write(func(c column[int]) []value { return c.cell(line) })
	}
	footer := func(label string, share []value, notes ...string) {
		clear(record)
		record[0], record[len(record)-2] = csvText(textCell(label)), csvText(textCell(strings.Join(notes, "; ")))
		if share != nil {
			record[slices.IndexFunc(columns, func(c column[int]) bool { return c.title == "share of "+r.asked.Sum })] = csvText(share)
		}
		_ = out.Write(record)
	}
	if r.sum != nil && r.asked.isByThing() {
		footer(r.sumTitle(), r.sum.cell(), r.sum.caveats()...)
	}
	for _, sentence := range r.whyIncomplete() {
		footer("INCOMPLETE", nil, sentence)
	}
	out.Flush()
	return out.Error()
}

// csvText puts an apostrophe wherever a spreadsheet could begin a formula.
func csvText(cell []value) string {
	if len(cell) == 1 && cell[0].kind == asNumber {
		return cell[0].text
	}
	text := plaintext.OneLine(joined(cell))
	if strings.Contains(text, ";") {
		text = splitFormula.ReplaceAllString(text, `;'$1`)
	}
	if strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
