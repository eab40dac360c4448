package deliveries

import (
	"cmp"
	"slices"
	"time"

	"pets/internal/base/budget"
	"pets/internal/query/report/events"
	"pets/internal/walk/timing"
)

// book has the deliveries of one lot, under whatever code.
type book struct {
	meter      *budget.Meter
	handlings  []*events.Handling
	deliveries []*Delivery

	// These spare a search through all of them. A delivery with no receiver is under the empty key.
	byUnit     map[events.Unit][]*Delivery
	byReceiver map[string][]*Delivery
	byPaper    map[paper]*Delivery
	hasUnit    map[recordedUnit]bool
}

// paper is what the events of one step of one delivery share, if they name a document.
type paper struct {
	lot                   *events.Lot
	step, day             string
	from, to, place, name events.Name
	isReturn              bool
}

type recordedUnit struct {
	*Delivery
	rank int
	events.Unit
}

// pair takes a step at a time, and within a step the surest matches first.
func (b *book) pair() {
	b.byUnit, b.byReceiver, b.byPaper, b.hasUnit = map[events.Unit][]*Delivery{}, map[string][]*Delivery{}, map[paper]*Delivery{}, map[recordedUnit]bool{}
	for step := range otherStep + 1 {
		var left []*events.Handling
		for _, h := range b.handlings {
			if rank(h.Event) == step && !h.IsVoid() {
				left = append(left, h)
			}
		}
		if len(b.deliveries) > 0 && len(left) > 0 {
			left = b.joinLoose(slices.DeleteFunc(left, b.joinByUnits))
		}
		for _, h := range left {
			b.begin(h)
		}
	}
}

// begin makes a delivery of a handling, unless it is one more line of a paper.
func (b *book) begin(h *events.Handling) {
	var key paper
	if len(h.Documents) > 0 {
		key = paper{h.Lot, h.Step, h.Day(), h.From, h.To, h.ToPlace, h.Documents[0], h.IsReturn()}
	}
	d := b.byPaper[key]
	if d == nil || !slices.Equal(d.Records[0].Documents, h.Documents) || !d.Quantity().Plus(events.Total(h.Parts)).IsKnown {
		d = b.scannedAgain(h)
	}
	if d == nil {
		d = &Delivery{Returned: events.None, Voided: events.None}
		if b.deliveries = append(b.deliveries, d); key.lot != nil {
			b.byPaper[key] = d
		}
		b.file(d, h.To)
	}
	b.add(d, h, h.Parts)
}

// scannedAgain returns the delivery that has all of a handling's units already, on the same day and between the same parties.
// If a void may lie between the two, they are two deliveries, of which it calls off one.
func (b *book) scannedAgain(h *events.Handling) *Delivery {
	for _, d := range slices.Backward(b.byUnit[h.Parts[0].Unit()]) {
		isNew := func(part events.Part) bool {
			return !part.Quantity.IsNone() && !b.hasUnit[recordedUnit{d, rank(h.Event), part.Unit()}]
		}
		if first := d.Records[0]; first.At.Meets(h.At) && first.From == h.From && first.To == h.To && !slices.ContainsFunc(h.Parts, isNew) {
			if b.meter.Work(len(b.handlings)) && slices.ContainsFunc(b.handlings, func(other *events.Handling) bool { return other.IsVoid() && other.At.Meets(h.At) }) {
				return nil
			}
			return d
		}
	}
	return nil
}

func keysOf(party events.Name) []string {
	return slices.Compact([]string{party.Key(), party.ID()})
}

func (b *book) file(d *Delivery, to events.Name) {
	for _, key := range keysOf(to) {
		b.byReceiver[key] = append(b.byReceiver[key], d)
	}
}

// add records some parts of a handling.
func (b *book) add(d *Delivery, h *events.Handling, parts []events.Part) {
	step := rank(h.Event)
	r := d.record(func(r *Record) bool { return rank(r.Event) == step })
	if r == nil {
		r = newRecord(h.Event, h.Lot)
		d.Records = append(d.Records, r)
	}
	if r.Events = append(r.Events, h.Event); len(d.Records) > 1 && d.To.Node == "" && h.To.Node != "" {
		b.file(d, h.To)
	}
	d.From, d.To = cmp.Or(d.From, h.From), cmp.Or(d.To, h.To)
	for _, part := range parts {
		if unit := part.Unit(); unit != (events.Unit{}) {
			if b.hasUnit[recordedUnit{d, step, unit}] {
				part.Quantity = events.None
			}
			b.hasUnit[recordedUnit{d, step, unit}], b.byUnit[unit] = true, append(b.byUnit[unit], d)
		}
		r.take(part)
	}
}

func agree(a, b events.Name) bool { return a.Node == "" || b.Node == "" || a.Is(b) }

// clockSlack is how far a receipt may be dated before its shipment.
const clockSlack = 24 * time.Hour

// mayBeOf reports whether nothing speaks against a handling's being another record of a delivery.
func mayBeOf(d *Delivery, h *events.Handling) bool {
	first := d.Records[0]
	isOfPlace := h.To.Node != "" && (h.To == first.ToPlace || h.ToPlace.Node != "" && h.ToPlace == d.To)
	isTooEarly := h.IsReceipt() && !first.IsReceipt() && h.At.Before(first.At) && first.At.From.Millis-h.At.Until.Millis > clockSlack.Milliseconds()
	// To take two senders for one hides no receiver.
	isFromThere := agree(d.From, h.From) || h.From.Is(first.Place) || d.To.Is(h.To) && sharesDocument(d, h)
	return isFromThere && (agree(d.To, h.To) || isOfPlace) && (!isTooEarly || sharesDocument(d, h))
}

// nearest picks the last delivery that began by some time, else the first after it.
func nearest(candidates []*Delivery, at timing.Span) (best *Delivery) {
	for _, d := range candidates {
		if best == nil {
			best = d
			continue
		}
		own, others := d.Records[0].At, best.Records[0].At
		if isLate := at.Before(own); isLate != at.Before(others) && !isLate || isLate == at.Before(others) && isLate != (own.From.Millis > others.From.Millis) {
			best = d
		}
	}
	return best
}

// among returns those of some deliveries that fit.
func (b *book) among(all []*Delivery, fits func(*Delivery) bool) (fitting []*Delivery) {
	if !b.meter.Work(len(all)) {
		return nil
	}
	for _, d := range all {
		if fits(d) {
			fitting = append(fitting, d)
		}
	}
	return fitting
}

// share deals some parts of an event out to the deliveries that have their units, and if it can its document. Those that are left go with the first.
func (b *book) share(parts []events.Part, e *events.Event, fits func(*Delivery, events.Unit) bool) (found []*Delivery, shares map[*Delivery][]events.Part) {
	var rest []events.Part
	for _, part := range parts {
		fitting := b.among(b.byUnit[part.Unit()], func(d *Delivery) bool { return fits(d, part.Unit()) })
		named := b.among(fitting, func(d *Delivery) bool { return sharesDocument(d, &events.Handling{Event: e}) })
		d := cmp.Or(nearest(named, e.At), nearest(fitting, e.At))
		switch {
		case d == nil:
			rest = append(rest, part)
			continue
		case shares == nil:
			shares = map[*Delivery][]events.Part{}
		}
		if shares[d] = append(shares[d], part); len(shares[d]) == 1 {
			found = append(found, d)
		}
	}
	if len(found) > 0 {
		shares[found[0]] = append(shares[found[0]], rest...)
	}
	return found, shares
}

// joinByUnits goes by the containers and serials, which one side may scan together and the other one by one.
func (b *book) joinByUnits(h *events.Handling) bool {
	found, shares := b.share(h.Parts, h.Event, func(d *Delivery, unit events.Unit) bool {
		return !b.hasUnit[recordedUnit{d, rank(h.Event), unit}] && mayBeOf(d, h)
	})
	for _, d := range found {
		b.add(d, h, shares[d])
	}
	return len(found) > 0
}

// addressedTo returns the deliveries that may have gone to a party, and some others.
func (b *book) addressedTo(party events.Name) []*Delivery {
	if party.Node == "" {
		return b.deliveries
	}
	return slices.Concat(b.byReceiver[party.ID()], b.byReceiver[party.Key()], b.byReceiver[""])
}
