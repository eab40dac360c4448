package table

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

const noColumn = -1

// kind is one of the layouts.
type kind int

const (
	triples kind = iota
	links
	indented
	records
)

// needs has the roles that tell each layout. The last is the thing that a row is about.
var needs = [...][]role{
	triples:  {roleSubject, rolePredicate, roleObject},
	links:    {roleParent, roleChild},
	indented: {roleLevel, rolePart},
	records:  {roleID},
}

// layout is where a table keeps what.
type layout struct {
	kind    kind
	header  row // with line 0 where there is none
	width   int
	columns [roleCount]int
	// constants stand in for columns.
	constants [roleCount]string
	mapped    []role // by --map
	// doubt is set where the headings allow more than one reading.
	doubt *doubt
}

func newLayout(k kind, header row) layout {
	l := layout{kind: k, header: header, width: len(header.cells)}
	for r := range roleCount {
		l.columns[r] = noColumn
	}
	return l
}

func (l *layout) has(r role) bool { return l.columns[r] != noColumn || l.constants[r] != "" }

// cell is what a row has in a role.
func (l *layout) cell(r row, of role) string { return cmp.Or(l.constants[of], r.cell(l.columns[of])) }

// heading is plain, and empty for a role that has no column.
func (l *layout) heading(of role) string { return plain(l.header.cell(l.columns[of])) }

func (l *layout) isGiven(r role) bool { return slices.Contains(l.mapped, r) }

func (l *layout) isWhole() bool {
	return !slices.ContainsFunc(needs[l.kind], func(r role) bool { return !l.has(r) })
}

func (l *layout) thing() role { return needs[l.kind][len(needs[l.kind])-1] }

// isMapped reports whether --map asks for this layout.
func (l *layout) isMapped() bool {
	return slices.ContainsFunc(needs[l.kind], func(r role) bool { return l.isGiven(r) && l.constants[r] == "" })
}

// fills reports whether a row has all that the layout needs.
func (l *layout) fills(r row) bool {
	return !slices.ContainsFunc(needs[l.kind], func(need role) bool { return l.cell(r, need) == "" })
}

// freeColumns have no role.
func (l *layout) freeColumns() (free []int) {
	for column := range l.width {
		if !slices.Contains(l.columns[:], column) {
			free = append(free, column)
		}
	}
	return free
}

func tripleHeader(header row) (layout, bool) {
	l := newLayout(triples, header)
	for column, heading := range header.cells {
		if r, known := triplePartCalled(heading); known && l.has(r) {
			l.doubt = &doubt{question: "more than one column is the " + r.String()}
		} else if known {
			l.columns[r] = column
		}
	}
	for _, words := range otherTripleHeaders {
		if l.isWhole() {
			break
		}
		for r, word := range words {
			l.columns[r] = slices.IndexFunc(header.cells, func(heading string) bool { return strings.EqualFold(heading, word) })
		}
	}
	return l, l.isWhole()
}

// thingsHeader reads a row as the header of links, an indented list or records.
func thingsHeader(k kind, header row, given format.Columns) (layout, bool) {
	l := newLayout(k, header)
	if l.takeGiven(given); l.isForAnother(given) {
		if own, isHeader := thingsHeader(k, header, commonRoles(given)); isHeader {
			return own, true
		}
	}
	for _, r := range needs[k] {
		l.takeBest(r, r.rank)
	}
	if !l.isWhole() || l.width < 2 && !l.isMapped() {
		return l, false
	}
	l.takeLots()
	l.takeQuantities()
	l.takeLabels()
	l.takeProducts()
	l.takeBest(roleMaker, func(heading string) int { return roleMaker.rankBeside(l.thing(), heading) })
	for _, r := range l.options() {
		if r == roleMakerName || r >= roleReceiver {
			l.takeBest(r, r.rank)
		}
	}
	if k == links {
		l.takeBest(roleLevel, roleLevel.rank)
		// Beside levels, this numbers the lines and not the bills.
		if l.has(roleLevel) && l.heading(roleVersion) == "bomid" && !l.isGiven(roleVersion) {
			l.columns[roleVersion] = noColumn
		}
	}
	return l, k != links || l.constants[roleParent] == "" || !l.has(roleLevel)
}

// options are the roles that a layout may have beside those that it needs.
func (l *layout) options() []role {
	options := []role{roleMaker, roleMakerName, roleLabel, roleProduct}
	ofLines := []role{roleQuantity, roleUnit, roleValidFrom, roleValidTo, roleNotFitted, roleFitted}
	switch l.kind {
	case links:
		return slices.Concat(options, ofLines, []role{roleParentProduct, roleParentQuantity, roleReceiver, roleVersion})
	case indented:
		return slices.Concat(options, ofLines, []role{roleTotal})
	default:
		return append(options, roleReceiver)
	}
}

// takeBest gives a role that has no column the free one that fits it best.
func (l *layout) takeBest(r role, rank func(heading string) int) {
	if l.has(r) {
		return
	}
	best := l.bestFor(rank)
	if len(best) > 0 {
		l.columns[r] = best[0]
	}
	if r < roleMaker {
		l.doubtAmong(r, best)
	}
}

// bestFor lists the free columns that share the best rank.
func (l *layout) bestFor(rank func(heading string) int) (best []int) {
	least := unfit
	for _, column := range l.freeColumns() {
		switch own := rank(plain(l.header.cell(column))); {
		case own < least:
			least, best = own, []int{column}
		case own == least && own != unfit:
			best = append(best, column)
		}
	}
	return best
}

// fitting lists the free columns whose plain headings pass a test.
func (l *layout) fitting(fits func(heading string) bool) []int {
	return slices.DeleteFunc(l.freeColumns(), func(column int) bool { return !fits(plain(l.header.cell(column))) })
}
