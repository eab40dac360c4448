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
}

// profile is what a column holds.
type profile struct {
	heading string
	sense
	isKnown, isTaken bool
	values           []string
}

func newGuess(title string, raw table.Raw, top style) (*guess, error) {
	g := &guess{entry: &entry{style: top, sheet: raw.Sheet(), columns: map[role]column{}}, title: title}
	g.rows, _ = raw.Headed(countKnown)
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

var titleWords = map[kind]*regexp.Regexp{
	receipts:  regexp.MustCompile(`(?i)receiv|receipt|inbound|incoming|purchas|eingang|réception|recepci`),
	shipments: regexp.MustCompile(`(?i)ship|dispatch|outbound|outgoing|sales|fulfil|ausgang|versand|expédition|envío`),
}

func (g *guess) guessKind() {
	isBought := g.hasSide(supplierSide, roleParty, rolePartyName, roleDate)
	isSold := g.hasSide(customerSide, roleParty, rolePartyName, roleDate, rolePartyPlace)
	switch {
	case g.hasColumn(roleInputProduct, roleInputLot, roleInputSerial, roleInputProductName):
		g.kind = production
	case g.guessByLocations(), g.guessByTypes(isSold && !isBought):
	case isBought && !isSold:
		g.kind = receipts
	case isSold && !isBought:
		g.kind = shipments
	case g.hasColumn(roleFrom) && g.hasColumn(roleTo) && !isBought:
		g.kind = transfers
	case titleWords[receipts].MatchString(g.title) && !titleWords[shipments].MatchString(g.title):
		g.kind = receipts
	case titleWords[shipments].MatchString(g.title) && !titleWords[receipts].MatchString(g.title):
		g.kind = shipments
	default:
		g.ask("What kind of log is this: receipts, production, shipments, transfers or movements?")
	}
}

// guessByTypes reports whether a column of types has settled the kind.
func (g *guess) guessByTypes(isOnlySold bool) bool {
	columns := slices.DeleteFunc(g.fitting(roleType), func(column int) bool {
		p := g.profiles[column]
		isPlainly := strings.Contains(plain(p.heading), "movement") || strings.Contains(plain(p.heading), "transaction")
		return p.values == nil || !isPlainly && !slices.ContainsFunc(p.values, func(cell string) bool { _, isKnown := knownMeaning(cell); return isKnown })
	})
	if len(columns) == 0 {
		return false
	}
	words, orders := g.profiles[columns[0]].values, g.fitting(roleOrder)
	// SAP has one number for goods from a supplier and from an order.
	byOrder := orders != nil && (slices.Contains(words, "101") || slices.Contains(words, "102"))
	for _, word := range slices.Sorted(slices.Values(words)) {
		m, isKnown := knownMeaning(word)
		if isOnlySold && m.action == received {
			m.action = returned
		}
		switch {
		case !isKnown && byOrder:
			g.open = append(g.open, word+"*")
		case !isKnown:
			g.open = append(g.open, word)
		case byOrder && (word == "101" || word == "102"):
			g.types = append(g.types, typeRule{word, m}, typeRule{word + " *", meaning{made, m.isReversal}})
		case byOrder:
			g.types = append(g.types, typeRule{word + "*", m})
		default:
			g.types = append(g.types, typeRule{word, m})
		}
	}
	if g.open == nil && !slices.ContainsFunc(g.types, func(rule typeRule) bool { return rule.meaning != meaning{action: received} }) {
		g.kind, g.types = receipts, nil
		return true
	}
	if g.open == nil && g.signsTellReturns(columns[0], isOnlySold) {
		g.kind, g.types = shipments, nil
		return true
	}
	if g.kind = movements; byOrder {
		g.give(roleType, columns[0], orders[0])
		g.profiles[orders[0]].isTaken = false
	} else {
		g.give(roleType, columns[0])
	}
	return true
}

// signsTellReturns reports whether all rows are shipments, but for the negative ones, which are returns.
func (g *guess) signsTellReturns(types int, isOnlySold bool) bool {
	quantities := g.fitting(roleQuantity)
	return isOnlySold && quantities != nil && g.rows.Each(func(_ int, cells []string) error {
		if len(cells) <= max(types, quantities[0]) {
			return errSurveyed
		}
		m, _ := knownMeaning(cells[types])
		isNegative := strings.ContainsAny(cells[quantities[0]], "-−(")
		if m.isReversal || isNegative && m.action != received && m.action != returned || !isNegative && m.action != shipped {
			return errSurveyed
		}
		return nil
	}) == nil
}

// guessByLocations reads Odoo's moves, whose two locations tell what happened.
func (g *guess) guessByLocations() bool {
	from, to := g.fitting(roleFrom), g.fitting(roleTo)
	if from == nil || to == nil {
		return false
	}
	var inner []string
	for end, column := range []int{from[0], to[0]} {
		for _, name := range g.profiles[column].values {
			top, _, hasPath := strings.Cut(name, "/")
			meanings, isOuter := outerLocation(name)
			m, _ := meaningOf(meanings[end])
			switch {
			case isOuter:
				g.types = append(g.types, typeRule{[]string{name + " *", "* " + name}[end], m})
			case hasPath && !slices.Contains(inner, top):
				inner = append(inner, top)
			}
		}
	}
	if g.types == nil {
		return false
	}
	// What goes from a supplier straight to a customer is above all a shipment.
	slices.SortStableFunc(g.types, func(a, b typeRule) int {
		return strings.Count(b.meaning.String(), "shipped") - strings.Count(a.meaning.String(), "shipped")
	})
	for _, first := range inner {
		for _, second := range inner {
			g.types = append(g.types, typeRule{first + "/* " + second + "/*", meaning{action: moved}})
		}
	}
	g.kind, g.columns[roleType] = movements, column{headings: []string{g.nameOf(from[0]), g.nameOf(to[0])}}
	return true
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

var (
	lotWord   = regexp.MustCompile(`(?i)\blot|batch|serial|charge|\btlc\b`)
	notBooked = regexp.MustCompile(`(?i)^(cancel|draft|void|pending|waiting|planned|storniert)`)
)

// askForTheRest asks about what a recall needs and no column was found for, and about the columns that may be it.
func (g *guess) askForTheRest() {
	if g.open != nil {
		g.ask("What do the types %q mean? Each is one of %s, or a reversal such as used-reversal.", g.open[:min(len(g.open), 20)], listOf(actions, word))
	}
	isTraded := g.kind == receipts || g.kind == shipments || slices.ContainsFunc(g.types, func(rule typeRule) bool { return rule.meaning.action == received || rule.meaning.action == shipped })
	isJoined := slices.ContainsFunc(g.types, func(rule typeRule) bool { return slices.Contains([]action{used, made, converted}, rule.meaning.action) })
	for _, need := range []struct {
		isNeeded bool
		roles    []role
	}{
		{true, []role{roleDate}},
		{g.kind != transfers, []role{roleProduct, roleProductName, roleGTIN}},
		{g.kind != transfers, []role{roleLot, roleSerial, rolePartyLot}},
		{!g.has(roleSerial), []role{roleQuantity}},
		{isTraded, []role{roleParty, rolePartyName}},
		{isJoined, []role{roleOrder, roleDocument}},
		{g.kind == production, []role{roleInputLot, roleInputSerial}},
	} {
		if need.isNeeded && !slices.ContainsFunc(need.roles, g.has) {
			g.ask("Which column is the %s, if any?", need.roles[0])
		}
	}
	if (g.kind == receipts || slices.ContainsFunc(g.types, func(rule typeRule) bool { return rule.meaning.action == received })) && g.has(roleLot) && !g.has(rolePartyLot) {
		g.ask("Is the lot of a receipt the supplier's own code? It is taken for that. If not, export the supplier's too, as party-lot.")
	}
	for _, p := range g.profiles {
		switch {
		case p.isTaken || p.values == nil:
		case lotWord.MatchString(p.heading) && !p.mostly(isDate):
			g.ask("Is %q a lot or serial that a recall should follow? It has no role now.", p.heading)
		case slices.ContainsFunc(p.values, notBooked.MatchString):
			g.ask("Are the rows whose %q is %q real? They are read as such: else leave them out of the export.", p.heading, p.values[slices.IndexFunc(p.values, notBooked.MatchString)])
		}
	}
}

func (g *guess) guessMasterData() bool {
	switch {
	case g.hasColumn(roleInputProduct, roleQuantity, roleLot):
		return false
	case g.hasColumn(roleGLN, rolePhone, roleAddress, roleCity) && g.hasColumn(roleParty, rolePartyName, roleName):
		g.kind = parties
	case g.hasColumn(roleGTIN, rolePackSize, roleProductName, roleName) && g.hasColumn(roleProduct):
		g.kind = products
	default:
		return false
	}
	for _, r := range rolesOf[g.kind] {
		g.take(r)
	}
	if columns := slices.Concat(g.fitting(rolePartyName), g.fitting(roleProductName)); !g.has(roleName) && len(columns) > 0 {
		g.give(roleName, columns[0])
	}
	return true
}
