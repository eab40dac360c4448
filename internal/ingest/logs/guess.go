package logs

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/ingest/table"
)

// unsettled stands in a draft where only the user can tell. Settings that still have it are refused.
const unsettled = "?"

// mostValues is how many different cells of a column are looked at.
const mostValues = 300

// guess is an entry in the making.
type guess struct {
	*entry
	title     string // of the file and the sheet
	rows      *table.Rows
	profiles  []profile // by column
	open      []string  // types of no known meaning
	questions []string
	// assumptions counts the questions whose likely answer loses no link unnoticed.
	assumptions int
}

// profile is what a column holds.
type profile struct {
	heading string
	sense
	isKnown, isTaken bool
	values           []string
}

// newGuess finds the header, unless it is given the rows.
func newGuess(title string, raw table.Raw, rows *table.Rows, top style) (*guess, error) {
	g := &guess{entry: &entry{style: top, sheet: raw.Sheet(), columns: map[role]column{}}, title: title, rows: rows}
	if rows == nil {
		g.rows, _ = raw.Headed(countKnown)
	}
	for _, heading := range g.rows.Headings() {
		s, isKnown := senseOf(heading)
		g.profiles = append(g.profiles, profile{heading: heading, sense: s, isKnown: isKnown})
	}
	return g, g.rows.Each(func(_ int, cells []string) error {
		for column, cell := range cells {
			if p := &g.profiles[column]; cell != "" && len(p.values) < mostValues && !slices.Contains(p.values, cell) {
				p.values = append(p.values, strings.Clone(cell))
			}
		}
		return nil
	})
}

func (g *guess) ask(question string, args ...any) {
	g.questions = append(g.questions, fmt.Sprintf(question, args...))
}

// mostly reports whether more than half of a column's values pass a test, or it has none.
func (p profile) mostly(passes func(string) bool) bool {
	return 2*len(slices.DeleteFunc(slices.Clone(p.values), passes)) < max(len(p.values), 1)
}

func isDate(cell string) bool {
	for _, order := range []dateOrder{monthFirst, dayFirst} {
		if _, err := (&calendar{order: order, zone: time.UTC}).read(cell); err == nil {
			return true
		}
	}
	return dayCount.MatchString(cell)
}

func isQuantity(cell string) bool { return partsOfQuantity(cell) != nil }

// fitting lists the free columns for a role, the best first. An empty one is the last choice.
func (g *guess) fitting(r role) (columns []int) {
	for column, p := range g.profiles {
		isBorneOut := (!slices.Contains(dateRoles, r) || p.mostly(isDate)) && (!slices.Contains(quantityRoles, r) || p.mostly(isQuantity))
		if p.isKnown && p.role == r && !p.isTaken && isBorneOut {
			columns = append(columns, column)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int {
		first, second := g.profiles[a], g.profiles[b]
		return cmp.Or(min(len(second.values), 1)-min(len(first.values), 1), first.rank-second.rank)
	})
	return columns
}

func (g *guess) hasColumn(roles ...role) bool {
	return slices.ContainsFunc(roles, func(r role) bool { return g.fitting(r) != nil })
}

func (g *guess) hasSide(s side, roles ...role) bool {
	return slices.ContainsFunc(g.profiles, func(p profile) bool {
		return p.isKnown && p.side == s && slices.Contains(roles, p.role) && p.values != nil
	})
}

// nameOf is a column's heading, or its number if another has the same.
func (g *guess) nameOf(column int) string {
	if heading := g.profiles[column].heading; len(table.ColumnsHeaded(g.rows.Headings(), heading)) == 1 {
		return heading
	}
	return strconv.Itoa(column + 1)
}

func (g *guess) give(r role, columns ...int) {
	var c column
	for _, column := range columns {
		g.profiles[column].isTaken, c.headings = true, append(c.headings, g.nameOf(column))
	}
	g.columns[r] = c
}

func (g *guess) columnOf(r role) int {
	if headings := g.columns[r].headings; headings != nil && headings[0] != unsettled {
		return table.ColumnsHeaded(g.rows.Headings(), headings[0])[0]
	}
	return -1
}

// run reports whether the table is a log, or master data.
func (g *guess) run() bool {
	if !g.hasColumn(roleDate) {
		g.findDateByCells()
	}
	if !g.hasColumn(roleDate) && !g.hasColumn(roleOrder, roleType, roleDocument) || !g.hasColumn(roleQuantity, roleInputQuantity, roleLot, roleSerial, rolePartyLot, roleFrom) {
		return g.guessMasterData()
	}
	g.guessKind()
	roles := rolesOf[cmp.Or(g.kind, movements)]
	if g.kind == production {
		g.partSides()
	}
	if g.kind == shipments && !g.hasColumn(roleParty, rolePartyName) && g.hasColumn(rolePartyPlace) {
		g.give(roleParty, g.fitting(rolePartyPlace)[0])
	}
	if g.kind != production && !g.hasColumn(roleParty, rolePartyName) && g.hasColumn(roleName) && g.hasColumn(roleProduct) {
		g.profiles[g.fitting(roleName)[0]].role = roleParty // as NetSuite calls it
	}
	if in, out := g.headed("inqty", "qtyin", "quantityin"), g.headed("outqty", "qtyout", "quantityout"); in >= 0 && out >= 0 && !g.hasColumn(roleQuantity) {
		g.give(roleQuantity, in, out)
	}
	for _, r := range roles {
		if isOnlyAPaper := r == roleOrder && (g.kind == receipts || g.kind == shipments) && g.has(roleDocument); !g.has(r) && !isOnlyAPaper {
			g.take(r)
		}
	}
	g.findDecimalMark()
	g.addTimeAndUnits()
	g.askForTheRest()
	return true
}

// headed returns the column that has one of some plain headings, or -1.
func (g *guess) headed(headings ...string) int {
	return slices.IndexFunc(g.profiles, func(p profile) bool { return slices.Contains(headings, plain(p.heading)) })
}

// findDecimalMark goes by a sum of money, such as 3,100.00, where the quantities may not tell.
func (g *guess) findDecimalMark() {
	for _, p := range g.profiles {
		for _, cell := range p.values {
			if g.decimal == 0 && g.rows.Delimiter() != 0 && strings.Contains(cell, ".") && strings.Contains(cell, ",") && p.mostly(isQuantity) {
				g.decimal = markShownBy(cell)
			}
		}
	}
}

// findDateByCells is for a heading that is not known.
func (g *guess) findDateByCells() {
	for column, p := range g.profiles {
		isOtherDate := otherDate.MatchString(p.heading)
		if !p.isKnown && p.values != nil && !isOtherDate && p.mostly(func(cell string) bool {
			return isDate(cell) && strings.ContainsAny(cell, "-/ ") || yearLast.MatchString(cell)
		}) {
			g.profiles[column].sense, g.profiles[column].isKnown = sense{role: roleDate}, true
		}
	}
}

var otherDate = regexp.MustCompile(`(?i)expir|best|use.?by|sled|mhd|haltbar|dlc|caducidad|valid|due|effective|obsolete`)

func (g *guess) take(r role) {
	columns := g.fitting(r)
	switch {
	case columns == nil:
	case (r == roleParty || r == rolePartyName) && g.kind == movements:
		// A movement has a supplier or a customer, each in its own column.
		g.give(r, firstOfEach(columns, func(column int) side { return g.profiles[column].side })...)
	case r == roleDocument && g.kind == movements:
		g.give(r, columns[max(0, slices.IndexFunc(columns, func(column int) bool { return g.profiles[column].side == ownSide }))])
	case len(columns) > 1 && g.profiles[columns[0]].rank == g.profiles[columns[1]].rank && g.profiles[columns[1]].values != nil &&
		!slices.Equal(g.profiles[columns[0]].values, g.profiles[columns[1]].values):
		g.columns[r] = column{headings: []string{unsettled}}
		g.ask("Which column is the %s: %q or %q?", r, g.nameOf(columns[0]), g.nameOf(columns[1]))
	default:
		if r == roleParty || r == rolePartyName {
			wrong := map[kind]side{receipts: customerSide, shipments: supplierSide}[g.kind]
			columns = slices.DeleteFunc(columns, func(column int) bool { return wrong != ownSide && g.profiles[column].side == wrong })
		}
		if len(columns) > 0 {
			g.give(r, columns[0])
		}
	}
}

func firstOfEach[Key comparable](columns []int, keyOf func(int) Key) (firsts []int) {
	for _, group := range groupsOf(columns, keyOf) {
		firsts = append(firsts, group[0])
	}
	return firsts
}

// partSides gives the input those of its columns that have no word of their own: they follow the input's first.
func (g *guess) partSides() {
	first := slices.IndexFunc(g.profiles, func(p profile) bool { return p.isKnown && p.side == inputSide })
	for r := roleProduct; r <= roleUnit && first >= 0; r++ {
		input, _ := roleOnSide(r, inputSide)
		before := slices.ContainsFunc(g.profiles[:first], func(p profile) bool { return p.isKnown && slices.Contains(anyGoods, p.role) })
		for _, column := range g.fitting(r) {
			if isBare := g.profiles[column].rank%2 == 1; column > first && before && isBare && !g.hasColumn(input) {
				g.profiles[column].role = input
			}
		}
	}
	if columns := g.fitting(rolePartyLot); columns != nil && !g.hasColumn(roleInputLot) {
		g.profiles[columns[0]].role = roleInputLot
	}
}

var unitInHeading = regexp.MustCompile(`[(\[]\s*(\pL{1,5})\s*[)\]]$|^(?i:(cases))$`)

func (g *guess) addTimeAndUnits() {
	date, clock := g.columnOf(roleDate), g.headed("time", "postingtime", "uhrzeit")
	if date >= 0 && clock >= 0 && g.profiles[clock].mostly(func(cell string) bool { return isDate("2026-01-02 " + cell) }) &&
		!g.profiles[date].mostly(func(cell string) bool { return strings.Contains(cell, ":") }) {
		g.give(roleDate, date, clock)
	}
	for _, roles := range []goodsRoles{ownGoods, inputGoods} {
		if quantity := g.columnOf(roles.quantity); quantity >= 0 && !g.has(roles.unit) {
			if found := unitInHeading.FindStringSubmatch(g.profiles[quantity].heading); found != nil {
				g.columns[roles.unit] = column{constant: found[1] + found[2]}
			}
		}
	}
}
