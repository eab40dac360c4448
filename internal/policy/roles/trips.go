package roles

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// trip lasts from when a container comes to this firm until it comes again. No load outlasts it, although
// the DELETE is mostly at the firm that got it: a customer's answer must not turn on a rival's server.
type trip struct {
	timing.Span
	container *container
	before    *trip
	seen      *timing.Span // from its first sighting to its last, if it has any
	// arrival is the first, and departure the last. Either may be missing.
	arrival, departure *move
	packings           []*event // and unpackings
	told               []*toldLoad
	loads              []*load
}

// sighting is a move of a container, or an event that shows it to be here.
type sighting struct {
	at       timing.Span
	move     *move
	isDelete bool
}

// rank orders the sightings of one day as they mostly happen.
func (s sighting) rank() int {
	return slices.Index([]bool{s.move != nil && !s.move.isOut, s.isDelete, s.move == nil, true}, true)
}

func (b *books) sightingsOf(thing rdf.ID, packings []*event) (sightings []sighting) {
	moves := b.moves(thing)
	for i := range moves {
		sightings = append(sightings, sighting{at: moves[i].at, move: &moves[i]})
	}
	for _, e := range packings {
		sightings = append(sightings, sighting{at: e.at, isDelete: e.isDelete()})
	}
	for _, l := range b.loadsOf(thing) {
		if l.event != nil && (l.event.action == "ADD" || l.event.isDelete()) {
			sightings = append(sightings, sighting{at: l.event.at, isDelete: l.event.isDelete()})
		}
	}
	sightings = slices.DeleteFunc(sightings, func(s sighting) bool { return s.at == timing.Always })
	slices.SortStableFunc(sightings, func(a, b sighting) int {
		return cmp.Or(cmp.Compare(a.at.From.Millis, b.at.From.Millis), a.rank()-b.rank())
	})
	return sightings
}

func (b *books) tripsOf(c *container, packings []*event) []*trip {
	s := splitter{books: b, trips: []*trip{{Span: timing.Always, container: c}}}
	sightings := b.sightingsOf(c.node, packings)
	for i, seen := range sightings {
		s.take(seen, sightings[i+1:])
	}
	for _, t := range s.trips {
		for _, e := range packings {
			if e.at == timing.Always || t.Meets(timing.Span{From: e.at.From, Until: e.at.From}) {
				t.packings = append(t.packings, e)
			}
		}
		for _, l := range b.told.byContainer[c.node] {
			if t.Meets(timing.Span{From: l.sending.At.From, Until: l.sending.At.From}) {
				t.told = append(t.told, l)
			}
		}
	}
	return s.trips
}

// splitter parts the sightings of a container into trips.
type splitter struct {
	*books
	trips []*trip
	// packed is the first packing since the container last came, left or was unpacked.
	packed    *timing.Span
	isHandled bool // since it came
}

func (s *splitter) take(seen sighting, later []sighting) {
	now := s.trips[len(s.trips)-1]
	switch m := seen.move; {
	case m != nil && m.isOut:
		now.departure, s.packed, s.isHandled = m, nil, true
	case m != nil:
		s.arrive(now, m, later)
	default:
		if now.departure != nil && now.departure.at.Before(seen.at) {
			s.begin(seen.at.From)
		}
		if s.packed = cmp.Or(s.packed, &seen.at); seen.isDelete {
			s.packed, s.isHandled = nil, true
		}
	}
	if now = s.trips[len(s.trips)-1]; now.seen == nil {
		now.seen = new(seen.at)
	}
	*now.seen = now.seen.Hull(seen.at)
}

func (s *splitter) arrive(now *trip, m *move, later []sighting) {
	leavesThen := slices.ContainsFunc(later[:min(len(later), sightingsADay)], func(other sighting) bool { return other.rank() == 3 && other.at.Meets(m.at) })
	switch left, wasPacked := now.departure, s.packed != nil && s.packed.Before(m.at); {
	case left != nil && (s.haveOneReceiver(left.event, m.event) || m.isReturn && left.isWith(m.trade)):
		now.departure = nil // it has only gone to another site, or has come back as it went
	case left == nil && (now.arrival == nil && !s.isHandled || wasPacked && leavesThen || now.arrival != nil && !s.isHandled && now.arrival.isWith(m.trade)):
		now.arrival = cmp.Or(now.arrival, m)
	case wasPacked: // by the sender, whose events were loaded here too
		s.begin(s.packed.From).arrival = m
	default:
		s.begin(m.at.From).arrival = m
	}
	s.packed, s.isHandled = nil, false
}

// sightingsADay bounds the look ahead for a departure that may have come before an arrival.
const sightingsADay = 16

func (b *books) haveOneReceiver(sent, received *event) bool {
	return slices.ContainsFunc(b.of(sent.node, receiver), func(party rdf.ID) bool { return slices.Contains(b.of(received.node, receiver), party) })
}

func (s *splitter) begin(at timing.Moment) *trip {
	now := s.trips[len(s.trips)-1]
	if at.Millis > now.From.Millis {
		now.Until = timing.Moment{Millis: at.Millis - 1, Zone: at.Zone}
		s.trips = append(s.trips, &trip{Span: timing.Span{From: at, Until: timing.Never}, container: now.container, before: now})
	}
	s.isHandled = false
	return s.trips[len(s.trips)-1]
}

func (c *container) tripsIn(times timing.Spans) []*trip {
	return slices.DeleteFunc(slices.Clone(c.trips), func(t *trip) bool { return !times.Meets(t.Span) })
}

// wasCleared reports whether all was taken out between two times.
func (b *books) wasCleared(t *trip, after, before timing.Span) bool {
	return slices.ContainsFunc(t.packings, func(e *event) bool {
		return e.isDelete() && after.Before(e.at) && e.at.Before(before) && len(b.childrenOf(e)) == 0
	})
}

var beginning = timing.Span{From: timing.Ever, Until: timing.Ever}

// mayHoldEarlierLoad reports whether nothing but the end of a trip has taken an earlier load out of a container.
func (b *books) mayHoldEarlierLoad(t *trip, at timing.Span) bool {
	for ; t.before != nil && !b.wasCleared(t, beginning, at) && !b.isDoneWith(t.before); t, at = t.before, t.Span {
		if slices.ContainsFunc(t.before.loads, func(l *load) bool { return l.isLeftOver }) {
			return true
		}
	}
	return false
}

// contents returns all that a container holds at some time, however deep.
func (b *books) contents(thing rdf.ID, at timing.Span) (loads []*load) {
	isOpen := map[rdf.ID]bool{}
	for holders := []rdf.ID{thing}; len(holders) > 0; {
		var children []rdf.ID
		for _, holder := range holders {
			if c := b.container(holder); c != nil && !isOpen[holder] {
				isOpen[holder] = true
				for _, l := range c.loadsAt(at) {
					loads, children = append(loads, l), append(children, l.child)
				}
			}
		}
		holders = b.mayBeContainers(children)
	}
	return loads
}

func (c *container) loadsAt(at timing.Span) (loads []*load) {
	for _, t := range c.tripsIn(timing.Spans{at}) {
		for _, l := range t.loads {
			if l.Meets(at) {
				loads = append(loads, l)
			}
		}
	}
	return loads
}
