package roles

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// receive adds one delivery of a thing from a supplier. What a container carries on from there is shown as the way of its goods.
func (s *scope) receive(thing rdf.ID, m move) {
	s.addEvent(m.event)
	times := s.timesAt(thing, m.at)
	if c := s.container(thing); c != nil {
		times = timing.Spans{s.untilOpened(c, m.at)}
	}
	s.goTo(recallThing, thing, times, thing)
	for _, l := range m.within {
		carrier := s.add(l.trip.container.node, 0)
		if carrier == nil {
			break
		}
		carrier.widen(l.Span)
		s.addLoad(l, false)
		s.addClassesOnly(l.trip.container.node)
	}
}

// isOver reports whether an arrival of a container was that of an earlier load than the one which some times begin with.
// A trip lasts until the container is back, so it meets the times in which the supplier packs the next.
func (b *books) isOver(thing rdf.ID, arrival move, times timing.Spans) bool {
	c := b.container(thing)
	if c == nil || times.Meets(arrival.at) {
		return false
	}
	return !slices.ContainsFunc(c.tripsIn(timing.Spans{arrival.at}), func(t *trip) bool {
		return slices.ContainsFunc(times, func(span timing.Span) bool {
			isNext := func(m move) bool { return m.isFrom(arrival.partner) && t.Before(m.at) && span.Meets(m.at) }
			return span.Meets(t.Span) && !b.wasCleared(t, arrival.at, span) && !slices.ContainsFunc(b.moves(thing), isNext)
		})
	})
}

// untilOpened lasts from an arrival until anything is taken out.
func (b *books) untilOpened(c *container, arrival timing.Span) timing.Span {
	span := timing.Span{From: arrival.From, Until: arrival.Until}
	for _, t := range c.tripsIn(timing.Spans{arrival}) {
		span.Until = t.Until
		for _, e := range t.packings {
			if e.isDelete() && !e.at.Before(arrival) && e.at.Until.Millis < span.Until.Millis {
				span.Until = e.at.Until
			}
		}
	}
	return span
}

// recall adds the names that a thing has here and, under a chain, all that it went into and who received that.
func (s *scope) recall(v visit, m *member) {
	m.standing |= isRecalled
	m.widen(v.times...)
	for _, name := range s.closure(v.node, sameAs, aliasOf) {
		s.goTo(recallThing, name, v.times, v.node)
	}
	s.addClasses(v.node, recallClass)
	if s.showsChain {
		s.recallChain(v, m)
		return
	}
	for _, name := range s.namesOnReceipt(v.node) {
		s.goTo(recallThing, name, always, v.node)
	}
	for _, e := range s.eventsOf(v.node) {
		isReturn := e.isReturn && slices.ContainsFunc(e.trades, func(t trade) bool { return t.partner == s.caller })
		isUnpacking := e.isDelete() && slices.Contains(s.of(e.node, parent), v.node) && len(s.childrenOf(e)) == 0
		if (isReturn || isUnpacking) && v.times.Meets(e.at) {
			s.addEvent(e)
		}
	}
}

// namesOnReceipt are this firm's own for a supplier's lot.
func (b *books) namesOnReceipt(thing rdf.ID) []rdf.ID {
	return slices.DeleteFunc(slices.Clone(b.of(thing, usedIn)), func(own rdf.ID) bool { return !b.isSuppliersName(thing) || b.isEvent(own) || b.isA(own, rdf.LotCode) })
}

func (s *scope) recallChain(v visit, m *member) {
	if len(s.of(v.node, pointer)) > 0 {
		note(&m.beyond, result.PointerWithheld)
	}
	if s.lotsOfCode(v.node) != nil { // its events are those of all its lots
		return
	}
	s.recallUses(v, true)
	members := s.ofAll([]rdf.ID{v.node}, serialsOf, twinsOf)
	if s.isProduct(v.node) {
		members = append(members, s.of(v.node, lotsOf)...)
	}
	for _, member := range members {
		s.goTo(recallThing, member, always, v.node)
	}
}

// recallUses goes up from a thing. A link with no event is left out if it is a product's.
func (s *scope) recallUses(v visit, takesTables bool) {
	times := timing.Times{Held: v.times}
	for _, use := range s.ofAll([]rdf.ID{v.node}, usedIn, packedIn) {
		switch {
		case !s.isEvent(use) && takesTables:
			s.goTo(recallThing, use, always, v.node)
		case s.isEvent(use) && slices.Contains(s.of(v.node, usedIn), use) && times.MayHold(s.event(use).at):
			s.goTo(recallEvent, use, always, v.node)
		}
	}
	for _, l := range s.loadsOf(v.node) {
		if held := v.times.Within(s.spanOf(l)); len(held) > 0 && !s.isRivalsLoad(l) {
			s.addLoad(l, s.container(l.child) != nil)
			s.goTo(recallThing, l.trip.container.node, held, v.node)
			s.doubtLoad(l, held)
		}
	}
	keepsTime := s.keepsTime(v.node)
	for _, e := range s.eventsOf(v.node) {
		// Another supplier of the same lot is not on the way. A packing is only by its load, and a filling by what went in.
		isRivals := !e.isReturn && slices.ContainsFunc(e.trades, func(t trade) bool { return !t.isOut && t.partner != s.caller })
		isOfOthers := len(e.trades) == 0 && (len(s.childrenOf(e)) > 0 || keepsTime && len(s.of(e.node, madeFrom)) > 0)
		if !isRivals && !isOfOthers && times.MayHold(e.at) {
			s.addEvent(e)
		}
	}
	if v.kind == recallClass && len(s.moves(v.node)) > 0 {
		s.add(v.node, isRecalled).widen(timing.Always)
	}
}

// isRivalsLoad reports whether some goods lie in a container because another supplier sent them so.
func (s *scope) isRivalsLoad(l *load) bool {
	if s.caller == nil || s.container(l.child) != nil || l.event != nil && l.event.action == "ADD" {
		return false
	}
	carrier, during := l.trip.container.node, timing.Spans{l.Span}
	senders := s.claimants(carrier, during, false)
	for _, m := range s.arrivals(carrier, during) {
		senders = append(senders, m.partner)
	}
	// An OBSERVE may stand for this firm's own packing.
	sentIt := func(p *partner) bool {
		return l.event == nil || l.event.isDelete() || p != nil && p.lists(s.term(l.child))
	}
	return !slices.Contains(senders, s.caller) && slices.ContainsFunc(senders, sentIt)
}

// doubtLoad is for goods that may have stayed in a container for its next trip, or have been packed after it left.
func (s *scope) doubtLoad(l *load, held timing.Spans) {
	t := l.trip
	mayStay := l.isLeftOver && !t.Until.IsOpen() && held[len(held)-1].Until == t.Until && !s.isDoneWith(t) &&
		!s.wasCleared(t.container.tripsIn(timing.Spans{{From: t.Until, Until: timing.Never}})[1], beginning, timing.Span{From: timing.Never, Until: timing.Never})
	if mayStay || t.before != nil && t.before.departure != nil && s.isPackedLate(t.container, t.before.departure.at) {
		s.stopAt(l.child, true, result.LoadInDoubt)
	}
}

func (s *scope) recallThrough(v visit, m *member) {
	m.standing |= isEvent
	for _, output := range s.of(v.node, usedIn) {
		if s.isEvent(output) {
			s.goTo(recallEvent, output, always, v.from)
		} else if vessel := s.vessel(output); vessel != nil {
			filling := vessel.Filling(s.event(v.node).at)
			s.goTo(recallThing, output, timing.Union(slices.Concat(filling.Held, filling.Near)...), v.from)
		} else {
			s.goTo(recallThing, output, always, v.from)
		}
	}
}

// hasMoreBeyond reports whether a chain would show more of a thing that was received.
func (s *scope) hasMoreBeyond(thing rdf.ID) bool {
	times, own := s.members[thing].times, s.namesOnReceipt(thing)
	isUsed := func(node rdf.ID) bool {
		return slices.ContainsFunc(s.of(node, usedIn), func(use rdf.ID) bool {
			return !slices.Contains(own, use) && !s.isA(use, rdf.LotCode) && (s.isEvent(use) && times.Meets(s.event(use).at) || !s.isEvent(use) && !s.isProduct(node))
		}) || slices.ContainsFunc(s.moves(node), func(m move) bool { return m.isOut && times.Meets(m.at) && (!m.isReturn || m.partner != s.caller) }) ||
			slices.ContainsFunc(s.loadsOf(node), func(l *load) bool {
				return times.Meets(s.spanOf(l)) && s.members[l.trip.container.node] == nil && !s.isRivalsLoad(l)
			})
	}
	kin := slices.Concat([]rdf.ID{thing}, s.classesOf(thing), s.closure(thing, serialsOf))
	return slices.ContainsFunc(kin, isUsed) || len(s.of(thing, pointer)) > 0 || len(s.claimants(thing, times, true)) > 0 ||
		slices.ContainsFunc(s.of(thing, packedIn), func(whole rdf.ID) bool { return !s.isEvent(whole) })
}
