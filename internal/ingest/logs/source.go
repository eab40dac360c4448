package logs

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

// source is one table, with the entry that says how it is read. That of a file of EPCIS has no rows.
type source struct {
	*entry
	rows     *table.Rows
	at       [roleCount][]int // the columns of each role
	constant [roleCount]string
	free     []int // the columns that are kept as text
	calendar calendar
	mark     byte
	// sums has the sum of each action's quantities, whose sign tells the log's habit.
	sums map[action]float64

	fda *fdaRows

	number     int // in its load
	firm       *firm
	emit       format.Emit
	predicates []rdf.Term // of the free columns
}

// headings lists all that an entry names.
func (e *entry) headings() (headings []string) {
	for r := range roleCount {
		headings = append(headings, e.columns[r].headings...)
	}
	for _, heading := range e.bill {
		if !strings.HasPrefix(heading, format.Constant) {
			headings = append(headings, heading)
		}
	}
	return headings
}

// findHeader returns the rows below the one that has most of an entry's headings, and those that it lacks.
func (e *entry) findHeader(raw table.Raw) (rows *table.Rows, missing []string) {
	wanted := e.headings()
	lacking := func(headings []string) []string {
		return slices.DeleteFunc(slices.Clone(wanted), func(heading string) bool { return table.ColumnsHeaded(headings, heading) != nil })
	}
	isFound := false
	rows, _ = raw.Headed(func(headings []string) int {
		if isFound {
			return 0
		}
		score := len(wanted) - len(lacking(headings))
		isFound = score == len(wanted)
		return score
	})
	return rows, lacking(rows.Headings())
}

func newSource(e *entry, rows *table.Rows) (*source, error) {
	s := &source{entry: e, rows: rows, calendar: calendar{order: e.dates, zone: e.zone}, mark: e.decimal, sums: map[action]float64{}}
	var taken []int
	for _, r := range append([]role{roleLot, roleProduct}, rolesFrom(0, roleCount-1)...) {
		s.at[r], s.constant[r] = nil, e.columns[r].constant
		for _, heading := range e.columns[r].headings {
			columns := table.ColumnsHeaded(rows.Headings(), heading)
			if len(columns) > 1 {
				return nil, rows.ErrorInHeader(fmt.Errorf("columns %d and %d are both headed %.60q: give the %s as one of those numbers", columns[0]+1, columns[1]+1, heading, r))
			}
			if s.at[r] = append(s.at[r], columns...); !slices.Contains(taken, columns[0]) {
				taken = append(taken, columns[0])
			}
		}
	}
	for column, heading := range rows.Headings() {
		if heading != "" && (!slices.Contains(taken, column) || e.kind == shipments && slices.Contains(s.at[rolePartyProduct], column)) {
			s.free = append(s.free, column)
		}
	}
	if s.at[roleDate] != nil && isDate(rows.Headings()[s.at[roleDate][0]]) {
		return nil, rows.ErrorInHeader(errors.New("this row is taken for the header, but has a date: put a row of headings above it"))
	}
	if e.isFDA {
		s.findDetails()
	}
	if err := rows.Use(taken, slices.Concat(s.at[roleQuantity], s.at[roleInputQuantity])); err != nil {
		return nil, err
	}
	return s, s.survey()
}

// placeholders stand in a cell that has nothing.
var placeholders = []string{"-", "--", "—", "–", "?", "n/a", "n.a.", "null", "none", "false", "unknown", "tbd", "- none -", "(blank)"}

func isPlaceholder(cell string) bool {
	return len(cell) <= 8 && slices.Contains(placeholders, strings.ToLower(cell)) || len(cell) > 5 && strings.EqualFold(cell[:5], "n/a (")
}

// cell joins the columns of a role with a space.
func (s *source) cell(cells []string, r role) string {
	text := s.constant[r]
	for _, column := range s.at[r] {
		if column >= len(cells) || cells[column] == "" {
			continue
		}
		if len(s.at[r]) > 1 && slices.Contains(quantityRoles, r) && strings.Trim(cells[column], "0.,-") == "" {
			continue // of the columns for what came in and what went out, one is zero
		}
		if cell := cells[column]; r == roleType || !isPlaceholder(cell) {
			if text != "" {
				text += " "
			}
			text += tidied(cell, r)
		}
	}
	return text
}

var (
	gaps = regexp.MustCompile(`[\t\p{Zs}]+`)
	// floatCode is what a program that took a code for a number has made of it.
	floatCode = regexp.MustCompile(`^(\d{3,})\.0$`)
)

// tidied leaves one spelling of texts that look the same. A line break stays only where it may part codes.
func tidied(cell string, r role) string {
	if !rdf.IsPlainText(cell) || strings.Contains(cell, "  ") {
		if !slices.Contains(codeRoles, r) {
			cell = strings.ReplaceAll(cell, "\n", " ")
		}
		cell = gaps.ReplaceAllString(norm.NFC.String(width.Fold.String(cell)), " ")
	}
	if strings.HasSuffix(cell, ".0") && !slices.Contains(quantityRoles, r) {
		return floatCode.ReplaceAllString(cell, "$1")
	}
	return cell
}

func (s *source) inColumn(r role, err error) error {
	if s.at[r] == nil {
		return err
	}
	return table.InColumn(s.at[r][0], err)
}

var (
	dateRoles     = []role{roleDate, roleStarted, roleRemoved}
	quantityRoles = []role{roleQuantity, roleInputQuantity}
	codeRoles     = []role{roleLot, roleSerial, rolePartyLot, roleInputLot, roleInputSerial}
	errSurveyed   = errors.New("all is known")
)

// survey lets a table's own cells say what its settings do not: 25/11/2026 has its day first, and so have the others.
func (s *source) survey() error {
	err := s.rows.Each(func(_ int, cells []string) error {
		if s.mark != 0 && s.calendar.order != "" || !s.kind.isOfEvents() {
			return errSurveyed
		}
		for _, r := range dateRoles {
			if s.calendar.order == "" {
				s.calendar.order = orderShownBy(s.cell(cells, r))
			}
		}
		for _, r := range quantityRoles {
			if cell := s.cell(cells, r); s.mark == 0 && !s.isSheetsNumber(r, cell) {
				s.mark = markShownBy(cell)
			}
		}
		return nil
	})
	if errors.Is(err, errSurveyed) {
		return nil
	}
	if s.rows.Delimiter() == ',' && s.mark == 0 {
		s.mark = dotByDefault
	}
	return err
}

// dotByDefault is the mark of a table with commas between its cells: 1.200 has decimals, and 1,200 is unclear.
const dotByDefault = 1

// isSheetsNumber reports whether a cell may be a number of a workbook, which has a dot in any language.
func (s *source) isSheetsNumber(r role, cell string) bool {
	if s.rows.Delimiter() != 0 || s.at[r] == nil || strings.Contains(cell, ",") || strings.Count(cell, ".") > 1 {
		return false
	}
	return markShownBy(cell) == '.' || !s.rows.HasDottedText(s.at[r][0])
}

func (s *source) markFor(r role, cell string) byte {
	switch {
	case s.isSheetsNumber(r, cell), s.mark == dotByDefault && !strings.Contains(cell, ","):
		return '.'
	case s.mark == dotByDefault:
		return 0
	default:
		return s.mark
	}
}

// isSigned reports whether the log writes an action's ordinary bookings as negative.
func (s *source) isSigned(a action) bool {
	switch {
	case a != used && a != shipped && a != scrapped && a != produced:
		return false
	case s.signed != nil:
		return *s.signed
	default:
		return s.kind != shipments && cmp.Or(s.sums[a], s.sums[used]+s.sums[shipped]+s.sums[scrapped]) < 0
	}
}

func (s *source) warn(line int, topic, message string, args ...any) {
	if s.rows != nil {
		s.rows.Warn(line, topic, message, args...)
	}
}
