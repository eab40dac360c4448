package table

import (
	"slices"

	"pets/internal/ingest/format"
)

// spreadMerged makes the rows below the header show a merged cell's value in all its range.
// That waits for the layout, since a heading is often merged over columns that have no other.
func (t *table) spreadMerged() {
	ranges := slices.SortedFunc(slices.Values(t.grid.sheet.Merged), func(a, b format.Range) int { return a.Top - b.Top })
	if len(ranges) == 0 {
		return
	}
	each := t.grid.each
	t.grid.each = func(visit func(row) error) error {
		s := spreader{table: t, ahead: ranges, open: make([]mergedCell, t.width)}
		return each(func(r row) error {
			if r, isData := s.spread(r); isData {
				return visit(r)
			}
			return nil
		})
	}
}

type spreader struct {
	*table
	ahead []format.Range
	open  []mergedCell // by column
}

type mergedCell struct {
	format.Range
	value string
}

func (s *spreader) spread(r row) (spread row, isData bool) {
	for ; len(s.ahead) > 0 && s.ahead[0].Top <= r.line; s.ahead = s.ahead[1:] {
		cell := mergedCell{Range: s.ahead[0]}
		if cell.Top == r.line {
			cell.value = r.cell(cell.Left)
		}
		for column := cell.Left; column <= min(cell.Right, s.width-1) && s.open[column].Bottom < r.line; column++ {
			s.open[column] = cell
		}
	}
	if r.line <= s.header.line {
		return r, true
	}
	if s.isCaption(r) {
		s.line = r.line
		s.warn("", "this row is skipped as a caption, since its merged cells are no row of the table")
		return r, false
	}
	spread = row{line: r.line}
	for column := range max(s.width, len(r.cells)) {
		cell := r.cell(column)
		if column < s.width && s.covers(column, r) && s.open[column].Top > s.header.line && (s.header.cell(column) != "" || slices.Contains(s.columns[:], column)) {
			cell = s.open[column].value
		}
		spread.add(column, cell)
	}
	return spread, !spread.isBlank()
}

func (s *spreader) covers(column int, r row) bool {
	return column >= 0 && s.open[column].Bottom >= r.line
}

// isCaption reports whether a row is the rest of the header, or one text across the columns that the layout needs.
func (s *spreader) isCaption(r row) bool {
	own := needs[s.kind]
	first, last := s.columns[own[0]], s.columns[own[len(own)-1]]
	if !s.covers(last, r) {
		return false
	}
	cell := s.open[last]
	isAlone := !slices.ContainsFunc(r.cells, func(other string) bool { return other != "" && other != cell.value })
	return cell.Top <= s.header.line || isAlone && cell.Right > cell.Left && (first == noColumn || s.covers(first, r) && s.open[first] == cell)
}
