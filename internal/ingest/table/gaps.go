package table

import (
	"regexp"
	"slices"
	"strings"
)

// What exports leave out of a row, and the rows that they add.

// nulls are what databases write for an empty cell.
var nulls = []string{"NULL", "null", "(null)", `\N`}

func (r row) dropNulls() {
	for column, cell := range r.cells {
		if len(cell) <= len("(null)") && slices.Contains(nulls, cell) {
			r.cells[column] = ""
		}
	}
}

// isNoLot is true of what people write where no lot was recorded.
func isNoLot(cell string) bool {
	return len(cell) <= len("not recorded") && slices.Contains([]string{"", "na", "none", "nolot", "unknown", "notrecorded"}, plain(cell)) && !strings.ContainsAny(cell, "([")
}

var sumsTitle = regexp.MustCompile(`(?i)^(.* )?(sub-?)?totals?:?$|^(sum|summe|gesamt|summa|totaal|totale):?$`)

// groupTitle is what pivot tables and subtotals write. A thing may be called so too, so it counts only in a row that has none.
var groupTitle = regexp.MustCompile(`(?i)^(.* )?(sum|result|summe|ergebnis)$|^(all|gesamtergebnis|totals? .*)$`)

// isSums reports whether a row adds up others: it has numbers, and no text but a word such as "Total".
// A row that also has all that the layout needs is one only at the end, since a firm may be called Total.
func (l *layout) isSums(r row, isLast bool) bool {
	lacksThing := l.cell(r, l.thing()) == "" && l.cell(r, roleProduct) == ""
	if !isLast && !lacksThing && (l.fills(r) || !sumsTitle.MatchString(l.cell(r, l.thing()))) {
		return false
	}
	hasTitle, hasNumber := false, false
	for column, cell := range r.cells {
		switch {
		case cell == "" || column == l.columns[roleUnit]:
		case sumsTitle.MatchString(cell) && !hasTitle && (lacksThing || !strings.Contains(cell, " ") || strings.HasPrefix(plain(cell), "grand")),
			lacksThing && !hasTitle && groupTitle.MatchString(cell):
			hasTitle = true
		case slices.ContainsFunc(needs[l.kind], func(need role) bool { return l.columns[need] == column }), !anySum.MatchString(cell):
			return hasTitle && lacksThing
		default:
			hasNumber = true
		}
	}
	return hasNumber && (hasTitle || isLast) || hasTitle && lacksThing
}

var anySum = regexp.MustCompile(`^[-(]?\p{Sc}? ?-?\d[\d.,'\s\x{A0}\x{202F}]*\)? ?(\p{Sc}|%|\pL{1,3})?$`)

// fillParent gives a row with no parent that of the row above, as a grouped export means it.
// It reports false for a row whose thing has no parent at all.
func (t *things) fillParent(r row, isNull bool) (filled row, hasParent bool) {
	if t.cell(r, roleParent) != "" || t.cell(r, roleParentProduct) != "" {
		t.above = r
		return r, true
	}
	// A list that starts with a product and no parent has each product so.
	if t.above.cells == nil && !t.hasTops {
		t.hasTops = true
		if !isNull && !t.has(roleLevel) {
			t.warn("", "the first row has no parent, so a row with none is taken for a product, and links nothing")
		}
	}
	if isNull || t.hasTops || t.cell(r, roleLevel) == "0" || t.cell(r, roleChild) == t.cell(t.above, roleParent) {
		return r, false
	}
	t.warn("", "the parent is empty, and is taken to be the one above, %.60q; so too in the rows like it", t.cell(t.above, roleParent))
	filled = row{line: r.line, cells: append(slices.Clone(r.cells), make([]string, t.width-len(r.cells))...)}
	for _, of := range []role{roleParent, roleParentProduct, roleParentQuantity, roleVersion} {
		if column := t.columns[of]; column != noColumn && filled.cells[column] == "" {
			filled.cells[column] = t.above.cell(column)
		}
	}
	return filled, true
}
