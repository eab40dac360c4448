// Package deliveries makes one line of all that several events, and firms, have recorded of
// one lot's move from one party to another. When in doubt, it keeps two lines.
package deliveries

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/query/report/events"
	"pets/internal/rdf/gs1"
)

// Delivery is one lot's move.
type Delivery struct {
	// Records have one for each step, and the most telling first.
	Records []*Record
	// Returned is how much came back, and Returns are the moves in which it did.
	Returned events.Quantity
	Returns  []*Delivery
	// IsReturn is set for a move back that is counted on the lines which it undoes, and is none itself.
	IsReturn bool
	// IsOnlyReturned is set for a line of which nothing is recorded but its return.
	IsOnlyReturned bool
	// Voided is how much was called off, and IsVoidedInVain says that it was received all the same.
	Voided         events.Quantity
	IsVoidedInVain bool

	From, To events.Name
}

// Record is what the events of one step say of a delivery.
type Record struct {
	// Event is the first of Events.
	*events.Event
	Events []*events.Event
	Lot    *events.Lot
	Parts  []events.Part
	// sure adds up the parts that are sure to have been there, of which there are sureParts, and unsure the others.
	sure, unsure events.Quantity
	sureParts    int
}

func newRecord(e *events.Event, lot *events.Lot, parts ...events.Part) *Record {
	r := &Record{Event: e, Lot: lot, sure: events.None, unsure: events.None}
	for _, part := range parts {
		r.take(part)
	}
	return r
}

func (r *Record) take(part events.Part) {
	if r.Parts = append(r.Parts, part); part.Doubts&(events.WhileEmpty|events.NoContents) != 0 {
		r.unsure = r.unsure.Plus(part.Quantity)
	} else {
		r.sure, r.sureParts = r.sure.Plus(part.Quantity), r.sureParts+1
	}
}

// Quantity leaves out the containers that the records have empty, unless there is nothing else.
func (r *Record) Quantity() events.Quantity {
	if r.sureParts > 0 {
		return r.sure
	}
	return r.unsure
}

// IsSure reports whether some of its goods are sure to have been there.
func (r *Record) IsSure() bool { return r.sureParts > 0 }

// LeavesOutUnsure reports whether Quantity does.
func (r *Record) LeavesOutUnsure() bool { return 0 < r.sureParts && r.sureParts < len(r.Parts) }

// Sent returns the sender's record, if there is one.
func (d *Delivery) Sent() *Record {
	if len(d.Records) == 0 || d.Records[0].IsReceipt() {
		return nil
	}
	return d.Records[0]
}

// Received returns the receiver's record, if there is one.
func (d *Delivery) Received() *Record { return d.record((*Record).IsReceipt) }

func (d *Delivery) record(fits func(*Record) bool) *Record {
	if at := slices.IndexFunc(d.Records, fits); at >= 0 {
		return d.Records[at]
	}
	return nil
}

// Quantity is the first that a record gives.
func (d *Delivery) Quantity() events.Quantity {
	for _, r := range d.Records {
		if quantity := r.Quantity(); quantity.IsKnown && !d.IsOnlyReturned {
			return quantity
		}
	}
	return events.Quantity{}
}

// IsSure reports whether some record is sure of some goods.
func (d *Delivery) IsSure() bool {
	return d.record((*Record).IsSure) != nil
}

// rank puts a delivery's steps in the order in which they are believed.
func rank(e *events.Event) int {
	if at := slices.Index(gs1.SendingSteps, e.Step); at >= 0 {
		return at
	} else if at := slices.Index(gs1.ReceivingSteps, e.Step); at >= 0 {
		return len(gs1.SendingSteps) + at
	}
	return otherStep
}

var otherStep = len(gs1.SendingSteps) + len(gs1.ReceivingSteps)

// Of returns the deliveries among some handlings, in order of time and without those that were called off.
func Of(meter *budget.Meter, handlings []*events.Handling) (all []*Delivery) {
	books := map[string]*book{}
	var inOrder []*book
	for _, h := range handlings {
		if !h.IsDelivery() || h.Role == events.Input {
			continue
		}
		b := books[string(h.Lot.Kin)]
		if b == nil {
			b = &book{meter: meter}
			books[string(h.Lot.Kin)], inOrder = b, append(inOrder, b)
		}
		b.handlings = append(b.handlings, h)
	}
	for _, b := range inOrder {
		b.pair()
		b.cancel()
		b.countReturns()
		all = append(all, b.deliveries...)
		*b = book{}
	}
	slices.SortStableFunc(all, func(a, b *Delivery) int {
		first, second := a.Records[0], b.Records[0]
		if order := cmp.Compare(first.At.From.Millis, second.At.From.Millis); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.To.Label, b.To.Label), cmp.Compare(first.Lot.Label, second.Lot.Label))
	})
	return all
}
