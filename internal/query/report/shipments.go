package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
)

// shipment is a delivery as a report shows it.
type shipment struct {
	*deliveries.Delivery
	*events.Lot
	// event is the most telling of its events.
	event               *events.Event
	from, to, place     string
	document            string
	containers          []events.Name
	serials             []string
	quantity, received  events.Quantity // the latter only if it differs
	receivedOn, ownCode string
	isUncertain         bool
	notes               []string
}

func shipmentOf(d *deliveries.Delivery) shipment {
	first := d.Records[0]
	s := shipment{Delivery: d, Lot: first.Lot, event: first.Event, quantity: d.Quantity(), from: d.From.Label, to: d.To.Label}
	if d.IsOnlyReturned {
		s.event = &events.Event{Server: first.Server}
		s.note("only its return is recorded, on " + cmp.Or(first.Day(), "a day that is not known"))
		return s
	}
	var documents []events.Name
	for _, record := range d.Records {
		if s.place = cmp.Or(s.place, record.ToPlace.Label); len(documents) == 0 {
			documents = record.Documents
		}
		s.takeParts(record)
		for _, other := range record.Receivers {
			if !other.Is(d.To) && other.Label != s.place && !slices.ContainsFunc(record.Senders, other.Is) {
				s.note("also received by " + other.Label)
			}
		}
	}
	s.document = strings.Join(events.Labels(documents), "; ")
	s.containers, s.serials = inOrder(s.containers), slices.Compact(slices.Sorted(slices.Values(s.serials)))
	if sent := d.Sent(); sent != nil {
		s.from = cmp.Or(s.from, sent.RecordedBy.Label, sent.Place.Label)
	}
	if received := d.Received(); received != nil {
		s.takeReceipt(received)
	}
	s.addNotes()
	return s
}

func (s *shipment) note(text string) {
	if !slices.Contains(s.notes, text) {
		s.notes = append(s.notes, text)
	}
}

func (s *shipment) takeParts(record *deliveries.Record) {
	for _, part := range record.Parts {
		if part.Holder != nil {
			s.containers = append(s.containers, part.Named.Name)
		}
		if part.ShippedIn.Node != "" {
			s.containers = append(s.containers, part.ShippedIn)
		}
		if part.Goods.IsSerial {
			s.serials = append(s.serials, part.Goods.Code)
		}
		if part.Doubts&events.AfterReloading != 0 {
			s.note(part.Named.Label + " was loaded again before this, and " + neverUnpacked)
		}
		if part.Doubts&events.BesideContainers != 0 {
			s.note(fmt.Sprintf("%s are listed beside the containers and added to their loads; they may be the total", part.Quantity))
		}
	}
}

func (s *shipment) takeReceipt(received *deliveries.Record) {
	s.receivedOn, s.to = received.Time, cmp.Or(s.to, received.RecordedBy.Label, received.Place.Label)
	if received.To.Node == "" && received.Place.Label != s.to {
		s.place = cmp.Or(s.place, received.Place.Label)
	}
	if quantity := received.Quantity(); quantity.IsKnown && !quantity.Equals(s.quantity) {
		s.received = quantity
		s.note(fmt.Sprintf("%s sent, but %s received", s.quantity, quantity))
	}
	if received.Lot != s.Lot {
		s.ownCode = cmp.Or(received.Lot.Code, received.Lot.Label)
	}
}

func (s *shipment) addNotes() {
	first := s.Records[0]
	isSure := func(part events.Part) bool { return part.Goods.Doubt == "" && part.Named.Doubt == "" }
	switch part := first.Parts[0]; {
	case !s.IsSure() && part.Doubts&events.NoContents != 0:
		s.isUncertain = true
		s.note(mayHoldIt + "it is not known what the container held then")
	case !s.IsSure():
		s.isUncertain = true
		s.note(mayHoldIt + "the records have the container empty then")
	case !slices.ContainsFunc(first.Parts, isSure):
		s.isUncertain = true
		s.note(cmp.Or(part.Goods.Doubt, part.Named.Doubt))
	case first.LeavesOutUnsure():
		s.note("the quantity leaves out containers that the records have empty then")
	}
	if !s.quantity.IsKnown {
		s.note(whyNoQuantity(first))
	}
	if s.to == "" {
		s.note("the receiver is not recorded")
	}
	if s.IsVoidedInVain {
		s.note("it was called off, but its receipt is recorded")
	} else if !s.Voided.IsNone() {
		s.note(s.Voided.String() + " was called off")
	}
	switch {
	case s.event.IsVague:
		s.note(s.event.Server + " does not show whether any came back")
	case !s.Returned.IsKnown:
		s.note("some came back, and it is not known how much")
	case !s.quantity.Plus(s.Returned).IsKnown && s.quantity.IsKnown:
		s.note(s.Returned.String() + " came back")
	}
	if slices.ContainsFunc(s.Records, (*deliveries.Record).IsReturn) {
		s.note("it is called a return, but did not go back to its sender")
	}
}

func whyNoQuantity(record *deliveries.Record) string {
	var known []string
	for _, part := range record.Parts {
		if part.Quantity.IsKnown && !part.Quantity.IsNone() {
			known = append(known, part.Quantity.String())
		}
	}
	switch {
	case record.IsWithheld:
		return "the quantity is withheld by " + record.Server
	case len(known) == len(record.Parts):
		return "it is in several units: " + someOf(known, len(known), ", ")
	default:
		return "the quantity is not recorded"
	}
}

// returned is in the unit of the line.
func (s shipment) returned() events.Quantity {
	if s.Returned.IsNone() && s.event.IsVague {
		return events.Quantity{}
	} else if s.Returned.IsNone() || !s.quantity.IsKnown {
		return s.Returned
	}
	return s.Returned.In(s.quantity.Unit)
}

func (s shipment) unit() string {
	if s.quantity.IsKnown {
		return s.quantity.Unit
	}
	return s.Returned.Unit
}
