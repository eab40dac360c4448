package table

import (
	"slices"
	"strconv"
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
	mapped  []role // by --map
	twice   []role // that two columns fit equally
}

func newLayout(k kind, header row) layout {
	l := layout{kind: k, header: header, width: len(header.cells)}
	for r := range roleCount {
		l.columns[r] = noColumn
	}
	return l
}

func (l *layout) has(r role) bool { return l.columns[r] != noColumn }

func (l *layout) isWhole() bool {
	return !slices.ContainsFunc(needs[l.kind], func(r role) bool { return !l.has(r) })
}

func (l *layout) thing() role { return needs[l.kind][len(needs[l.kind])-1] }

// isMapped reports whether --map asks for this layout.
func (l *layout) isMapped() bool {
	return slices.ContainsFunc(needs[l.kind], func(r role) bool { return slices.Contains(l.mapped, r) })
}

// fills reports whether a row has all that the layout needs.
func (l *layout) fills(r row) bool {
	return !slices.ContainsFunc(needs[l.kind], func(need role) bool { return r.cell(l.columns[need]) == "" })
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
			l.twice = append(l.twice, r)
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
	l.takeGiven(given)
	for _, r := range needs[k] {
		l.takeBest(r, r.rank)
	}
	if !l.isWhole() || l.width < 2 && !l.isMapped() {
		return l, false
	}
	for _, r := range l.options() {
		if r != roleUnit || l.has(roleQuantity) {
			l.takeBest(r, func(heading string) int { return r.rankBeside(l.thing(), heading) })
		}
	}
	if k == links {
		l.takeBest(roleParentLabel, func(heading string) int {
			if !roleParent.isAbout(heading) {
				return unfit
			}
			return roleLabel.rankBeside(roleParent, heading)
		})
		l.takeBest(roleLevel, roleLevel.rank)
	}
	return l, true
}

// options are the roles that a layout may have beside those that it needs.
func (l *layout) options() []role {
	if l.kind == records {
		return []role{roleMaker, roleLabel}
	}
	return []role{roleQuantity, roleUnit, roleMaker, roleLabel}
}

func (l *layout) takeGiven(given format.Columns) {
	for _, r := range slices.Concat(needs[l.kind], l.options()) {
		heading, isGiven := given[r.String()]
		if !isGiven {
			continue
		}
		fits := func(own string) bool { return sameHeading(own, heading) }
		column := slices.IndexFunc(l.header.cells, fits)
		if number, isNumber := columnNumber(heading); isNumber {
			column = number - 1
		} else if slices.ContainsFunc(l.header.cells[column+1:], fits) {
			l.twice = append(l.twice, r)
		}
		if column != noColumn && column < l.width {
			l.columns[r], l.mapped = column, append(l.mapped, r)
		}
	}
}

func columnNumber(heading string) (int, bool) {
	number, err := strconv.Atoi(trim(heading))
	return number, err == nil && number > 0 && number <= maxColumns
}

// takeBest gives a role that has no column the free one that fits it best.
func (l *layout) takeBest(r role, rank func(heading string) int) {
	if l.has(r) {
		return
	}
	best, isTied := unfit, false
	for _, column := range l.freeColumns() {
		switch own := rank(plain(l.header.cell(column))); {
		case own < best:
			best, isTied, l.columns[r] = own, false, column
		case own == best && own != unfit:
			isTied = true
		}
	}
	if isTied && r < roleMaker {
		l.twice = append(l.twice, r)
	}
}
