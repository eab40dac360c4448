package report

import (
	"slices"

	"pets/internal/query/report/balance"
	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/result"
)

// fillMoves works out the deliveries, and then what rests on them: the rows' histories, the size and the balance.
func (r *Report) fillMoves(from *gathered) {
	goods, draws := make([]*events.Thing, len(r.things)), map[*events.Event]bool{}
	for i, v := range r.things {
		goods[i] = v.goods
		for _, m := range v.goods.Mentions {
			if v.goods.IsVessel && m.Role == events.Input {
				draws[m.Event] = true
			}
		}
	}
	// A log may name the lot that it takes a draw to be of. That was used when it went into the vessel.
	isBesideVessel := func(m events.Mention) bool { return m.Role == events.Input && !m.Quantity.IsKnown && draws[m.Event] }
	meter := from.links.meter
	handlings := events.Handlings(meter, goods, func(m events.Mention) bool {
		return m.IsDelivery() || from.Kind == Recall && balance.Counts(m) && !isBesideVessel(m)
	})
	moves := deliveries.Of(meter, handlings)
	renamed := from.renamedStarts()
	r.moves, r.shipments = moves, slices.Grow(r.shipments, len(moves))
	for _, d := range moves {
		if meter.Keep(bytesPerRow); !d.IsReturn && !isUpstream(d, renamed) {
			r.shipments = append(r.shipments, shipmentOf(d))
		}
	}
	r.fillHistories(from, handlings, moves)
	r.fillOutside(from)
	if from.Kind == Recall {
		r.markUseInTables(from)
		r.size, r.balance = r.sizeOf(from), balance.Of(r.lots(), handlings, moves)
		withholdBalances(r.balance, from.links.warnings)
		for _, warning := range slices.Concat(from.links.warnings, from.about[from.amounts].warnings) {
			if warning.Code == result.PrivateNodes {
				r.secretive = append(r.secretive, warning.Server)
			}
		}
	}
}

// fillHistories makes no receiver of a party whose delivery was called off, or that only got its own goods back.
func (g graph) fillHistories(from *gathered, handlings []*events.Handling, moves []*deliveries.Delivery) {
	type naming struct {
		*events.Event
		*events.Thing
	}
	stands, isOfEmpty := map[naming]bool{}, map[*events.Thing]bool{}
	for _, h := range handlings {
		for _, part := range h.Parts {
			if h.IsDelivery() && h.Role != events.Input && !from.AnyTime {
				stands[naming{h.Event, part.Named}] = false
			}
		}
	}
	for _, d := range moves {
		for _, record := range d.Records {
			for _, part := range record.Parts {
				if !d.IsReturn && !d.IsOnlyReturned {
					stands[naming{part.Event, part.Named}] = true
					if part.Doubts&events.WhileEmpty != 0 {
						isOfEmpty[part.Named] = true
					}
				}
			}
		}
	}
	for _, v := range g.things {
		v.history = historyOf(v.goods, func(e *events.Event) bool {
			isStanding, isDelivery := stands[naming{e, v.goods}]
			return isDelivery && !isStanding
		})
		if isOfEmpty[v.goods] {
			v.note(shippedEmpty)
		}
	}
}

// lots lists those that have a balance, in the order of the rows.
func (g graph) lots() (lots []*events.Lot) {
	isListed := map[*events.Lot]bool{}
	for _, v := range g.things {
		if lot := v.goods.Lot; lot != nil && !isListed[lot] && !v.goods.IsVessel && !v.isClass && (len(v.goods.Loads) == 0 || v.goods.IsSerial) && !isContainerByName(v.node) {
			isListed[lot], lots = true, append(lots, lot)
		}
	}
	return lots
}

func (g graph) markUseInTables(from *gathered) {
	for _, v := range g.things {
		for _, l := range v.links {
			if lot := v.goods.Lot; lot != nil && !l.to.isPassage && kinOf(l.to) != lot.Kin && from.along(v, l.to) == rdf.MadeFrom && !slices.Contains(lot.UsedInTablesOf, l.server) {
				lot.UsedInTablesOf = append(lot.UsedInTablesOf, l.server)
			}
		}
	}
}

func isContainerByName(node rdf.Term) bool {
	return gs1.IsCarrier(node.Value()) || gs1.IsPlaceOrAsset(node.Value())
}
