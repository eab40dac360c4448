package logs

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"

	"github.com/cespare/xxhash/v2"
	"github.com/shopspring/decimal"

	"pets/internal/ingest/epcis"
	"pets/internal/rdf"
)

// line is an input or an output of an order.
type line struct {
	*booking
	goods
}

// lotKey is the same for the lines of one lot.
type lotKey struct {
	product     *record
	lot, serial string
}

func (t *teller) keyOf(l line) lotKey {
	if vessel := cmp.Or(t.vesselCode(l.lot), t.vesselCode(l.serial)); vessel != "" {
		return lotKey{lot: vessel}
	}
	return lotKey{t.products.find(l.product), l.lot, l.serial}
}

// batch is what one transformation used and made.
type batch struct {
	bookings        []*booking
	inputs, outputs []line
}

// tellOrders takes the bookings of one order, or those with no order that name one lot.
func (t *teller) tellOrders(bookings []*booking) {
	for _, group := range groupsOf(bookings, (*booking).order) { // an order may have a lot's code as its number
		if group = t.withoutTransfers(group); len(group) > 0 {
			t.tellOrder(group[0].order(), group)
		}
	}
}

// withoutTransfers tells as moves the conversions in which a lot only went from one place to another.
func (t *teller) withoutTransfers(bookings []*booking) []*booking {
	sums := map[lotKey]decimal.Decimal{}
	lineOf := func(b *booking) line {
		l := line{b, b.goodsIn(ownGoods)}
		if b.action == used {
			l.quantity = l.quantity.Neg()
		}
		return l
	}
	for _, b := range bookings {
		if b.isConverted {
			l := lineOf(b)
			sums[t.keyOf(l)] = sums[t.keyOf(l)].Add(l.quantity)
		}
	}
	return slices.DeleteFunc(bookings, func(b *booking) bool {
		if !b.isConverted {
			return false
		}
		l := lineOf(b)
		isTransfer := sums[t.keyOf(l)].IsZero() && !l.quantity.IsZero() && l.lot+l.serial != ""
		if isTransfer {
			b.action = moved
			t.tellMove(&move{booking: b, goods: l.goods})
		}
		return isTransfer
	})
}

func (t *teller) tellOrder(order string, bookings []*booking) {
	type outputKey struct {
		lotKey
		id rdf.Term
	}
	var batches []batch
	for _, group := range groupsOf(bookings, func(b *booking) (key outputKey) {
		switch key.lotKey = t.keyOf(line{b, b.goodsIn(ownGoods)}); {
		case order == "" && b.action != produced:
			key.id = b.id
		case order == "":
			key.id = b.time(roleDate)
		}
		return key
	}) {
		batches = append(batches, t.batchOf(group))
	}
	name := rdf.NamespaceTransformation + t.base + url.PathEscape(order)
	if whole, isOne := t.asOneBatch(batches); isOne && order != "" && t.source.isFDA {
		batches = []batch{whole}
	}
	// Where each output has its own inputs they stay apart, as the serials of one order must. Else the event is named by its order alone, where a later load finds it.
	if order != "" && !t.source.isFDA && (t.source.hasUses && len(batches) == 1 || slices.ContainsFunc(batches, batch.isOneSided)) {
		t.tellBatch(rdf.IRI(name), t.batchOf(bookings))
		return
	}
	for _, own := range batches {
		first := own.bookings[0]
		key := string(t.thingOf(first.goodsIn(ownGoods)).local)
		switch {
		case order == "" && first.action != produced:
			key = string(first.id)
			first.source.warn(first.line, "", "this row has no order, so its inputs and outputs are not joined")
		case order == "":
			key += first.cells[roleDate]
		}
		t.tellBatch(rdf.IRI(fmt.Sprintf("%s/%016x", name, xxhash.Sum64String(key))), own)
	}
}

func (b batch) isOneSided() bool { return (len(b.inputs) == 0) != (len(b.outputs) == 0) }

func (t *teller) batchOf(bookings []*booking) batch {
	var inputs, outputs, repeated []line
	for _, b := range bookings {
		own := line{b, b.goodsIn(ownGoods)}
		switch b.action {
		case used:
			inputs = append(inputs, t.drawn(own)...)
		case made:
			if !own.isNamed() {
				own.lot = b.cells[rolePlace]
			}
			outputs = append(outputs, own)
		default:
			if input := (line{b, b.goodsIn(inputGoods)}); input.isNamed() {
				inputs = append(inputs, input)
			}
			repeated = append(repeated, own)
		}
	}
	for _, group := range groupsOf(repeated, t.keyOf) {
		outputs = append(outputs, t.once(group)...)
	}
	return batch{bookings, t.net(inputs), t.net(outputs)}
}

// drawn takes what is booked out of a vessel from the vessel, which holds more than the lot on the paper.
func (t *teller) drawn(own line) []line {
	vessel := cmp.Or(t.vesselCode(own.cells[rolePlace]), t.vesselCode(own.cells[roleFrom]))
	if vessel == "" || t.vesselIn(own.goods) != "" {
		return []line{own}
	}
	draw := line{own.booking, goods{lot: vessel, quantity: own.quantity, isCounted: own.isCounted, unit: own.unit}}
	if own.lot+own.serial == "" || own.isReversal {
		return []line{draw}
	}
	own.isCounted = false // it was used when it went into the vessel
	return []line{draw, own}
}

// once leaves a line for each quantity that the rows give an output. Where one is also reversed, it
// counts as often as one input has it.
func (t *teller) once(repeated []line) (lines []line) {
	known := slices.DeleteFunc(slices.Clone(repeated), func(l line) bool { return !l.isCounted })
	if len(known) == 0 {
		return repeated[:1]
	}
	for _, same := range groupsOf(known, func(l line) string { return l.quantity.Abs().String() + l.unit }) {
		signs := groupsOf(same, func(l line) bool { return l.quantity.IsNegative() })
		for _, sign := range signs {
			if len(signs) == 1 {
				lines = append(lines, sign[0])
				continue
			}
			byInput := groupsOf(sign, func(l line) lotKey { return t.keyOf(line{l.booking, l.goodsIn(inputGoods)}) })
			lines = append(lines, slices.MaxFunc(byInput, func(a, b []line) int { return len(a) - len(b) })...)
		}
	}
	if len(lines) > 1 && lines[1].quantity.IsPositive() && lines[0].quantity.IsPositive() {
		lines[1].source.warn(lines[1].line, "", "this order has made %s of the lot above and %s here, so these add up", lines[0].quantity, lines[1].quantity)
	}
	return lines
}

// net adds up the lines of each lot, unit and day. Reversals are taken from the whole, and a lot goes only at exactly zero.
func (t *teller) net(lines []line) (left []line) {
	type entryKey struct{ unit, date, removed string }
	for _, ofLot := range groupsOf(lines, t.keyOf) {
		isReversed := slices.ContainsFunc(ofLot, func(l line) bool { return l.quantity.IsNegative() })
		for _, same := range groupsOf(ofLot, func(l line) entryKey {
			if isReversed {
				return entryKey{unit: l.unit}
			}
			return entryKey{l.unit, l.cells[roleDate], l.cells[roleRemoved]}
		}) {
			sum := same[0]
			for _, l := range same[1:] {
				sum.quantity, sum.isCounted = decimal.Sum(sum.quantity, l.quantity), sum.isCounted && l.isCounted
			}
			if sum.isCounted && sum.quantity.IsNegative() {
				sum.source.warn(sum.line, "", "more of this lot is reversed than its order has booked in this load; it stays linked")
			}
			if !isReversed || !sum.isCounted || !sum.quantity.IsZero() {
				left = append(left, sum)
			}
		}
	}
	return left
}

func (t *teller) tellBatch(id rdf.Term, b batch) {
	if len(b.inputs)+len(b.outputs) == 0 {
		return
	}
	t.turnTo(b.bookings[0].source)
	event := epcis.Event{ID: id, Step: "commissioning"}
	if t.source.isFDA {
		event.Step = firstStep
	}
	codes := map[string]rdf.Term{}
	for _, l := range b.outputs {
		entry := t.entry(l.goods, mention{hasOrigin: true})
		if t.tellSheetsCode(l.booking, l.goods); l.action == made {
			entry.Booked = l.time(roleDate)
		}
		event.Outputs, codes[looseKey(l.lot)] = append(event.Outputs, entry), entry.Thing
		if vessel := cmp.Or(t.vessel(l.cells[rolePlace]), t.vessel(l.cells[roleTo])); vessel != "" && t.vesselIn(l.goods) == "" {
			t.tellPouring(l.booking, "filling", entry, in(vessel, entry))
		}
	}
	for _, l := range b.inputs {
		entry := t.entry(l.goods, mention{usedIn: codes[looseKey(l.lot)], hasOrigin: l.source.isFDA && t.sheetRows[rowKey(used, l.product, l.lot)]})
		if entry.Booked, entry.Removed = l.time(roleDate), l.time(roleRemoved); entry.Removed != "" {
			entry.IsInstance = false // only an entry with a quantity can say so
		}
		event.Inputs = append(event.Inputs, entry)
	}
	t.tell(event, b.bookings...)
	t.tellTexts(id, b.bookings...)
}
