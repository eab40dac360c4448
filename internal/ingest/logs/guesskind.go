package logs

import (
	"regexp"
	"slices"
	"strings"
)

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
		return strings.Count(b.meaning.spelt(), "shipped") - strings.Count(a.meaning.spelt(), "shipped")
	})
	for _, first := range inner {
		for _, second := range inner {
			g.types = append(g.types, typeRule{first + "/* " + second + "/*", meaning{action: moved}})
		}
	}
	g.kind, g.columns[roleType] = movements, column{headings: []string{g.nameOf(from[0]), g.nameOf(to[0])}}
	return true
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
