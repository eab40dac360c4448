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
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

const (
	aboutSheet = "About"
	// Spreadsheets disagree on the days before this one.
	firstSafeDay = "1900-03-01"
	// A cell holds 32,767 UTF-16 units, and none of those takes less than a byte.
	maxCellBytes = 32_000
)

// workbook writes every text as a string in a cell whose format is text, so
// that it is no formula even after someone edits it.
type workbook struct {
	*excelize.File
	text, heading, alarm, date, time, whole int // styles
	wrapped, monthFirst                     int
	err                                     error
}

func (r *Report) writeXLSX(w *bufio.Writer) error {
	b := newWorkbook()
	defer b.Close()
	things := r.thingTable()
	b.check(b.SetSheetName(b.GetSheetName(0), things.name))
	b.addTable(things)
	b.addAbout(r)
	if b.addTable(r.shipmentTable()); r.asked.Kind == Recall {
		b.addTable(r.balanceTable())
	}
	b.addTable(r.gapTable())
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
	b.monthFirst = style("mm/dd/yyyy", nil)
	wrapped, err := b.NewStyle(&excelize.Style{CustomNumFmt: new("@"), Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	b.check(err)
	b.wrapped = wrapped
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

// addTable goes on in more rows with a cell that is too long, and on more sheets when one is full.
func (b *workbook) addTable(t table) {
	sheets, line, columns := 1, 1, t.columns
	out := b.startSheet(t.name, t)
	cells := make([]any, len(columns))
	for at := range t.lines {
		for i, c := range columns {
			cells[i] = b.cell(c.cell(at))
			if own, _ := cells[i].(excelize.Cell); t.isForFDA && own.StyleID == b.date {
				cells[i] = excelize.Cell{StyleID: b.monthFirst, Value: own.Value}
			}
		}
		for _, row := range b.continued(columns, cells) {
			if line == excelize.TotalRows {
				b.endSheet(out, len(columns), line)
				sheets, line = sheets+1, 1
				out = b.startSheet(fmt.Sprint(t.name, " ", sheets), t)
			}
			if line++; b.err != nil {
				return
			}
			b.check(out.SetRow("A"+strconv.Itoa(line), row))
		}
	}
	b.endSheet(out, len(columns), line)
}

func (b *workbook) startSheet(sheet string, t table) *excelize.StreamWriter {
	b.newSheet(sheet)
	out, err := b.NewStreamWriter(sheet)
	if b.check(err); b.err != nil {
		return nil
	}
	cells, style, widest, row := make([]any, len(t.columns)), b.heading, 60.0, excelize.RowOpts{}
	if t.isForFDA {
		style, widest, row.Height = b.wrapped, 0, 135
	}
	for i, c := range t.columns {
		b.check(out.SetColWidth(i+1, i+1, max(c.width, min(float64(len(c.title))+4, widest))))
		cells[i] = excelize.Cell{StyleID: style, Value: c.title}
	}
	b.check(out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
	b.check(out.SetRow("A1", cells, row))
	return out
}

func (b *workbook) endSheet(out *excelize.StreamWriter, columns, lines int) {
	corner, err := excelize.CoordinatesToCellName(columns, lines)
	if b.check(err); b.err == nil {
		b.check(b.AutoFilter(out.Sheet, "A1:"+corner, nil))
		b.check(out.Flush())
	}
}

// continued spreads a row over as many as its longest cell needs. The later ones say which thing they are of, and hold no numbers.
func (b *workbook) continued(columns []column[int], cells []any) [][]any {
	rows := [][]any{cells}
	for i, cell := range cells {
		own, _ := cell.(excelize.Cell)
		if text, _ := own.Value.(string); len(text) > maxCellBytes {
			for at, part := range cellsOf(text) {
				if at == len(rows) {
					rows = append(rows, make([]any, len(cells)))
				}
				rows[at][i] = excelize.Cell{StyleID: b.text, Value: part}
			}
		}
	}
	for _, row := range rows[1:] {
		for i, c := range columns {
			switch {
			case row[i] != nil:
			case i < 2 || i == len(columns)-1:
				row[i] = cells[i] // what it is of
			case c.title == notesTitle:
				row[i] = b.cell(textCell("continues the row above"))
			}
		}
	}
	return rows
}

// cellsOf parts a text between two of its values, or failing that, two characters.
func cellsOf(text string) (parts []string) {
	for len(text) > maxCellBytes {
		end, skipped := strings.LastIndex(text[:maxCellBytes], "; "), len("; ")
		if end <= 0 {
			end, skipped = maxCellBytes, 0
			for end > maxCellBytes-utf8.UTFMax && !utf8.RuneStart(text[end]) {
				end--
			}
		}
		parts, text = append(parts, text[:end]), text[end+skipped:]
	}
	return append(parts, text)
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
	return excelize.Cell{StyleID: b.text, Value: joined(values)}
}

// addAbout says what was asked, when, and how it went. An incomplete report opens on it.
func (b *workbook) addAbout(r *Report, gaps ...string) {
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
			for _, part := range cellsOf(text) {
				add(title, b.cell(textCell(part)))
			}
		}
	}
	if r.Complete() {
		addTexts("complete", "yes")
	} else {
		add("complete", excelize.Cell{StyleID: b.alarm, Value: "no: THIS REPORT IS INCOMPLETE"})
	}
	addTexts("why not", r.whyIncomplete()...)
	addTexts("gaps", gaps...)
	addTexts("warning", r.warnings...)
	addTexts("question", map[Kind]string{Trace: "trace: what is it made of", Recall: "recall: what holds it, and who received that"}[r.asked.Kind])
	addTexts("thing", r.asked.Things...)
	addTexts("only", r.asked.narrowings()...)
	if r.asked.AnyTime {
		addTexts("time", "any: every trip of a container and every load of a vessel")
	}
	addTexts("along", r.asked.Along)
	addTexts("column", r.asked.Show...)
	addTexts("asked of server", r.server)
	add("asked at (UTC)", b.cell([]value{{r.time.Format(time.RFC3339), asTime}}))
	for _, age := range r.ages {
		addTexts("data last loaded", age.Server+": "+age.Loaded)
	}
	add("things", len(r.things))
	if r.size != nil {
		addTexts("size", r.size.String())
	}
	for i := 0; r.hasRoles && i < len(r.outside); i++ {
		addTexts("to telephone", r.outside[i].Party)
	}
	addTexts("totals", r.whyUnknown()...)
	if r.sum != nil {
		add(r.sumTitle(), b.cell(r.sum.cell()))
		addTexts("each value", map[bool]string{false: "is the thing's own share", true: "stands for all below it"}[r.asked.SumIncludesInputs])
		addTexts("of the sum", r.sum.caveats()...)
	}
	b.check(out.Flush())
}
