package logs

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"pets/internal/ingest/epcis"
	"pets/internal/rdf"
)

// move is a booking that is an event of its own, with what is left of its goods after reversals.
type move struct {
	*booking
	goods
	isCancelled bool
}

func (t *teller) tellMoves(bookings []*booking) {
	type sameGoods struct {
		action            action
		product           *record
		lot, serial, unit string
	}
	moves := make([]*move, len(bookings))
	for i, b := range bookings {
		moves[i] = &move{booking: b, goods: b.goodsIn(ownGoods)}
	}
	for _, group := range groupsOf(moves, func(m *move) sameGoods {
		return sameGoods{m.action, t.products.find(m.product), m.lot, m.serial, m.unit}
	}) {
		for _, m := range group {
			if m.isReversal {
				t.subtract(m, group)
			}
		}
	}
	for _, m := range moves {
		if t.turnTo(m.source); !m.isCancelled {
			t.tellMove(m)
		}
	}
}

// subtract takes a reversal from the booking that it most likely undoes, and the rest from the others of that paper.
func (t *teller) subtract(reversal *move, all []*move) {
	if !reversal.isCounted {
		return
	}
	fitting := t.mayBeUndone(reversal, all)
	for _, m := range fitting {
		share := decimal.Min(m.quantity, reversal.quantity.Neg())
		m.quantity, reversal.quantity = m.quantity.Sub(share), reversal.quantity.Add(share)
		if m.isCancelled, reversal.isCancelled = m.quantity.IsZero(), reversal.quantity.IsZero(); reversal.isCancelled {
			return
		}
	}
	reversal.source.warn(reversal.line, "", "this row reverses more than the load has booked, so it is kept as a booking of its own")
}

// mayBeUndone lists bookings with the likeliest first.
func (t *teller) mayBeUndone(reversal *move, all []*move) (fitting []*move) {
	agrees := func(m *move, r role) bool { return reversal.cells[r] == "" || reversal.cells[r] == m.cells[r] }
	isOfPaper := func(m *move) bool {
		return m.cells[roleDocument] != "" && m.cells[roleDocument] == reversal.cells[roleDocument]
	}
	party := t.parties.find(reversal.cells[roleParty])
	_, latest := spanOf(reversal.time(roleDate))
	for _, m := range slices.Backward(all) {
		if m.isReversal || !m.quantity.IsPositive() || party != nil && party != t.parties.find(m.cells[roleParty]) ||
			slices.ContainsFunc([]role{roleOrder, rolePartyLot, rolePartyPlace, roleFrom, roleTo}, func(r role) bool { return !agrees(m, r) }) {
			continue
		}
		if first, _ := spanOf(m.time(roleDate)); isOfPaper(m) || !first.After(latest) {
			fitting = append(fitting, m)
		}
	}
	if slices.ContainsFunc(fitting, isOfPaper) {
		fitting = slices.DeleteFunc(fitting, func(m *move) bool { return !isOfPaper(m) })
	}
	// To undo the wrong one could take a customer, a supplier's lot or a vessel out of a recall.
	for _, r := range []role{roleParty, rolePartyPlace, rolePartyLot, rolePlace} {
		if slices.ContainsFunc(fitting, func(m *move) bool { return m.cells[r] != fitting[0].cells[r] }) {
			fitting = slices.DeleteFunc(fitting, func(m *move) bool { return m.cells[r] != reversal.cells[r] })
		}
	}
	if at := slices.IndexFunc(fitting, func(m *move) bool { return m.quantity.Equal(reversal.quantity.Neg()) }); at >= 0 {
		return fitting[at : at+1]
	}
	return fitting
}

var steps = map[action]epcis.Event{
	received:  {Action: "OBSERVE", Step: "receiving"},
	returned:  {Action: "OBSERVE", Step: "receiving", Disposition: "returned"},
	shipped:   {Action: "OBSERVE", Step: "shipping", Disposition: "in_transit"},
	sentBack:  {Action: "OBSERVE", Step: "shipping", Disposition: "returned"},
	scrapped:  {Action: "DELETE", Step: "destroying", Disposition: "destroyed"},
	counted:   {Action: "OBSERVE", Step: "cycle_counting"},
	moved:     {Action: "OBSERVE", Step: "storing"},
	harvested: {Action: "ADD", Step: firstStep},
	cooled:    {Action: "OBSERVE", Step: "cooling"},
}

func (t *teller) tellMove(m *move) {
	from, to := t.vessel(m.cells[roleFrom]), t.vessel(m.cells[roleTo])
	if m.action == moved && !m.source.has(roleFrom) && !m.source.has(roleTo) {
		to = t.vessel(m.cells[rolePlace]) // each place has a row, which is negative where the goods leave
	}
	switch {
	case m.action == emptied:
		t.emit(t.vessel(m.emptiedVessel()), rdf.Emptied, m.time(roleDate))
		return
	case m.action == moved && from+to != "":
		t.tellTransfer(m, from, to)
		return
	case m.action == moved && !m.isNamed():
		return
	case m.action == moved && m.source.kind == transfers:
		m.source.warn(m.line, "", "neither place of this row is among the vessels, so nothing is taken to mix")
	}
	event, vessel := steps[m.action], cmp.Or(t.vessel(m.cells[rolePlace]), from, to)
	if m.action == shipped && m.isReversal {
		event.Step, event.Disposition, m.quantity = "void_shipping", "", m.quantity.Abs()
	}
	if event.ID = m.id; m.action == moved {
		event.Place = t.place(nil, m.cells[roleTo])
	}
	entry := t.entryOf(m, vessel)
	event.Objects = []epcis.Goods{entry}
	party, own := t.parties.find(m.cells[roleParty]), epcis.Side{Party: t.recorder(m.booking), Place: t.place(nil, m.cells[rolePlace])}
	other := epcis.Side{Party: t.party(party), Place: t.place(party, m.cells[rolePartyPlace])}
	switch m.action {
	case shipped:
		if event.From, event.To = own, other; m.isReturn() {
			event.Disposition = "returned"
		}
		t.tellCodesShipped(m)
		t.tellSheetsCode(m.booking, m.goods)
	case harvested, cooled:
		if party != nil {
			event.From, event.To = own, other
		}
	case sentBack:
		event.From, event.To = own, other
	case received:
		if m.source.isFDA {
			t.tellSheetsSuppliers(m, entry.Thing)
		} else {
			t.tellSuppliersLots(m, party, entry.Thing)
		}
		fallthrough
	case returned:
		event.From, event.To = other, own
	}
	t.tell(event, m.booking)
	t.tellTexts(m.id, m.booking)
	if container := m.cells[roleContainer]; container != "" {
		t.emit(m.id, rdf.ShippedIn, rdf.Coded(t.base, "container", container))
	}
	switch {
	case vessel == "" || t.vesselIn(m.goods) != "" || m.action == shipped && m.isReversal:
	case m.action == received || m.action == returned:
		t.tellPouring(m.booking, "filling", entry, in(vessel, entry))
	case m.action == shipped || m.action == sentBack:
		t.tellPouring(m.booking, "draw", in(vessel, entry), entry)
	}
}

// entryOf lets a vessel stand for what leaves it, or is counted in it, with no lot.
func (t *teller) entryOf(m *move, vessel rdf.Term) epcis.Goods {
	comesIn := m.action == received || m.action == returned
	isBulk := m.lot+m.serial == "" && !comesIn || m.action == scrapped || m.action == counted
	switch {
	case vessel != "" && (isBulk || !m.isNamed()):
		return epcis.Goods{Thing: vessel, Quantity: m.amount(), Unit: m.unit}
	case m.action != received:
		return t.entry(m.goods, mention{hasOrigin: m.action == harvested})
	case m.cells[rolePartyLot] != m.lot && m.serial == "":
		own := m.goods
		own.gtin = "" // the supplier's bar code does not have the firm's own lot
		return t.entry(own, mention{hasOrigin: true, otherCode: m.cells[rolePartyLot]})
	default:
		return t.entry(m.goods, mention{hasOrigin: true})
	}
}

func (t *teller) tellTransfer(m *move, from, to rdf.Term) {
	if m.quantity.IsNegative() {
		from, to, m.quantity = to, from, m.quantity.Neg()
	}
	entry := epcis.Goods{Quantity: m.amount(), Unit: m.unit}
	switch {
	case from != "" && to != "":
	case m.isNamed():
		entry = t.entry(m.goods, mention{})
	default:
		m.source.warn(m.line, "", "this row names no goods, and only one of its places is a vessel, so it is left out")
		return
	}
	input, output := entry, entry
	if from != "" {
		input = in(from, entry)
	}
	if to != "" {
		output = in(to, entry)
	}
	if input.Thing != output.Thing {
		t.tellTexts(t.tellPouring(m.booking, "transfer", input, output), m.booking)
	}
}
