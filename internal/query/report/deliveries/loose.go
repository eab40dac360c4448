package deliveries

import (
	"slices"

	"pets/internal/query/report/events"
)

// Goods that no container or serial identifies are paired by their papers, then their quantities, then their receivers alone.

// joinLoose returns the handlings of one step that are of no delivery so far.
func (b *book) joinLoose(handlings []*events.Handling) []*events.Handling {
	byDocument, byPlace, byQuantity := map[string][]*Delivery{}, map[string][]*Delivery{}, map[string][]*Delivery{}
	file := func(index map[string][]*Delivery, d *Delivery, keys ...string) {
		for _, key := range keys {
			if key != "" {
				index[key] = append(index[key], d)
			}
		}
	}
	for _, d := range b.deliveries {
		file(byPlace, d, append(keysOf(d.To), keysOf(d.Records[0].ToPlace)...)...)
		file(byQuantity, d, quantityKey(d.Quantity()))
		for _, r := range d.Records {
			for _, document := range r.Documents {
				file(byDocument, d, document.Key())
			}
		}
	}
	addressed := func(h *events.Handling) []*Delivery {
		if h.To.Node == "" {
			return slices.Concat(byPlace[h.Place.ID()], byPlace[h.Place.Key()])
		}
		return slices.Concat(b.addressedTo(h.To), byPlace[h.To.ID()], byPlace[h.ToPlace.ID()])
	}
	for _, join := range []func(*events.Handling) bool{
		func(h *events.Handling) bool {
			return slices.ContainsFunc(h.Documents, func(document events.Name) bool { return b.joinOneOf(byDocument[document.Key()], h, nil) })
		},
		func(h *events.Handling) bool {
			total := events.Total(h.Parts)
			return b.joinOneOf(addressed(h), h, func(d *Delivery) bool { return d.Quantity().Equals(total) }) ||
				h.To.Node == "" && b.joinOneOf(byQuantity[quantityKey(total)], h, nil)
		},
		func(h *events.Handling) bool {
			return b.joinOneOf(addressed(h), h, func(d *Delivery) bool { return isAddressedAlike(d, h) })
		},
	} {
		handlings = slices.DeleteFunc(handlings, join)
	}
	return handlings
}

func quantityKey(q events.Quantity) string {
	if !q.IsKnown {
		return ""
	}
	return q.InBaseUnit().String()
}

// joinOneOf picks none of several receivers for a handling that names none, since that would hide the place which has the goods.
func (b *book) joinOneOf(candidates []*Delivery, h *events.Handling, fits func(*Delivery) bool) bool {
	var fitting []*Delivery
	for _, d := range candidates {
		if !b.meter.Work(1) {
			return false
		}
		if !hasRoomFor(d, h) || fits != nil && !fits(d) || !mayBeOf(d, h) {
			continue
		}
		if fitting = append(fitting, d); h.To.Node == "" && d.To != fitting[0].To {
			return false
		}
	}
	if len(fitting) > 0 {
		b.add(nearest(fitting, h.At), h, h.Parts)
	}
	return len(fitting) > 0
}

// isAddressedAlike reports whether both say where the goods went. Else it takes a document or a quantity to join them.
func isAddressedAlike(d *Delivery, h *events.Handling) bool {
	return d.To.Node != "" && h.To.Node != "" || h.Place.Is(d.To) || h.Place.Is(d.Records[0].ToPlace)
}

// hasRoomFor reports whether a delivery lacks a handling's step, or that much of it. Other containers are another delivery.
func hasRoomFor(d *Delivery, h *events.Handling) bool {
	first := d.Records[0]
	if first.Parts[0].Unit() != (events.Unit{}) && h.Parts[0].Unit() != (events.Unit{}) && !sharesDocument(d, h) {
		return false
	}
	same := d.record(func(r *Record) bool { return rank(r.Event) == rank(h.Event) })
	if same == nil {
		return true
	}
	order, compares := same.Quantity().Plus(events.Total(h.Parts)).Compare(first.Quantity())
	return compares && order <= 0
}

func sharesDocument(d *Delivery, h *events.Handling) bool {
	return slices.ContainsFunc(d.Records, func(r *Record) bool {
		return slices.ContainsFunc(r.Documents, func(document events.Name) bool { return slices.ContainsFunc(h.Documents, document.Is) })
	})
}

func hasSameQuantity(d *Delivery, h *events.Handling) bool {
	return d.Quantity().Equals(events.Total(h.Parts))
}
