package ingest_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
)

type sheet struct {
	name string
	rows [][]any
}

// shown is a value with a number format: its code, or the number of a built-in one.
type shown struct{ value, format any }

func workbook(t testing.TB, sheets ...sheet) string {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	check(book.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		check(err)
		for y, row := range s.rows {
			for x, value := range row {
				cell, style := fmt.Sprintf("%c%d", 'A'+x, y+1), &excelize.Style{Font: &excelize.Font{Bold: true}}
				if formatted, ok := value.(shown); ok {
					value = formatted.value
					if code, isCode := formatted.format.(string); isCode {
						style.CustomNumFmt = &code
					}
					style.NumFmt, _ = formatted.format.(int)
				}
				style.Font.Size = float64(10 + style.NumFmt) // so that each built-in format has a style of its own
				id, err := book.NewStyle(style)
				check(err)
				check(book.SetCellValue(s.name, cell, value))
				if style.NumFmt != 0 {
					book.Styles.CellXfs.Xf[id].NumFmtID = &style.NumFmt // excelize drops those of other languages
				}
				check(book.SetCellStyle(s.name, cell, cell, id))
			}
		}
	}
	packed, err := book.WriteToBuffer()
	check(err)
	return packed.String()
}

// rawWorkbook has one sheet, of the rows' XML, and one shared text.
func rawWorkbook(t testing.TB, rows, sharedText string) string {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const main = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	related := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			`<Relationship Id="r1" Type="` + relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	const heading = `<row><c t="str"><v>parent</v></c><c t="str"><v>child</v></c><c t="str"><v>qty</v></c></row>`
	return zipped(t, map[string]string{
		"_rels/.rels":                related("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": related("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + relations + `"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/sharedStrings.xml":       `<sst ` + main + `><si><t>` + sharedText + `</t></si></sst>`,
		"xl/worksheets/sheet1.xml":   `<worksheet><sheetData>` + heading + rows + `</sheetData></worksheet>`,
	})
}

func loadBook(t *testing.T, content string) outcome {
	t.Helper()
	return loadFolder(t, ingest.Options{}, map[string]string{"a.xlsx": content})
}

func TestCellsAreReadAsShown(t *testing.T) {
	day := time.Date(2026, 2, 1, 0, 0, 0, 0, time.UTC)
	const date, moment = `"2026-02-01"^^xsd:date`, `"2026-02-01T14:30:00"^^xsd:dateTime`
	for _, c := range []struct {
		cell any
		want string
	}{
		{"00123", `"00123"`}, {shown{123, "00000"}, `"00123"`}, {shown{4.1, 2}, `"4.10"^^xsd:decimal`}, {true, `"true"^^xsd:boolean`},
		{4012345111118, `"4012345111118"^^xsd:integer`}, {shown{4012345111118, "General"}, `"4012345111118"^^xsd:integer`},
		{0.30000000000000004, `"0.3"^^xsd:decimal`}, {shown{1234, 3}, `"1234"^^xsd:integer`}, {shown{-3.25, 39}, `"-3.25"^^xsd:decimal`},
		{shown{1234.5, "#,##0.0"}, `"1234.5"^^xsd:decimal`}, {shown{2, `0 "kg"`}, `"2 kg"`},
		{shown{12000, "#,##0,"}, `"12000"^^xsd:integer`}, {shown{2500000, `0.0,,"M"`}, `"2500000"^^xsd:integer`},
		{shown{day, 28}, date}, {shown{day, 29}, date}, {shown{day, 55}, date}, {shown{day, 58}, date}, {shown{day, 71}, date}, {shown{day, 81}, date},
		{shown{day, 14}, date}, {shown{day, "dd/mm/yyyy"}, date}, {shown{day, `[$-409]d\-mmm\-yy;@`}, date},
		{shown{day.Add(870 * time.Minute), 22}, moment}, {shown{day.Add(870 * time.Minute), "m/d/yy h:mm AM/PM"}, moment},
	} {
		got := loadBook(t, workbook(t, sheet{"S", [][]any{{"s", "p", "o"}, {"A", "p", c.cell}}}))
		if got.facts() != ":A :p "+c.want {
			t.Errorf("%v: got %s, want %s", c.cell, got.facts(), c.want)
		}
	}
}

func TestEverySheetWithALayoutIsRead(t *testing.T) {
	content := workbook(t,
		sheet{"Notes", [][]any{{"Author", "Date"}, {"us", 1}}}, sheet{"Empty", nil},
		sheet{"BOM", [][]any{{"Our table"}, {}, {nil, "Level", "Part", "Qty"}, {nil, 0, "Table"}, {nil, 1, "Leg", 4}, {nil, 1, "Screw", 8}}},
		sheet{"Legs", [][]any{{"parent", "child", "qty"}, {"Leg", "Screw", shown{4.25, 1}}}})
	got := loadBook(t, content)
	if got.bill() != tableBill || strings.Count(got.warnings, "\n") != 2 || !got.warns(`a.xlsx: left out: sheet "Notes", row 1: no row names the columns`) ||
		!got.warns(`a.xlsx: sheet "Legs", cell C2: the quantity is read as it is shown, which is rounded`) {
		t.Error(got.bill(), got.warnings)
	}
	if got := read("-", gzipped(content)); !strings.Contains(got, ":Table trace:madeFrom :Leg") {
		t.Error(got)
	}
}

func TestMistakesInWorkbooks(t *testing.T) {
	if testing.Short() {
		t.Skip("-short leaves out this long read of tens of megabytes")
	}
	const link = `<c t="s"><v>0</v></c><c><v>7</v></c>`
	bill := workbook(t, sheet{"BOM", [][]any{{"parent", "child", "qty"}, {"A", "B", 1}, {}, {"A", "C", "lots"}}})
	for _, c := range []struct{ content, want string }{
		{rawWorkbook(t, "<row>"+link+"<c><f>1+1</f><v>2</v></c></row>", "A"), ":A>:7 2"},
		{rawWorkbook(t, "<row>"+link+"<c><f>1-1</f><v>0</v></c></row>", "A"), ":A>:7 0"},
		{rawWorkbook(t, `<row><c t="s"><v>0</v></c><c><v>195210010012344991</v></c></row>`, "A"), `a.xlsx: sheet "S", cell B2: this code is stored as a number`},
		{bill, `a.xlsx: sheet "BOM", cell C4: the quantity "lots" is not a number`},
		{rawWorkbook(t, "<row>"+link+"<c><v>1.125</v></c></row>", "1.200"), ":1.200>:7 1.125"},
		{rawWorkbook(t, "<row>"+link+`<c t="s"><v>0</v></c></row>`, "1.200"), `a.xlsx: sheet "S", cell C2: the quantity is text, and its dot`},
		{rawWorkbook(t, "<row>"+link+`<c t="inlineStr"><is><t>1.200 kg</t></is></c></row>`, "A"), `a.xlsx: sheet "S", cell C2: the quantity is text`},
		{bill[:len(bill)/2], "a.xlsx: this zip archive or workbook is damaged or cut short"},
		{workbook(t, sheet{"S", [][]any{{"Artikel", "Teil"}}}), `a.xlsx: sheet "S", row 1: no row names the columns`},
		{rawWorkbook(t, "<row>"+link+"</row><row><c></row>", "A"), `a.xlsx: sheet "S": the workbook is damaged`},
		{rawWorkbook(t, `<row r="3">`+link+`</row><row r="2">`+link+"</row>", "A"), `a.xlsx: sheet "S": the workbook is damaged`},
		{rawWorkbook(t, `<row><c t="s"><v>1</v></c></row>`, "A"), `a.xlsx: sheet "S": the workbook is damaged or cut short: the text of a cell in row 2 is missing`},
		{rawWorkbook(t, "<row>"+link+"<c><f>1+1</f><v/></c></row>", "A"), `a.xlsx: sheet "S", cell C2: its formula was saved without a value`},
		{rawWorkbook(t, "<row>"+link+`<c t="e"><v>#N/A</v></c></row>`, "A"), `a.xlsx: sheet "S", cell C2: the quantity is the spreadsheet error #N/A`},
		{rawWorkbook(t, strings.Repeat(" ", 33<<20), "A"), "a.xlsx: the workbook unpacks to more than"},
		{rawWorkbook(t, strings.Repeat("<row>"+link+"</row>", 2000), strings.Repeat("A", 30_000)), `a.xlsx: sheet "S": the workbook unpacks to more than`},
	} {
		if got := loadBook(t, c.content).bill(); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %.200s\nwant %s", got, c.want)
		}
	}
}

func TestLibreOfficesWorkbookReadsAsItsCSV(t *testing.T) {
	soffice := testenv.Program(t, "soffice")
	day := time.Date(2026, 3, 25, 0, 0, 0, 0, time.UTC)
	sources := map[string]string{
		"links.xlsx": workbook(t, sheet{"S", [][]any{
			{"Assembly", "Component", "Qty", "Unit", "Made", "Checked", "Cost"},
			{"Crème", shown{123, "00000"}, 0.25, "kg", shown{day, "dd/mm/yyyy"}, true, shown{1234.5, 4}},
			{"00123", shown{4.1, 2}, 4, nil, shown{day.Add(time.Hour), "yyyy-mm-dd hh:mm"}, false, 2},
			{4012345111118, `Oil 5%, "fine"`, shown{0.05, 9}},
		}}),
		"levels.xlsx":  workbook(t, sheet{"S", [][]any{{"Level", "Part", "Qty"}, {1, "Table"}, {1.1, "Leg", 4}, {"1.1.1", "HUB/32", 4}}}),
		"records.xlsx": workbook(t, sheet{"S", [][]any{{"id", "name", "lot"}, {4711, "two\nlines", "00417"}}}),
		"triples.xlsx": workbook(t, sheet{"S", [][]any{{"s", "p", "o"}, {"A", "p", `"Sweden"`}, {"A", "q", 2.5}}}),
	}
	dir := folderOf(t, sources)
	originals, _ := filepath.Glob(filepath.Join(dir, "*.xlsx"))
	out := filepath.Join(dir, "out")
	for _, filter := range []string{"xlsx:Calc MS Excel 2007 XML", "csv:Text - txt - csv (StarCalc):44,34,76"} {
		arguments := []string{"-env:UserInstallation=file://" + filepath.ToSlash(dir) + "/profile", "--headless", "--convert-to", filter, "--outdir", out}
		if said, err := exec.CommandContext(t.Context(), soffice, append(arguments, originals...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, said)
		}
	}
	converted := func(name string) outcome {
		content, err := os.ReadFile(filepath.Join(out, name))
		if err != nil {
			t.Fatal(err)
		}
		return loadFolder(t, ingest.Options{}, map[string]string{name: string(content)})
	}
	for name := range sources {
		book, text := converted(name), converted(strings.TrimSuffix(name, "xlsx")+"csv")
		if len(book.triples) < 2 || !slices.Equal(book.triples, text.triples) {
			t.Errorf("%s\n%s\n%s\nbut as CSV\n%s\n%s", name, book.bill(), book.facts(), text.bill(), text.facts())
		}
	}
}

// FuzzSheet changes the XML inside the archive, which a change of its bytes would seldom reach.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="A2" t="s"><v>0</v></c><c t="inlineStr"><is><t>B</t></is></c><c s="1"><f>1</f><v>2.5</v></c></row>`, "A")
	f.Fuzz(func(t *testing.T, rows, sharedText string) {
		_, _ = ingest.Read("a.xlsx", strings.NewReader(rawWorkbook(t, rows, sharedText)), ingest.Options{Base: base}, func(triple rdf.Triple) error {
			if _, err := rdf.ParseTerm(string(triple.O)); err != nil {
				t.Fatal(err)
			}
			return nil
		})
	})
}
