package table

import (
	"errors"
	"fmt"
	"io"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
)

const (
	delimiters = ",;\t|"
	// A header is looked for in so many bytes and rows.
	headBytes = 64 << 10
	headRows  = 1000
)

// grid is rows of cells that can be gone through more than once.
type grid struct {
	each      func(visit func(row) error) error
	head      []row // the first rows, without declarations and comments
	delimiter byte  // 0 unless the grid is text
	sheet     *format.Sheet
	title     string // of the file or sheet, which may be that of the product
}

// waysOf cuts a text by each delimiter.
func waysOf(open func() io.Reader, keep func(bytes int) error) (ways []grid) {
	peak := &format.Peak{Keep: keep}
	for _, delimiter := range []byte(delimiters) {
		g := grid{delimiter: delimiter, each: func(visit func(row) error) error { return eachRow(open(), delimiter, peak, visit) }}
		_ = eachRow(io.LimitReader(open(), headBytes), delimiter, peak, g.addToHead) // the wrong delimiter gives errors
		ways = append(ways, g)
	}
	return ways
}

func (g *grid) addToHead(r row) error {
	if _, _, isDeclaration := declaration(r); !isDeclaration && !r.mayBeComment {
		g.head = append(g.head, r)
	}
	if len(g.head) >= headRows {
		return errSeenEnough
	}
	return nil
}

// spooledGrid reads rows that were put with their line.
func spooledGrid(rows *spool.Spool) grid {
	return grid{each: func(visit func(row) error) error {
		return rows.Each(func(line int, cells []string) error { return visit(row{line: line, cells: cells}) })
	}}
}

// fullRow is the first row of the head that has the commonest width above 1, or more.
func (g grid) fullRow() row {
	counts, commonest := map[int]int{}, 1
	for _, r := range g.head {
		if width := len(r.cells); width > 1 {
			if counts[width]++; counts[width] > counts[commonest] {
				commonest = width
			}
		}
	}
	for _, r := range g.head {
		if len(r.cells) >= commonest {
			return r
		}
	}
	return row{}
}

// cellError is a mistake in one cell of a row.
type cellError struct {
	column int
	error
}

func inColumn(column int, err error) error {
	if err == nil {
		return nil
	}
	return cellError{column, err}
}

// placedError is a *format.LineError that keeps its cause.
type placedError struct {
	error
	cause error
}

func (e placedError) Unwrap() []error { return []error{e.error, e.cause} }

// errorAt says where a mistake or a doubt is.
func (g grid) errorAt(line int, err error) error {
	if g.sheet == nil {
		return placedError{format.ErrorOn(line, "%v", err), err}
	}
	if inCell, ok := errors.AsType[cellError](err); ok {
		return fmt.Errorf("sheet %q, cell %s%d: %w", g.sheet.Name, columnLetters(inCell.column), line, err)
	}
	return fmt.Errorf("sheet %q, row %d: %w", g.sheet.Name, line, err)
}

func columnLetters(column int) (letters string) {
	for ; column >= 0; column = column/26 - 1 {
		letters = string(rune('A'+column%26)) + letters
	}
	return letters
}
