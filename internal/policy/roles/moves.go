package roles

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/timing"
)

// move is a delivery that a thing was part of.
type move struct {
	*event
	trade
	// within are the stays by which it was, from the innermost.
	within []*load
	// sending is set if only the supplier says so.
	sending *sending
}

func (m *move) containers() (nodes []rdf.ID) {
	for _, l := range m.within {
		nodes = append(nodes, l.trip.container.node)
	}
	return nodes
}

func (m *move) isTo(p *partner) bool {
	return p != nil && m.partner == p && m.isOut && p.Customer && !m.isReturn
}

func (m *move) isFrom(p *partner) bool {
	return p != nil && m.partner == p && !m.isOut && p.Supplier && !m.isReturn
}

// isTrade is true of a delivery that has a partner on its other side, in that partner's role.
func (m *move) isTrade() bool { return m.isTo(m.partner) || m.isFrom(m.partner) }

// isRecorded is false if it takes a supplier's word.
func (m *move) isRecorded() bool {
	return m.sending == nil && !slices.ContainsFunc(m.within, func(l *load) bool { return l.told != nil })
}

// moves returns those of a thing, but for the shipments that were called off.
func (b *books) moves(thing rdf.ID) []move {
	moves := b.allMoves(thing)
	if !slices.ContainsFunc(moves, func(m move) bool { return m.isVoid() }) {
		return moves
	}
	isOff := map[*event]bool{}
	for _, void := range moves {
		if !void.isVoid() || isOff[void.event] {
			continue
		}
		isOff[void.event] = true
		// Goods that the receiver has a record of may have gone all the same.
		if void.partner != nil && void.within == nil && !b.keepsTime(thing) && void.partner.lists(b.term(thing)) {
			continue
		}
		var last *event
		for _, m := range moves {
			if m.isOut && !m.isVoid() && !isOff[m.event] && m.isWith(void.trade) && !void.at.Before(m.at) && (last == nil || last.at.From.Millis < m.at.From.Millis) {
				last = m.event
			}
		}
		isOff[last] = true
	}
	return slices.DeleteFunc(slices.Clone(moves), func(m move) bool { return isOff[m.event] })
}

func (b *books) allMoves(thing rdf.ID) []move {
	moves, isKnown := b.moved[thing]
	if isKnown {
		return moves
	}
	b.moved[thing] = nil // wrong records can have a container within itself
	b.prepare([]rdf.ID{thing})
	if lots := b.lotsOfCode(thing); lots != nil {
		for _, lot := range lots {
			moves = append(moves, b.allMoves(lot)...)
		}
		b.moved[thing] = moves
		return moves
	}
	events := b.eventsOf(thing)
	if len(b.of(thing, sender))+len(b.of(thing, receiver)) > 0 && !b.isEvent(thing) {
		events = append(events, b.event(thing))
	}
	for _, e := range events {
		for _, t := range e.trades {
			moves = append(moves, move{event: e, trade: t})
		}
	}
	for _, s := range b.told.sendings[thing] {
		moves = append(moves, move{event: &event{node: thing, at: s.At}, trade: trade{partner: s.from}, sending: s})
	}
	for _, l := range b.loadsOf(thing) {
		for _, m := range b.allMoves(l.trip.container.node) {
			if l.Meets(m.at) && (m.isOut || l.cameBy(m.event)) {
				m.within = append([]*load{l}, m.within...)
				moves = append(moves, m)
			}
		}
	}
	b.meter.Keep(len(moves) * bytesPerMove)
	b.moved[thing] = moves
	return moves
}

const bytesPerMove = 128

// movesIn returns those of a container's trips, or of a vessel, in some times. Time does not bind other things.
func (b *books) movesIn(thing rdf.ID, times timing.Spans) []move {
	if c := b.container(thing); c != nil {
		var trips []timing.Span
		for _, t := range c.tripsIn(times) {
			trips = append(trips, t.Span)
		}
		times = timing.Union(trips...)
	} else if b.vessel(thing) == nil {
		return b.moves(thing)
	}
	return slices.DeleteFunc(slices.Clone(b.moves(thing)), func(m move) bool { return !times.Meets(m.at) })
}

// mayBeContainers spares a look at all the events of a pallet's cases. It leaves out a
// container that only a DELETE shows to be one, if it is named as goods are.
func (b *books) mayBeContainers(things []rdf.ID) []rdf.ID {
	b.read(things, setOf(contains))
	kept := slices.DeleteFunc(distinct(things), func(thing rdf.ID) bool {
		_, isGoods := gs1.Product(b.term(thing).Value())
		return isGoods && !gs1.IsCarrier(b.term(thing).Value()) && len(b.of(thing, contains))+len(b.told.byContainer[thing]) == 0
	})
	b.prepare(kept)
	return kept
}

// hasOrigin reports whether this firm's own records say how it came by a thing.
func (b *books) hasOrigin(thing rdf.ID) bool {
	return len(b.of(thing, madeFrom)) > 0 || b.isMadeHere(thing) ||
		slices.ContainsFunc(b.moves(thing), func(m move) bool { return !m.isOut && !m.isReturn && m.isRecorded() })
}

// arrivals returns the deliveries by which a thing came, or what a container held in some times.
func (b *books) arrivals(thing rdf.ID, times timing.Spans) []move {
	c := b.container(thing)
	return slices.DeleteFunc(slices.Clone(b.movesIn(thing, times)), func(m move) bool {
		if m.isOut || m.isReturn || c == nil {
			return m.isOut || m.isReturn || b.vessel(thing) != nil
		}
		return !slices.ContainsFunc(c.tripsIn(timing.Spans{m.at}), func(t *trip) bool {
			during := times.Within(t.Span)
			return len(during) > 0 && !during[len(during)-1].Before(m.at) && !b.wasCleared(t, m.at, during[0])
		})
	})
}

// departures returns the deliveries by which a thing left in some times.
func (b *books) departures(thing rdf.ID, times timing.Spans) []move {
	keepsTime := b.keepsTime(thing)
	return slices.DeleteFunc(slices.Clone(b.moves(thing)), func(m move) bool { return !m.isOut || m.isReturn || keepsTime && !times.Meets(m.at) })
}

// claimants are the customers, or the suppliers, that list a thing although the records have no such delivery.
func (b *books) claimants(thing rdf.ID, times timing.Spans, isOut bool) (claimants []*partner) {
	name, c := b.term(thing), b.container(thing)
	for _, p := range b.partners.all {
		if isOut && !p.Customer || !isOut && !p.Supplier || !p.lists(name) {
			continue
		}
		// The list of one that is both has what went the other way too.
		isWith := func(m move) bool {
			return m.partner == p && m.isRecorded() && (m.isOut == isOut || p.Customer && p.Supplier)
		}
		isClaimed := func(t *trip) bool {
			var last *event
			for _, m := range b.moves(thing) {
				if isWith(m) && t.Meets(m.at) && (last == nil || last.at.Before(m.at)) {
					last = m.event
				}
			}
			if last == nil {
				return b.claims(p, t, isOut)
			}
			return !isOut && b.claimsAgain(p, t, last.at)
		}
		if c == nil && !slices.ContainsFunc(b.moves(thing), isWith) || c != nil && slices.ContainsFunc(c.tripsIn(times), isClaimed) {
			claimants = append(claimants, p)
		}
	}
	return claimants
}
