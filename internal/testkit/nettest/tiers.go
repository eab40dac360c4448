package nettest

import (
	"fmt"

	"pets/internal/rdf"
)

const tierCount = 4

// spreads says, for each of a firm's lots and each tier above the first, from how many suppliers it is made.
var spreads = [][tierCount]int{{0, 1, 1, 1}, {0, 2, 1, 2}, {0, 3, 3, 3}}

// Tiers is a supply chain of four tiers. Each firm buys from three in the tier
// below, lists those and its buyers as partners, and records its own inspection
// of each lot that it buys. No firm has a pointer.
func Tiers(firms int) (Data, Ties) {
	data, ties, width := Data{}, Ties{}, firms/tierCount
	for firm := range firms {
		name, tier := ServerName(firm), firm/width
		add := func(s rdf.Term, p string, o rdf.Term) {
			data[name] = append(data[name], rdf.Triple{S: s, P: Name(p), O: o})
		}
		for lot, spread := range spreads {
			add(Lot(firm, lot), "kind", Name("Goods"))
			for next := range spread[tier] {
				supplier := (tier-1)*width + (firm+next)%width
				ties.Join(name, ServerName(supplier))
				add(Lot(firm, lot), "madeFrom", Lot(supplier, lot))
				add(Lot(supplier, lot), "inspection", Name(fmt.Sprintf("Inspection_%d_%d_%d", firm, supplier, lot)))
			}
		}
	}
	return data, ties
}

// Lot names a lot of a firm in Tiers. A recall of lot 0, 1 or 2 of a firm in the first tier concerns 4, 8 or 16 firms.
func Lot(firm, number int) rdf.Term { return Name(fmt.Sprintf("Lot_%d_%d", firm, number)) }
