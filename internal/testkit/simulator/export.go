package simulator

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const workbookName, settingsName = "export.xlsx", "logs.yaml"

// export returns the tables, and last their logs.yaml.
func (c *clerk) export() (files []File) {
	for _, t := range c.tables {
		t.roles = append(slices.Sorted(slices.Values(t.roles)), "date")
		if c.NewestFirst {
			slices.Reverse(t.rows)
			slices.Reverse(t.roles)
		}
		if !c.Workbook {
			files = append(files, File{t.name + ".csv", c.csv(t)})
		}
	}
	if c.Workbook && c.tables != nil {
		files = append(files, File{workbookName, c.workbook()})
	}
	return append(files, File{settingsName, c.settings()})
}

// lines returns a table's headings and rows, with each cell as spell gives it.
func lines[Cell any](c *clerk, t *table, spell func(any) Cell) [][]Cell {
	all := make([][]Cell, len(t.rows)+1)
	for _, role := range t.roles {
		all[0] = append(all[0], spell(c.words().headings[role]))
		for i, cells := range t.rows {
			all[i+1] = append(all[i+1], spell(cells[role]))
		}
	}
	return all
}

func (c *clerk) csv(t *table) []byte {
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	writer.Comma, writer.UseCRLF = c.words().separator, c.Grouped
	must(writer.WriteAll(lines(c, t, func(cell any) string {
		switch cell := cell.(type) {
		case Amount:
			return c.spellAmount(cell)
		case time.Time:
			return c.spellTime(cell)
		}
		text, _ := cell.(string)
		return text
	})))
	return text.Bytes()
}

func (c *clerk) workbook() []byte {
	book := excelize.NewFile()
	defer book.Close()
	asDate, err := book.NewStyle(&excelize.Style{NumFmt: map[bool]int{false: 14, true: 22}[c.Times]})
	must(err)
	for _, t := range c.tables {
		_, err := book.NewSheet(t.name)
		must(err)
		for i, line := range lines(c, t, c.workbookCell) {
			must(book.SetSheetRow(t.name, fmt.Sprint("A", i+1), &line))
		}
		must(book.SetColStyle(t.name, string(rune('A'+slices.Index(t.roles, "date"))), asDate))
	}
	must(book.DeleteSheet("Sheet1"))
	text, err := book.WriteToBuffer()
	must(err)
	return text.Bytes()
}

func (c *clerk) workbookCell(cell any) any {
	switch cell := cell.(type) {
	case Amount:
		return float64(cell) / float64(One)
	case time.Time:
		if c.Times {
			return cell
		}
		return time.Date(cell.Year(), cell.Month(), cell.Day(), 0, 0, 0, 0, time.UTC)
	}
	return cell
}

func (c *clerk) settings() []byte {
	var text bytes.Buffer
	words := c.words()
	fmt.Fprintf(&text, "firm: %s\nbase: %s\nzone: %s\ndates: %s\ndecimal: %q\n", c.firm, c.firm.IRI(), c.firm.Zone, words.dates, words.decimal)
	fmt.Fprintf(&text, "vessels: [%s]\n", joined(c.firm.Vessels, func(v *Thing) string { return v.Code }))
	fmt.Fprintf(&text, "parties: {%s}\nlogs:\n", joined(slices.Concat(c.firm.Suppliers, c.firm.Customers), func(f *Firm) string { return fmt.Sprintf("%s: %q", f, f.IRI()) }))
	for _, t := range c.tables {
		if c.Workbook {
			fmt.Fprintf(&text, "  - files: %s\n    sheet: %s\n", workbookName, t.name)
		} else {
			fmt.Fprintf(&text, "  - files: %s*.csv\n", t.name)
		}
		fmt.Fprintf(&text, "    kind: %s\n    columns: {%s}\n", t.kind, joined(t.roles, func(role string) string { return fmt.Sprintf("%s: %q", role, words.headings[role]) }))
		if t.kind == "movements" {
			fmt.Fprintf(&text, "    signed: %t\n    types: {%s}\n", c.Signed, joined(strings.Fields(meanings), func(meaning string) string { return fmt.Sprintf("%q: %s", words.types[meaning], meaning) }))
		}
	}
	return text.Bytes()
}

func joined[T any](items []T, spell func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = spell(item)
	}
	return strings.Join(texts, ", ")
}

// must is for writing to memory, which fails only by a mistake here.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
