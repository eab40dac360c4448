package report

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const (
	thingsSheet = "Things"
	aboutSheet  = "About"
	// Spreadsheets disagree on the days before this one.
	firstSafeDay = "1900-03-01"
	// A cell holds 32,767 UTF-16 units, and a character may take two.
	maxCellRunes = 16_000
)

// workbook writes every text as a string in a cell whose format is text, so
// that it is no formula even after someone edits it.
type workbook struct {
	*excelize.File
	text, heading, alarm, date, time, whole int // styles
	err                                     error
}

func (r *Report) writeXLSX(w *bufio.Writer) error {
	b := newWorkbook()
	defer b.Close()
	b.check(b.SetSheetName(b.GetSheetName(0), thingsSheet))
	b.addThings(thingsSheet, r.columns(), r.things[:min(len(r.things), excelize.TotalRows-1)])
	for i, part := range slices.Collect(slices.Chunk(r.things, excelize.TotalRows-1)) {
		if name := fmt.Sprint(thingsSheet, " ", i+1); i > 0 {
			b.newSheet(name)
			b.addThings(name, r.columns(), part)
		}
	}
	b.addAbout(r)
	if b.err != nil {
		return b.err
	}
	return b.Write(w)
}

func newWorkbook() *workbook {
	b := &workbook{File: excelize.NewFile().SetZipWriter(newQuickZip)}
	style := func(format string, font *excelize.Font) int {
		number, err := b.NewStyle(&excelize.Style{CustomNumFmt: &format, Font: font})
		b.check(err)
		return number
	}
	b.text, b.heading, b.alarm = style("@", nil), style("@", &excelize.Font{Bold: true}), style("@", &excelize.Font{Bold: true, Color: "C0262D"})
	b.date, b.time, b.whole = style("yyyy-mm-dd", nil), style("yyyy-mm-dd hh:mm:ss", nil), style("0", nil)
	return b
}

// newQuickZip packs loosely, since packing is much of the time that a long report takes to write.
func newQuickZip(w io.Writer) excelize.ZipWriter {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	return archive
}

func (b *workbook) check(err error) { b.err = cmp.Or(b.err, err) }

func (b *workbook) newSheet(name string) int {
	index, err := b.NewSheet(name)
	b.check(err)
	return index
}

func (b *workbook) addThings(sheet string, columns []column, things []*vertex) {
	corner, err := excelize.CoordinatesToCellName(len(columns), len(things)+1)
	b.check(err)
	b.check(b.AutoFilter(sheet, "A1:"+corner, nil))
	out, err := b.NewStreamWriter(sheet)
	if b.check(err); b.err != nil {
		return
	}
	cells := make([]any, len(columns))
	for i, c := range columns {
		b.check(out.SetColWidth(i+1, i+1, max(c.width, min(float64(len(c.title))+4, 60))))
		cells[i] = excelize.Cell{StyleID: b.heading, Value: c.title}
	}
	b.check(out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
	b.check(out.SetRow("A1", cells))
	for at, thing := range things {
		for i, c := range columns {
			cells[i] = b.cell(c.cell(thing))
		}
		b.check(out.SetRow("A"+strconv.Itoa(at+2), cells))
	}
	b.check(out.Flush())
}

func (b *workbook) cell(values []value) any {
	if len(values) == 0 {
		return nil
	}
	switch v := values[0]; {
	case len(values) > 1:
	case v.kind == asNumber:
		number, err := strconv.ParseFloat(v.text, 64)
		if err == nil && !strings.ContainsAny(v.text, ".eE") && len(v.text) <= 15 {
			return excelize.Cell{StyleID: b.whole, Value: number} // else a long one shows as 1.1E+12
		} else if err == nil {
			return number
		}
	case v.kind != asText:
		if moment, ok := v.moment(); ok && moment.Format(time.DateOnly) >= firstSafeDay {
			return excelize.Cell{StyleID: map[valueKind]int{asDate: b.date, asTime: b.time}[v.kind], Value: moment}
		}
	}
	text := joined(values)
	if len(text) > maxCellRunes {
		if runes := []rune(text); len(runes) > maxCellRunes {
			text = string(runes[:maxCellRunes]) + "… (cut: too long for a cell)"
		}
	}
	return excelize.Cell{StyleID: b.text, Value: text}
}

// addAbout says what was asked, when, and how it went. An incomplete report opens on it.
func (b *workbook) addAbout(r *Report) {
	index := b.newSheet(aboutSheet)
	if !r.Complete() {
		b.SetActiveSheet(index)
	}
	out, err := b.NewStreamWriter(aboutSheet)
	if b.check(err); b.err != nil {
		return
	}
	b.check(out.SetColWidth(1, 1, 26))
	b.check(out.SetColWidth(2, 2, 110))
	line := 0
	add := func(title string, cell any) {
		line++
		b.check(out.SetRow("A"+strconv.Itoa(line), []any{excelize.Cell{StyleID: b.heading, Value: title}, cell}))
	}
	addTexts := func(title string, texts ...string) {
		for _, text := range slices.DeleteFunc(slices.Clone(texts), isBlank) {
			add(title, b.cell(textCell(text)))
		}
	}
	if r.Complete() {
		addTexts("complete", "yes")
	} else {
		add("complete", excelize.Cell{StyleID: b.alarm, Value: "no: THIS REPORT IS INCOMPLETE"})
	}
	addTexts("why not", r.whyIncomplete()...)
	addTexts("warning", r.warnings...)
	addTexts("question", map[Kind]string{Trace: "trace: what is it made of", Recall: "recall: what holds it, and who received that"}[r.asked.Kind])
	addTexts("thing", r.asked.Things...)
	addTexts("along", r.asked.Along)
	addTexts("column", r.asked.Show...)
	addTexts("asked of server", r.server)
	add("asked at (UTC)", b.cell([]value{{r.time.Format(time.RFC3339), asTime}}))
	add("things", len(r.things))
	addTexts("totals", r.whyUnknown()...)
	if r.sum != nil {
		add(r.sumTitle(), b.cell(r.sum.cell()))
		addTexts("each value", map[bool]string{false: "is the thing's own share", true: "stands for all below it"}[r.asked.SumIncludesInputs])
		addTexts("of the sum", r.sum.caveats()...)
	}
	b.check(out.Flush())
}
