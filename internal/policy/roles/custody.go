package roles

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/timing"
)

// custody is what the books have worked out of where things were. It changes when a supplier tells of more.
type custody struct {
	containers map[rdf.ID]*container // nil for other things
	vessels    map[rdf.ID]*timing.Timeline
	moved      map[rdf.ID][]move
}

func (b *books) forgetCustody() {
	b.custody = custody{map[rdf.ID]*container{}, map[rdf.ID]*timing.Timeline{}, map[rdf.ID][]move{}}
}

// container has its trips in order. Between them they cover all time.
type container struct {
	node    rdf.ID
	trips   []*trip
	byChild map[rdf.ID][]*load
}

// load is the stay of a child on one trip, by one event's account.
type load struct {
	timing.Span
	child  rdf.ID
	trip   *trip
	event  *event // nil if a table or a supplier says so
	told   *sending
	levels timing.Levels
	// isLeftOver is set if only the end of the trip has ended it.
	isLeftOver bool
}

// cameBy reports whether a load may have been in its container at an arrival, as what is packed here on that day was not.
func (l *load) cameBy(arrival *event) bool {
	return l.event == nil || l.event == arrival || l.event.action != "ADD" || l.event.at == timing.Always || l.event.at.Before(arrival.at)
}

// container returns nil for a thing that nothing shows to be one.
func (b *books) container(thing rdf.ID) *container {
	c, isKnown := b.containers[thing]
	if isKnown {
		return c
	}
	b.prepare([]rdf.ID{thing})
	events, inTables := b.packingsOf(thing)
	if len(events)+len(b.told.byContainer[thing]) == 0 && !gs1.IsCarrier(b.term(thing).Value()) || b.vessel(thing) != nil {
		b.containers[thing] = nil
		return nil
	}
	c = &container{node: thing, byChild: map[rdf.ID][]*load{}}
	b.containers[thing] = c // wrong records can have it within itself
	trips := b.tripsOf(c, events)
	for _, t := range trips {
		b.fill(t, inTables)
		for _, l := range t.loads {
			c.byChild[l.child] = append(c.byChild[l.child], l)
		}
	}
	c.trips = trips
	return c
}

// packingsOf returns the events that pack or unpack a thing, and the children that it has with no event between.
func (b *books) packingsOf(thing rdf.ID) (events []*event, inTables []rdf.ID) {
	for _, node := range b.of(thing, contains) {
		if b.isEvent(node) {
			events = append(events, b.event(node))
		} else {
			inTables = append(inTables, node)
		}
	}
	for _, e := range b.eventsOf(thing) {
		if e.isDelete() && slices.Contains(b.of(e.node, parent), thing) {
			events = append(events, e)
		}
	}
	return events, inTables
}

// fill gives a trip its loads, by the rule of package timing.
func (b *books) fill(t *trip, inTables []rdf.ID) {
	const toldMark = 1 << 40 // above all IDs
	records := b.recordsOf(t.packings, func(node rdf.ID) timing.Digest { return timing.Digest(node) + 1 })
	for i, l := range t.told {
		record := timing.Record{Kind: timing.Seen, At: l.sending.At, Event: timing.Digest(toldMark + i), Child: timing.Digest(l.child) + 1}
		if b.term(l.child) == l.sending.Thing {
			record.Quantity = l.sending.Quantity
		}
		records = append(records, record)
	}
	line := timing.NewTimeline(records)
	add := func(l load, by timing.Digest) {
		if stay := timing.StayOf(line.Stays(by), func() timing.Digest { return timing.Digest(l.child) + 1 }); stay != nil && stay.Meets(t.Span) {
			if l.levels = stay.Levels; stay.From == timing.Ever && l.event != nil && t.arrival != nil && !l.event.at.Before(t.arrival.at) { // only its DELETE tells of it
				stay = &timing.Stay{Span: timing.Span{From: t.arrival.at.From, Until: stay.Until}}
			}
			l.Span, l.trip, l.isLeftOver = timing.Spans{stay.Span}.Within(t.Span)[0], t, stay.Until == timing.Never
			t.loads = append(t.loads, &l)
		}
	}
	for _, e := range t.packings {
		for _, c := range b.childrenOf(e) {
			add(load{child: c.node, event: e}, timing.Digest(e.node)+1)
		}
	}
	for i, l := range t.told {
		add(load{child: l.child, told: l.sending}, timing.Digest(toldMark+i))
	}
	for _, child := range inTables {
		t.loads = append(t.loads, &load{Span: t.Span, child: child, trip: t})
	}
}

func (b *books) recordsOf(packings []*event, digest func(rdf.ID) timing.Digest) (records []timing.Record) {
	for _, e := range packings {
		kind, children := cmp.Or(map[string]timing.RecordKind{"DELETE": timing.Unpacked, "OBSERVE": timing.Seen}[e.action], timing.Packed), b.childrenOf(e)
		if len(children) == 0 && e.isDelete() {
			records = append(records, timing.Record{Kind: timing.Cleared, At: e.at})
		}
		for _, c := range children {
			records = append(records, timing.Record{Kind: kind, At: e.at, Event: digest(e.node), Child: digest(c.node), Quantity: c.Quantity})
		}
	}
	return records
}

// loadsOf returns the stays of a thing in containers.
func (b *books) loadsOf(thing rdf.ID) (loads []*load) {
	b.prepare([]rdf.ID{thing})
	var holders []rdf.ID
	for _, e := range b.eventsOf(thing) {
		holders = append(holders, b.of(e.node, parent)...)
	}
	for _, node := range b.of(thing, packedIn) {
		if b.isEvent(node) {
			holders = append(holders, b.of(node, packedIn)...)
		} else {
			holders = append(holders, node)
		}
	}
	for _, l := range b.told.byChild[thing] {
		holders = append(holders, l.container)
	}
	for _, holder := range distinct(holders) {
		if holder == thing {
			continue
		} else if c := b.container(holder); c != nil {
			loads = append(loads, c.byChild[thing]...)
		}
	}
	return loads
}

// vessel returns nil for a thing that is none.
func (b *books) vessel(thing rdf.ID) *timing.Timeline {
	line, isKnown := b.vessels[thing]
	if isKnown {
		return line
	}
	isTransformed := func() bool { return slices.ContainsFunc(b.ofAll([]rdf.ID{thing}, madeFrom, usedIn), b.isEvent) }
	if b.isA(thing, rdf.Vessel) || gs1.IsPlaceOrAsset(b.term(thing).Value()) && isTransformed() {
		var records []timing.Record
		for _, value := range b.of(thing, emptied) {
			if at, isTime := timing.SpanOfTerm(b.term(value)); isTime {
				records = append(records, timing.Record{Kind: timing.Emptied, At: at})
			}
		}
		for _, filling := range b.of(thing, madeFrom) {
			records = append(records, timing.Record{Kind: timing.Filled, At: b.event(filling).at})
		}
		line = new(timing.NewTimeline(records))
	}
	b.vessels[thing] = line
	return line
}

// keepsTime is true of a container and a vessel.
func (b *books) keepsTime(thing rdf.ID) bool {
	return b.container(thing) != nil || b.vessel(thing) != nil
}

func distinct(nodes []rdf.ID) []rdf.ID { return slices.Compact(slices.Sorted(slices.Values(nodes))) }

// spanOf ends the stay of a container in another with the trip that it was then on itself. The outer one may never be seen again.
func (b *books) spanOf(l *load) timing.Span {
	c, at := b.container(l.child), l.Span
	if l.event != nil {
		at = l.event.at
	} else if l.told != nil {
		at = l.told.At
	}
	if c == nil || l.event == nil && l.told == nil {
		return l.Span
	}
	trips := c.tripsIn(timing.Spans{at})
	if len(trips) == 0 || !l.Meets(at) {
		return l.Span
	}
	return timing.Spans{l.Span}.Within(trips[0].Hull(trips[len(trips)-1].Span))[0]
}
