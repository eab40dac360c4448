// Package events is what a report knows of the events of its things, as typed values.
// Deliveries, the balance and the sheets that authorities ask for are all made from these.
package events

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/timing"
)

// Name is a party, a place, a document or a container. Its label is its code, if it has no other.
type Name struct {
	Node  rdf.Term
	Label string
}

// Key is the same for the names that two firms give to one party, if they spell it alike.
func (n Name) Key() string { return strings.ToLower(n.Label) }

// ID is the same for a GLN as a party and as a place, since firms use them for each other.
func (n Name) ID() string {
	if gln, isPlace := strings.CutPrefix(string(n.Node), "<https://id.gs1.org/414/"); isPlace {
		return gln
	}
	return strings.TrimPrefix(string(n.Node), "<https://id.gs1.org/417/")
}

// Is reports whether two names are known, and of one party.
func (n Name) Is(other Name) bool {
	return n.Node != "" && (n.ID() == other.ID() || strings.EqualFold(n.Label, other.Label))
}

// Labels lists those of some names.
func Labels(names []Name) (labels []string) {
	for _, name := range names {
		labels = append(labels, name.Label)
	}
	return labels
}

// Event is what one event says, apart from its things.
type Event struct {
	Node   rdf.Term
	Server string
	// At is timing.Always if it has no time. Began and Time are its ends as they were recorded: days, or times with their zones.
	At          timing.Span
	Began, Time string
	// These are bare words, such as ObjectEvent and shipping.
	Type, Action, Step, Disposition string

	Places, Senders, Receivers, Documents []Name
	// These are the most telling of those.
	Place, From, To Name

	ToPlace, RecordedBy Name
	// ShippedIn is a container that is only shown.
	ShippedIn Name
	// IsWithheld is set if a grant keeps back its quantities, and IsVague if it does what kind of event it is, such as a return.
	IsWithheld, IsVague bool
}

// Some types of event.
const (
	Object         = "ObjectEvent"
	Aggregation    = "AggregationEvent"
	Transformation = "TransformationEvent"
)

// AddTime takes one of an event's times. With several, it lies anywhere between them.
func (e *Event) AddTime(at timing.Span, text string) {
	if e.Time == "" {
		e.At = at
	}
	if e.At = e.At.Hull(at); e.At.From == at.From {
		e.Began = text
	}
	if e.At.Until == at.Until {
		e.Time = text
	}
}

// Day is that of the event, in the zone in which it was recorded.
func (e *Event) Day() string { return e.Time[:min(len(e.Time), len("2006-01-02"))] }

// Compare orders events by time, with those that have none first.
func (e *Event) Compare(other *Event) int {
	if order := cmp.Compare(e.At.From.Millis, other.At.From.Millis); order != 0 {
		return order
	}
	return cmp.Compare(e.Node, other.Node)
}

// IsReceipt reports whether the receiver recorded the event.
func (e *Event) IsReceipt() bool { return slices.Contains(gs1.ReceivingSteps, e.Step) }

// IsVoid reports whether the event calls off a shipment.
func (e *Event) IsVoid() bool { return e.Step == gs1.VoidStep }

// IsReturn reports whether the event says that goods go back.
func (e *Event) IsReturn() bool { return e.Disposition == "returned" }

// IsDelivery reports whether the event moves goods from one party to another, or calls that off.
func (e *Event) IsDelivery() bool {
	return e.To.Node != "" || gs1.IsDeliveryStep(e.Step)
}
