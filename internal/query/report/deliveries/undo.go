package deliveries

import (
	"cmp"
	"slices"

	"pets/internal/query/report/events"
)

// cancel takes from the deliveries what was called off.
func (b *book) cancel() {
	for _, h := range b.handlings {
		if !h.IsVoid() {
			continue
		}
		fits := func(d *Delivery) bool {
			sent := d.Sent()
			return sent != nil && sent.Lot == h.Lot && !h.At.Before(sent.At) && agree(d.From, h.From) && agree(d.To, h.To)
		}
		found, shares := b.share(h.Parts, h.Event, func(d *Delivery, _ events.Unit) bool { return fits(d) })
		if len(found) == 0 {
			if d := b.likeliestVoided(h, b.among(b.addressedTo(h.To), fits)); d != nil {
				found, shares = []*Delivery{d}, map[*Delivery][]events.Part{d: h.Parts}
			}
		}
		for _, d := range found {
			if d.Received() != nil {
				d.IsVoidedInVain = true
			} else {
				d.void(shares[d])
			}
		}
	}
	b.deliveries = slices.DeleteFunc(b.deliveries, func(d *Delivery) bool { return len(d.Records) == 0 })
}

// likeliestVoided is for a void of loose goods. It picks none rather than one to the wrong receiver.
func (b *book) likeliestVoided(h *events.Handling, fitting []*Delivery) *Delivery {
	if h.Parts[0].Unit() != (events.Unit{}) {
		return nil
	}
	narrow := func(fits func(*Delivery) bool) {
		if fewer := b.among(fitting, fits); len(fewer) > 0 {
			fitting = fewer
		}
	}
	narrow(func(d *Delivery) bool { return sharesDocument(d, h) })
	narrow(func(d *Delivery) bool { return h.ToPlace.Is(d.Records[0].ToPlace) })
	if slices.ContainsFunc(fitting, func(d *Delivery) bool { return d.To.Key() != fitting[0].To.Key() }) {
		return nil
	}
	narrow(func(d *Delivery) bool { return hasSameQuantity(d, h) })
	narrow(func(d *Delivery) bool { return d.Received() == nil })
	return nearest(fitting, h.At)
}

// void takes some parts out of a delivery. If nothing is left, it has no records.
func (d *Delivery) void(parts []events.Part) {
	isVoided, loose := map[events.Unit]bool{}, events.None
	for _, part := range parts {
		if d.Voided = d.Voided.Plus(part.Quantity); part.Unit() == (events.Unit{}) {
			loose = loose.Plus(part.Quantity)
		} else {
			isVoided[part.Unit()] = true
		}
	}
	for _, r := range d.Records {
		kept := newRecord(r.Event, r.Lot, slices.DeleteFunc(r.Parts, func(part events.Part) bool { return isVoided[part.Unit()] })...)
		kept.Events = r.Events
		*r = *kept
	}
	first := d.Records[0]
	left := events.Total(first.Parts).Minus(loose)
	switch {
	case len(first.Parts) == 0, left.IsKnown && !left.Number.IsPositive(), !loose.IsKnown && !first.IsWithheld:
		d.Records = nil
	case !loose.IsNone():
		less := events.Part{Event: first.Event, Named: first.Parts[0].Named, Goods: first.Parts[0].Goods, Quantity: events.None.Minus(loose)}
		first.take(less)
	}
	d.Records = slices.DeleteFunc(d.Records, func(r *Record) bool { return len(r.Parts) == 0 })
}

func (d *Delivery) goesBack() bool { return d.record((*Record).IsReturn) != nil }

// countReturns counts each on the deliveries that it most likely undoes.
func (b *book) countReturns() {
	for _, back := range slices.Clone(b.deliveries) {
		if !back.goesBack() || back.IsOnlyReturned {
			continue
		}
		first := back.Records[0]
		reached := func(d *Delivery) bool { return len(d.Records) > 0 && !d.goesBack() && agree(d.To, back.From) }
		fits := func(d *Delivery) bool {
			return reached(d) && agree(d.From, back.To) && !first.At.Before(d.Records[0].At)
		}
		found, shares := b.share(first.Parts, first.Event, func(d *Delivery, _ events.Unit) bool { return fits(d) })
		for _, d := range found {
			d.takeBack(back, newRecord(nil, nil, shares[d]...).Quantity())
		}
		if len(found) > 0 {
			continue
		}
		fitting := b.among(b.addressedTo(back.From), fits)
		switch {
		case len(fitting) > 0 && !slices.ContainsFunc(fitting, func(d *Delivery) bool { return !agree(d.To, fitting[0].To) }):
			spread(back, fitting)
		case back.From.Node != "" && len(b.among(b.addressedTo(back.From), func(d *Delivery) bool { return reached(d) && !agree(d.From, back.To) })) > 0:
			// It went on to another than its sender, who has it now.
		default:
			line := &Delivery{Records: back.Records, IsOnlyReturned: true, Returned: events.None, Voided: events.None, From: back.To, To: back.From}
			line.takeBack(back, back.Quantity())
			b.deliveries = append(b.deliveries, line)
		}
	}
}

// spread counts a return of loose goods on the delivery that it names, else on the latest ones that have room for it.
func spread(back *Delivery, fitting []*Delivery) {
	first := back.Records[0]
	isNamed := func(d *Delivery) int {
		return map[bool]int{true: 1}[sharesDocument(d, &events.Handling{Event: first.Event})]
	}
	slices.SortStableFunc(fitting, func(a, b *Delivery) int {
		return cmp.Or(isNamed(b)-isNamed(a), b.Records[0].Compare(a.Records[0].Event))
	})
	left := back.Quantity()
	for _, d := range fitting {
		room := d.Quantity().Minus(d.Returned)
		if order, compares := left.Compare(room); !compares || order <= 0 {
			d.takeBack(back, left)
			return
		} else if room.Number.IsPositive() {
			d.takeBack(back, room)
			left = left.Minus(room)
		}
	}
	fitting[0].takeBack(back, left)
}

// takeBack counts nothing for a container that came back when the records have it empty.
func (d *Delivery) takeBack(back *Delivery, quantity events.Quantity) {
	if back.IsReturn, d.Returns = true, append(d.Returns, back); back.IsSure() {
		d.Returned = d.Returned.Plus(quantity)
	}
}
