package report_test

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/testkit/testenv"
)

var awkward = bill("Kit 00123 2", "Kit Sum 0.5 kg", "Kit Odd 1") + `
	:00123 :madeOn "2026-10-02"^^xsd:date ; :note "00123" ; :size 4.10 .
	:Sum rdfs:label "=1+1" ; :madeOn "2026-02-10T23:30:00-02:00"^^xsd:dateTime ; :note "a;=2+2", "@x" ; :size -3 .
	:Odd rdfs:label "_x0041_ <b>\u001B[2J\n+1" ; :madeOn "1850-01-01"^^xsd:date ; :size 12345678901234567890 .`

const awkwardColumns = "show=madeOn,note,size"

// sheetCell is a cell as LibreOffice saves it in a flat OpenDocument file.
type sheetCell struct {
	Type     string `xml:"urn:oasis:names:tc:opendocument:xmlns:office:1.0 value-type,attr"`
	Value    string `xml:"value,attr"`
	Date     string `xml:"date-value,attr"`
	Formula  string `xml:"formula,attr"`
	Repeated int    `xml:"number-columns-repeated,attr"`
	Text     string `xml:"p"`
}

// inLibreOffice returns the cells of a file's first sheet, by the row's label and the column's title.
func inLibreOffice(t *testing.T, name, content string) map[[2]string]sheetCell {
	t.Helper()
	soffice, dir := testenv.Program(t, "soffice"), t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), soffice, "-env:UserInstallation=file://"+dir+"/profile", "--headless", "--convert-to", "fods", name)
	command.Dir = dir
	output, err := command.CombinedOutput()
	saved, readErr := os.ReadFile(filepath.Join(dir, strings.TrimSuffix(name, filepath.Ext(name))+".fods"))
	var document struct {
		Sheets []struct {
			Rows []struct {
				Cells []sheetCell `xml:"table-cell"`
			} `xml:"table-row"`
		} `xml:"body>spreadsheet>table"`
	}
	if err != nil || readErr != nil || xml.Unmarshal(saved, &document) != nil {
		t.Fatalf("%v, %v: %s", err, readErr, output)
	}
	cells := map[[2]string]sheetCell{}
	var titles []sheetCell
	for _, row := range document.Sheets[0].Rows {
		var line []sheetCell
		for _, cell := range row.Cells {
			line = append(line, slices.Repeat([]sheetCell{cell}, max(cell.Repeated, 1))...)
			equal(t, "a formula", cell.Formula, "")
		}
		if titles == nil {
			titles = line
		}
		for i, cell := range line[:min(len(line), len(titles))] {
			cells[[2]string{line[0].Text, titles[i].Text}] = cell
		}
	}
	return cells
}

func TestLibreOfficeReadsCodesAsTextAndDatesAsDates(t *testing.T) {
	_, workbook := get(t, start(t, awkward), "trace", "Kit", awkwardColumns, "format=xlsx")
	cells := inLibreOffice(t, "kit.xlsx", workbook)
	for place, want := range map[[2]string]string{
		{"00123", "label"}: "string 00123", {"00123", "code"}: "string 00123", {"00123", "note"}: "string 00123", {"=1+1", "label"}: "string =1+1",
		{"00123", "madeOn"}: "date 2026-10-02", {"=1+1", "madeOn"}: "date 2026-02-11T01:30:00",
		{"00123", "total"}: "float 2", {"=1+1", "total"}: "float 0.5", {"00123", "size"}: "float 4.1", {"=1+1", "size"}: "float -3",
	} {
		cell := cells[place]
		if cell.Type == "string" {
			cell.Value = cell.Text
		}
		equal(t, fmt.Sprint(place), cell.Type+" "+cell.Value+cell.Date, want)
	}
}

func rowsOf(t *testing.T, workbook, sheet string) (rows [][]string, opensOn string) {
	t.Helper()
	file, err := excelize.OpenReader(strings.NewReader(workbook))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if rows, err = file.GetRows(sheet); err != nil {
		t.Fatal(err)
	}
	return rows, file.GetSheetName(file.GetActiveSheetIndex())
}

func TestAWorkbookLosesNothingThatASpreadsheetCannotHold(t *testing.T) {
	response, workbook := get(t, start(t, awkward), "trace", "Kit", awkwardColumns, "format=xlsx")
	equal(t, "name", response.Header.Get("Content-Disposition"), "attachment; filename=trace-Kit.xlsx")
	rows, opensOn := rowsOf(t, workbook, "Things")
	holds(t, opensOn+fmt.Sprint(rows), "Things", "_x0041_ <b>", "1850-01-01", "12345678901234567890")
	about, _ := rowsOf(t, workbook, "About")
	holds(t, fmt.Sprint(about), "[complete yes]", "[thing Kit]", "[column madeOn]", "[asked at (UTC) 20", "[asked of server a]")
}

func TestNoCellOfACSVCanBeAFormula(t *testing.T) {
	_, text := get(t, start(t, awkward), "trace", "Kit", awkwardColumns, "format=csv")
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) != 5 {
		t.Fatalf("%v: %s", err, text)
	}
	equal(t, "titles", records[0], "[label code level total unit madeOn note size via server notes node]")
	equal(t, "row", records[3][:8], "['=1+1 Sum 1 0.5 kg 2026-02-11 01:30:00 '@x; a;'=2+2 -3]")
}

func TestALabelCannotSteerATerminal(t *testing.T) {
	_, tree := get(t, start(t, awkward), "trace", "Kit", "format=tree")
	holds(t, tree, "<b> [2J +1 (Odd)")
}

func TestEveryFormatSaysThatItIsIncomplete(t *testing.T) {
	network := furniture(t)
	network["bolts"].Stop()
	for format, said := range map[string]string{
		"tree": "3 things, INCOMPLETE\n  bolts did not answer, so the report may not show what went into Screw.", "json": `"complete":false`,
		"csv": "\nINCOMPLETE,", "xlsx": "[complete no: THIS REPORT IS INCOMPLETE] [why not bolts did not answer, so the report may not show what went into Screw.",
	} {
		response, text := get(t, network["shop"], "trace", "Table", "format="+format)
		equal(t, format, response.Header.Get("Pets-Complete"), "false")
		if format == "xlsx" {
			about, opensOn := rowsOf(t, text, "About")
			equal(t, "first sheet, name", opensOn+" "+response.Header.Get("Content-Disposition"), "About attachment; filename=trace-Table-incomplete.xlsx")
			text = fmt.Sprint(about)
		}
		holds(t, text, said)
	}
}
