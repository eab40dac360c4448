package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"pets/internal/ingest/format"
)

// checker reads the XML of cells for what excelize would pass over.
type checker struct {
	budget   int64 // left for the cells' text, which sharing can make more than the XML
	decimals []int // shown, by style
	shared   []sharedText

	awaitsCalculation bool
}

type sharedText struct {
	length   int32
	isDotted bool
}

var dotted = regexp.MustCompile(`^\s*-?[1-9]\d{0,2}\.\d{3}\s*\pL*\s*$`)

func isDotted(text []byte) bool { return bytes.IndexByte(text, '.') > 0 && dotted.Match(text) }

func (c *checker) sharedStrings(file *zip.File) error {
	if file == nil {
		return nil
	}
	return eachToken(file, "si", func(token xml.Token) error {
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			c.shared = append(c.shared, sharedText{})
		} else if text, ok := token.(xml.CharData); ok && c.shared != nil {
			last := &c.shared[len(c.shared)-1]
			last.length, last.isDotted = last.length+int32(len(text)), last.isDotted || isDotted(text)
		}
		return nil
	})
}

// cell is a <c> as far as it has been read.
type cell struct {
	row, column int  // from 1
	inHiddenRow bool // and no filled cell of it is counted yet
	kind        string
	style       int
	value       []byte
	inValue     bool
	hasFormula  bool
	hasText     bool
	isDotted    bool
}

// sheet returns all of a sheet but its name and rows.
func (c *checker) sheet(file *zip.File) (sheet format.Sheet, err error) {
	sheet.Flaws = map[int]format.Flaws{}
	var at cell
	var budgetAtRow int64
	zeros := map[int][]int{} // by column, the rows whose formula is stored as 0
	awaitsCalculation := c.awaitsCalculation
	err = eachToken(file, "row", func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			switch token.Name.Local {
			case "row":
				budgetAtRow = c.budget
			case "mergeCell":
				return addMerged(&sheet, attribute(token, "ref"))
			case "sheetCalcPr":
				awaitsCalculation = awaitsCalculation || isTrue(attribute(token, "fullCalcOnLoad"))
			}
			return at.enter(token)
		case xml.CharData:
			at.isDotted = at.isDotted || at.hasText && isDotted(token)
			if at.inValue {
				at.value = append(at.value, token...)
			}
		case xml.EndElement:
			switch at.inValue = false; {
			case token.Name.Local == "c":
				if at.hasFormula && string(at.value) == "0" && at.kind != "s" {
					zeros[at.column-1] = withRow(zeros[at.column-1], at.row)
				}
				return c.cell(&at, &sheet)
			case token.Name.Local != "row":
			case budgetAtRow-c.budget > maxItemBytes:
				return errLongItem
			case c.budget < 0:
				return errTooLarge
			}
		}
		return nil
	})
	for column, rows := range zeros {
		if flaws := sheet.Flaws[column]; awaitsCalculation {
			flaws.Uncomputed = slices.Sorted(slices.Values(append(rows, flaws.Uncomputed...)))
			sheet.Flaws[column] = flaws
		}
	}
	return sheet, err
}

func withRow(rows []int, row int) []int {
	if len(rows) == format.MostFlaws {
		return rows
	}
	return append(rows, row)
}

func addMerged(sheet *format.Sheet, corners string) error {
	first, last, _ := strings.Cut(corners, ":")
	left, top, err := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(cmp.Or(last, first))
	if err != nil || lastErr != nil {
		return damaged(fmt.Errorf("%.40q is no range of merged cells", corners))
	}
	sheet.Merged = append(sheet.Merged, format.Range{Top: min(top, bottom), Bottom: max(top, bottom), Left: min(left, right) - 1, Right: max(left, right) - 1})
	return nil
}

func (at *cell) enter(start xml.StartElement) (err error) {
	switch start.Name.Local {
	case "row":
		number, above := at.row+1, at.row
		if given := attribute(start, "r"); given != "" {
			number, _ = strconv.Atoi(given)
		}
		if *at = (cell{row: number, inHiddenRow: isTrue(attribute(start, "hidden"))}); number <= above {
			return damaged(fmt.Errorf("the row after row %d is out of order", above))
		}
	case "c":
		before := at.column
		*at = cell{row: at.row, column: before + 1, inHiddenRow: at.inHiddenRow, kind: attribute(start, "t"), value: at.value[:0]}
		if name := attribute(start, "r"); name != "" {
			at.column, _, err = excelize.CellNameToCoordinates(name)
		}
		if style := attribute(start, "s"); err == nil && style != "" {
			at.style, err = strconv.Atoi(style)
		}
		if err != nil || at.column <= before {
			return damaged(fmt.Errorf("a cell in row %d is out of order, or has no valid style", at.row))
		}
	case "v":
		at.inValue, at.hasText = true, at.kind == "str"
	case "f":
		at.hasFormula = true
	case "is":
		at.hasText = true
	}
	return nil
}

func (c *checker) cell(at *cell, sheet *format.Sheet) error {
	own, value := sheet.Flaws[at.column-1], strings.TrimSpace(string(at.value))
	if value != "" || at.hasText || at.hasFormula {
		c.budget -= int64(at.column / 16) // for the empty cells before it
		if at.inHiddenRow {
			sheet.HiddenRows, sheet.FirstHiddenRow, at.inHiddenRow = sheet.HiddenRows+1, cmp.Or(sheet.FirstHiddenRow, at.row), false
		}
	}
	switch {
	case value == "" && at.hasFormula && !at.hasText:
		own.Uncomputed = withRow(own.Uncomputed, at.row)
	case value != "" && at.kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(c.shared) {
			return damaged(fmt.Errorf("the text of a cell in row %d is missing", at.row))
		}
		c.budget -= int64(c.shared[index].length)
		at.isDotted = c.shared[index].isDotted
	case at.kind != "" && at.kind != "n":
	case isLongCode(value):
		own.LongCode = withRow(own.LongCode, at.row)
	case own.Rounded == 0 && c.isRounded(value, at.style):
		own.Rounded = at.row
	}
	if at.isDotted && own.Dotted == 0 {
		own.Dotted = at.row
	}
	sheet.Flaws[at.column-1] = own
	return nil
}

// isLongCode knows that a spreadsheet keeps 15 digits, and that a measure such as 6.02E+23 has few.
func isLongCode(value string) bool {
	const fewestDigits = 8
	number, _ := strconv.ParseFloat(value, 64)
	if number < 1e15 {
		return false
	}
	digits, _, _ := strings.Cut(strconv.FormatFloat(number, 'e', 14, 64), "e")
	return len(strings.TrimRight(digits, "0")) > fewestDigits
}

func (c *checker) isRounded(value string, style int) bool {
	if style <= 0 || style >= len(c.decimals) || c.decimals[style] == allDecimals {
		return false
	}
	number, _ := strconv.ParseFloat(value, 64)
	scaled := number * math.Pow10(c.decimals[style])
	return math.Abs(scaled-math.Round(scaled)) > 1e-9*math.Abs(scaled)
}
