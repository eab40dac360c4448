package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/base/plaintext"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// size is how large a recall is.
type size struct {
	lots, deliveries, customers int
	// quantities have one for each unit.
	quantities []events.Quantity
	// These count lines.
	withoutQuantity, uncertain int
}

// sizeOf counts what was made of the starts, and the deliveries at every tier.
func (r *Report) sizeOf(from *gathered) *size {
	s, lots := &size{}, map[rdf.Term]bool{}
	for _, v := range r.things[r.starts:] {
		isMade := slices.ContainsFunc(v.parents, func(parent *vertex) bool { return from.along(parent, v) == rdf.MadeFrom })
		if isMade && !v.goods.IsVessel {
			lots[kinOf(v)] = true
		}
	}
	for _, v := range r.things[:r.starts] {
		delete(lots, kinOf(v))
	}
	// The lots of one event, or of one paper, are one delivery.
	type deliveryKey struct {
		event              *events.Event
		to, day, documents string
	}
	isDelivery, isCustomer, units := map[deliveryKey]bool{}, map[string]bool{}, map[string]int{}
	for _, line := range r.shipments {
		key := deliveryKey{to: strings.ToLower(line.to), day: line.event.Day(), documents: line.document}
		if line.document == "" {
			key.event = line.event
		}
		if isDelivery[key] = true; line.to != "" && !line.From.Is(line.To) {
			isCustomer[key.to] = true
		}
		if line.isUncertain {
			s.uncertain++
		}
		if !line.quantity.IsKnown {
			s.withoutQuantity++
			continue
		}
		unit := line.quantity.InBaseUnit().Unit
		if _, isKnown := units[unit]; !isKnown {
			units[unit], s.quantities = len(s.quantities), append(s.quantities, events.None)
		}
		s.quantities[units[unit]] = s.quantities[units[unit]].Plus(line.quantity)
	}
	s.lots, s.deliveries, s.customers = len(lots), len(isDelivery), len(isCustomer)
	return s
}

func kinOf(v *vertex) rdf.Term {
	if v.goods.Lot == nil {
		return v.node
	}
	return v.goods.Lot.Kin
}

func (s *size) String() string {
	made := "went into " + plaintext.Count(s.lots, "lot")
	if s.lots == 0 {
		made = "went into no other lot"
	}
	if s.deliveries == 0 {
		return made + "; no delivery is recorded"
	}
	var quantities []string
	for _, quantity := range s.quantities {
		if quantity.Unit == "" {
			quantity.Unit = map[bool]string{true: "piece", false: "pieces"}[quantity.Equals(events.Piece)]
		}
		quantities = append(quantities, quantity.String())
	}
	text := fmt.Sprintf("%s; %d %s", made, s.deliveries, cmp.Or(map[int]string{1: "delivery"}[s.deliveries], "deliveries"))
	if len(quantities) > 0 {
		text += map[bool]string{false: " of ", true: " of at least "}[s.withoutQuantity > 0] + strings.Join(quantities, " and ")
	}
	if s.customers > 0 {
		text += " to " + plaintext.Count(s.customers, "customer")
	}
	if s.uncertain > 0 {
		text += "; " + plaintext.Count(s.uncertain, "line") + " only may hold it"
	}
	return text
}
