package roles

import (
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// deliver adds one delivery of a thing to the caller, with the containers that it went in.
func (s *scope) deliver(thing rdf.ID, m move) {
	s.addEvent(m.event)
	s.goTo(traceDelivered, thing, s.timesAt(thing, m.at), thing)
	for _, l := range m.within {
		carrier := s.add(l.trip.container.node, isDelivered)
		if carrier == nil {
			break
		}
		carrier.widen(timing.Span{From: m.at.From, Until: l.trip.Until})
		s.addLoad(l, s.way.Recalls)
		s.addClassesOnly(l.trip.container.node)
	}
}

func (s *scope) addClassesOnly(thing rdf.ID) {
	for _, class := range s.classesOf(thing) {
		if s.members[class] == nil {
			s.add(class, 0)
		}
	}
}

// timesAt returns all times for a thing that time does not bind.
func (b *books) timesAt(thing rdf.ID, at timing.Span) timing.Spans {
	if b.keepsTime(thing) {
		return timing.Spans{at}
	}
	return always
}

// trace adds what a thing held in some times, and under a chain what it was made of.
func (s *scope) trace(v visit, m *member) {
	m.standing |= isTraced
	if v.kind == traceDelivered {
		m.standing |= isDelivered
		s.addReturns(v.node)
	}
	for _, name := range s.otherNames(v.node) {
		if s.isA(name, rdf.LotCode) {
			s.add(name, m.standing&isDelivered)
		} else {
			s.goTo(v.kind, name, v.times, v.node)
		}
	}
	s.addClasses(v.node, traceClass)
	if c := s.container(v.node); c != nil {
		s.open(c, v, m)
	} else {
		m.widen(v.times...)
	}
	if !s.showsChain {
		return
	}
	if len(s.of(v.node, pointer)) > 0 {
		note(&m.behind, result.PointerWithheld)
	}
	s.traceInputs(v, true)
	for _, serial := range s.ofAll([]rdf.ID{v.node}, serialsOf, twinsOf) {
		s.goTo(traceThing, serial, always, v.node)
	}
	if !s.keepsTime(v.node) {
		s.addOrigins(v.node)
	}
}

// addReturns adds the events by which a delivery to the caller came back, or was called off although it may have gone.
func (s *scope) addReturns(thing rdf.ID) {
	if s.keepsTime(thing) {
		return
	}
	for _, m := range s.allMoves(thing) {
		if m.partner == s.caller && m.within == nil && (m.isReturn && !m.isOut || m.isVoid() && s.caller.lists(s.term(thing))) {
			s.addEvent(m.event)
		}
	}
}

// addOrigins adds how this firm came by some goods, and nothing of what became of their other parts.
func (s *scope) addOrigins(goods rdf.ID) {
	for _, e := range s.eventsOf(goods) {
		isArrival := !e.isReturn && slices.ContainsFunc(e.trades, func(t trade) bool { return !t.isOut })
		isOfProduce := len(e.trades) == 0 && (strings.Contains(e.step, "harvest") || e.step == "cooling")
		if isArrival || isOfProduce || s.isCommissioning(e) {
			s.addEvent(e)
		}
	}
}

func (s *scope) open(c *container, v visit, m *member) {
	m.standing |= isOpened
	for _, at := range v.times {
		for _, t := range c.tripsIn(timing.Spans{at}) {
			m.widen(timing.Span{From: timing.Spans{at}.Within(t.Span)[0].From, Until: t.Until})
			if s.mayHoldEarlierLoad(t, at) {
				note(&m.behind, result.LoadInDoubt)
			}
		}
		loads := c.loadsAt(at)
		children := make([]rdf.ID, len(loads))
		for i, l := range loads {
			children[i] = l.child
		}
		s.prepare(children)
		for _, l := range loads {
			s.addLoad(l, false)
			s.goTo(v.kind, l.child, s.timesAt(l.child, timing.Spans{at}.Within(l.Span)[0]), v.node)
		}
		if len(loads) == 0 && s.isPackedLate(c, at) {
			note(&m.behind, result.LoadInDoubt)
		}
	}
}

// isPackedLate reports whether a container that left empty, by the records, is next seen as it is packed. That may have been booked late.
func (b *books) isPackedLate(c *container, at timing.Span) bool {
	i := slices.IndexFunc(c.trips, func(t *trip) bool { return at.Before(t.Span) })
	if i < 1 {
		return false
	}
	left, next := c.trips[i-1], c.trips[i]
	if left.departure == nil || left.arrival != nil || len(left.loads) > 0 || next.arrival != nil || next.departure != nil || len(next.loads) == 0 {
		return false
	}
	isSuppliers := func(carrier rdf.ID) bool { return len(b.claimants(carrier, timing.Spans{at}, false)) > 0 }
	return !slices.ContainsFunc(append(left.departure.containers(), c.node), isSuppliers)
}

// traceInputs goes down from a thing. A link with no event is left out if it is a product's.
func (s *scope) traceInputs(v visit, takesTables bool) {
	vessel := s.vessel(v.node)
	for _, from := range s.of(v.node, madeFrom) {
		switch {
		case s.isEvent(from) && vessel != nil:
			if filling := vessel.Filling(s.event(from).at); slices.ContainsFunc(v.times, filling.MayHold) {
				s.members[v.node].widen(filling.Held...) // so that its clean-out is shown, which parts it from the next load
				s.goTo(traceEvent, from, always, v.node)
			}
		case s.isEvent(from):
			s.goTo(traceEvent, from, always, v.node)
		case takesTables:
			s.goTo(traceThing, from, always, v.node)
		}
	}
	if takesTables && s.container(v.node) == nil {
		for _, part := range slices.DeleteFunc(slices.Clone(s.of(v.node, contains)), s.isEvent) {
			s.goTo(traceThing, part, always, v.node)
		}
	}
}

func (s *scope) traceThrough(v visit, m *member) {
	m.standing |= isEvent
	for _, input := range s.of(v.node, madeFrom) {
		if s.isEvent(input) {
			s.goTo(traceEvent, input, always, v.from)
		} else {
			s.goTo(traceThing, input, s.timesAt(input, s.event(v.node).at), v.from)
		}
	}
}

// hasMoreBehind reports whether a chain would show more of a delivered thing.
func (s *scope) hasMoreBehind(thing rdf.ID) bool {
	if s.lotsOfCode(thing) != nil {
		return false
	}
	kin := slices.Concat([]rdf.ID{thing}, s.closure(thing, serialsOf), s.closure(thing, lotOf))
	return len(s.ofAll(kin, madeFrom, pointer)) > 0 || slices.ContainsFunc(s.ofAll(s.classesOf(thing), madeFrom), s.isEvent) ||
		s.container(thing) == nil && len(s.of(thing, contains)) > 0 || len(s.arrivals(thing, s.members[thing].times)) > 0 || len(s.claimants(thing, s.members[thing].times, false)) > 0
}
