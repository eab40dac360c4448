package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"pets/internal/ingest/format"
)

const (
	maxItemBytes = 16 << 20 // a row, or a shared text
	maxNesting   = 100
)

var errLongItem = fmt.Errorf("a row or a text is longer than %d MB", maxItemBytes>>20)

// checker reads the XML of cells for what excelize would pass over.
type checker struct {
	budget   int64 // left for the cells' text, which sharing can make more than the XML
	decimals []int // shown, by style
	shared   []sharedText
}

type sharedText struct {
	length   int32
	isDotted bool
}

var dotted = regexp.MustCompile(`^\s*-?[1-9]\d{0,2}\.\d{3}\s*\pL*\s*$`)

func isDotted(text []byte) bool { return bytes.IndexByte(text, '.') > 0 && dotted.Match(text) }

// eachToken refuses XML that is not well formed, or has an item without bounds.
func eachToken(file *zip.File, item string, visit func(xml.Token) error) error {
	content, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	metered := &io.LimitedReader{R: content, N: maxItemBytes}
	decoder := format.NewXMLDecoder(metered)
	for depth, itemDepth, isEmpty := 0, 0, true; ; {
		token, err := decoder.Token()
		switch {
		case metered.N <= 0:
			return errLongItem
		case errors.Is(err, io.EOF) && !isEmpty:
			return nil
		case err != nil:
			return damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth, isEmpty = depth+1, false; depth > maxNesting || token.Name.Local == item && itemDepth > 0 {
				return damaged(errors.New("its XML is nested too deep"))
			} else if token.Name.Local == item {
				itemDepth = depth
			}
		case xml.EndElement:
			if depth--; depth < itemDepth || itemDepth == 0 {
				metered.N, itemDepth = maxItemBytes, 0
			}
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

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
	row, column int // from 1
	kind        string
	style       int
	value       []byte
	inValue     bool
	hasFormula  bool
	hasText     bool
	isDotted    bool
}

// sheet returns the flaws by column, from 0.
func (c *checker) sheet(file *zip.File) (map[int]format.Flaws, error) {
	flaws := map[int]format.Flaws{}
	var at cell
	var budgetAtRow int64
	return flaws, eachToken(file, "row", func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "row" {
				budgetAtRow = c.budget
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
				return c.cell(&at, flaws)
			case token.Name.Local != "row":
			case budgetAtRow-c.budget > maxItemBytes:
				return errLongItem
			case c.budget < 0:
				return errTooLarge
			}
		}
		return nil
	})
}

func (at *cell) enter(start xml.StartElement) (err error) {
	switch start.Name.Local {
	case "row":
		number, above := at.row+1, at.row
		if given := attribute(start, "r"); given != "" {
			number, _ = strconv.Atoi(given)
		}
		if *at = (cell{row: number}); number <= above {
			return damaged(fmt.Errorf("the row after row %d is out of order", above))
		}
	case "c":
		before := at.column
		*at = cell{row: at.row, column: before + 1, kind: attribute(start, "t"), value: at.value[:0]}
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

func attribute(start xml.StartElement, name string) string {
	for _, own := range start.Attr {
		if own.Name.Local == name {
			return own.Value
		}
	}
	return ""
}

func (c *checker) cell(at *cell, flaws map[int]format.Flaws) error {
	own, value := flaws[at.column-1], strings.TrimSpace(string(at.value))
	if value != "" || at.hasText || at.hasFormula {
		c.budget -= int64(at.column / 16) // for the empty cells before it
	}
	switch {
	case value == "" && at.hasFormula && !at.hasText && own.Uncomputed == 0:
		own.Uncomputed = at.row
	case value != "" && at.kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(c.shared) {
			return damaged(fmt.Errorf("the text of a cell in row %d is missing", at.row))
		}
		c.budget -= int64(c.shared[index].length)
		at.isDotted = c.shared[index].isDotted
	case own.Rounded == 0 && (at.kind == "" || at.kind == "n") && c.isRounded(value, at.style):
		own.Rounded = at.row
	}
	if at.isDotted && own.Dotted == 0 {
		own.Dotted = at.row
	}
	flaws[at.column-1] = own
	return nil
}

func (c *checker) isRounded(value string, style int) bool {
	if style <= 0 || style >= len(c.decimals) || c.decimals[style] == allDecimals {
		return false
	}
	number, _ := strconv.ParseFloat(value, 64)
	scaled := number * math.Pow10(c.decimals[style])
	return math.Abs(scaled-math.Round(scaled)) > 1e-9*math.Abs(scaled)
}
