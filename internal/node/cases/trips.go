package cases

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"pets/internal/ingest/epcis"
	"pets/internal/query/report"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
	"pets/internal/walk/timing"
)

// A firm's own data lacks two things about containers: what came in those that it did not open, and when
// those that it sent were unpacked. For the time of a recall it is given both, as events that are never stored.

const madeUpEvents = "urn:pets:case:"

type eventMaker struct {
	teller  epcis.Teller
	triples []rdf.Triple
	err     error
}

func newEventMaker() *eventMaker {
	m := new(eventMaker)
	m.teller = epcis.NewTeller(func(t rdf.Triple) error {
		m.triples = append(m.triples, t)
		return nil
	})
	return m
}

func (m *eventMaker) add(action string, at timing.Moment, container rdf.Term, children ...epcis.Goods) {
	e := epcis.Event{ID: rdf.IRI(madeUpEvents + digestOf(action, at, container, children)), Action: action, Parent: container, Children: children}
	if !at.IsOpen() {
		e.Times = []rdf.Term{rdf.Typed(at.Time().Format(time.RFC3339Nano), rdf.XSDDateTime)}
	}
	m.err = cmp.Or(m.err, m.teller.Tell(e))
}

// triplesOf has each container seen with its load as it left the supplier, which adds nothing to what other records say of that.
func triplesOf(arrivals []Delivery) ([]rdf.Triple, error) {
	m := newEventMaker()
	for _, d := range arrivals {
		at, _ := timing.SpanOf(d.Time)
		for _, p := range d.Packings {
			if p.Container.IsIRI() && p.Child.IsIRI() {
				m.add("OBSERVE", at.From, p.Container, epcis.Goods{Thing: p.Child, IsInstance: p.IsPiece, Quantity: rdf.Amount(p.Quantity), Unit: p.Unit})
			}
		}
	}
	return m.triples, m.err
}

// departure is a container's leaving the firm, by itself or in another.
type departure struct {
	container rdf.Term
	at        timing.Moment
}

// mostRounds is far above what nesting needs.
const mostRounds = 8

// keepToTrips makes a recall again, with each container emptied once it has left. What left inside another
// is only known from a recall that has the outer one right, so that takes a round for each depth.
func (o *ownRecall) keepToTrips(ctx context.Context, starts []rdf.Term, made *report.Report) (*report.Report, error) {
	named := map[departure]bool{}
	for _, container := range made.Containers() {
		history, err := historyOf(ctx, o.Catalog(), container)
		if err != nil {
			return nil, err
		}
		for i, m := range history {
			if m.leaves(history[i+1:]) {
				named[departure{container, m.at.Until}] = true
			}
		}
	}
	var last map[departure]bool
	for range mostRounds {
		all := maps.Clone(named)
		for _, c := range made.Consignments() {
			if !c.IsOfOtherTrip && c.Sent != nil && slices.ContainsFunc(c.Packings, func(p report.Packing) bool { return named[departure{p.Container, c.At.Until}] }) {
				for _, p := range c.Packings {
					all[departure{p.Container, c.At.Until}] = true
				}
			}
		}
		if maps.Equal(all, last) {
			return made, nil
		}
		m := newEventMaker()
		for d := range all {
			d.at.Millis++
			m.add("DELETE", d.at, d.container)
		}
		if m.err != nil {
			return nil, m.err
		}
		var err error
		if made, err = o.recall(ctx, starts, m.triples); err != nil {
			return nil, err
		}
		last = all
	}
	o.gaps = append(o.gaps, "It could not be settled which trips of the containers held the goods.")
	return made, nil
}

// move is an event that names a container.
type move struct {
	at timing.Span
	events.Event
	receiver rdf.Term
}

// leaves reports whether a move takes a container away for good, given those that follow.
func (m move) leaves(later []move) bool {
	if !slices.Contains(gs1.SendingSteps, m.Step) {
		return false
	}
	for _, next := range later {
		isSameWay := next.receiver == m.receiver && (next.IsReceipt() && m.receiver != "" || next.Step != m.Step && slices.Contains(gs1.SendingSteps, next.Step))
		if next.IsVoid() || next.IsReturn() || isSameWay {
			return false
		} else if next.IsDelivery() || next.Action != "OBSERVE" || next.Step == "" {
			break
		}
	}
	return true
}

// historyOf lists the dated events of a container, in order.
func historyOf(ctx context.Context, data source.Catalog, container rdf.Term) (history []move, err error) {
	links, err := data.Match(ctx, rdf.Triple{S: container, P: rdf.InEvent}, 0)
	for _, link := range links {
		facts, err := data.Match(ctx, rdf.Triple{S: link.O}, 0)
		if err != nil {
			return nil, err
		}
		m := move{at: timing.Always}
		for _, t := range facts {
			switch t.P {
			case rdf.EventTime:
				m.at, _ = timing.SpanOfTerm(t.O)
			case rdf.BizStep:
				m.Step = strings.TrimPrefix(t.O.LocalName(), "BizStep-")
			case rdf.Disposition:
				m.Disposition = strings.TrimPrefix(t.O.LocalName(), "Disp-")
			case rdf.Action:
				m.Action = t.O.Value()
			case rdf.Receiver:
				m.receiver = max(m.receiver, t.O)
			}
		}
		if m.Node = link.O; m.at != timing.Always {
			history = append(history, m)
		}
	}
	slices.SortFunc(history, func(a, b move) int {
		return cmp.Or(cmp.Compare(a.at.From.Millis, b.at.From.Millis), cmp.Compare(a.Node, b.Node))
	})
	return history, err
}
