package fsma

import (
	"slices"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// The template knows only lots. So what is drawn from a vessel is written as each lot that may have been in it.

type vessel struct {
	fillings []*events.Event
	holds    []timing.Times // what each of those put in
}

// goods are an amount of a lot, perhaps by way of a vessel.
type goods struct {
	lot *events.Lot
	amount
	vessel string
}

func (b *builder) isVessel(node rdf.Term) bool {
	return b.is(node, rdf.Vessel) || b.reportsVessel[node]
}

func (b *builder) vesselAt(node rdf.Term) *vessel {
	if b.vessels[node] != nil {
		return b.vessels[node]
	}
	v, records := &vessel{fillings: b.eventsAlong(node, rdf.MadeFrom)}, []timing.Record{{Kind: timing.IsVessel, At: timing.Always}}
	for _, e := range v.fillings {
		records = append(records, timing.Record{Kind: timing.Filled, At: e.At})
	}
	for _, time := range b.objects(node, rdf.Emptied) {
		if at, isTime := timing.SpanOfTerm(time); isTime {
			records = append(records, timing.Record{Kind: timing.Emptied, At: at})
		}
	}
	timeline := timing.NewTimeline(records)
	for _, e := range v.fillings {
		v.holds = append(v.holds, timeline.Filling(e.At))
	}
	b.vessels[node] = v
	return v
}

// contents lists the lots that a vessel may have held at an event, also by way of other vessels.
func (b *builder) contents(node rdf.Term, draw *events.Event, isSeen map[*events.Event]bool) (lots []*events.Lot) {
	v := b.vesselAt(node)
	b.meter.Work(len(v.fillings))
	for i, filling := range v.fillings {
		if isSeen[filling] || !b.AnyTime && !v.holds[i].MayHold(draw.At) {
			continue
		}
		isSeen[filling] = true
		for _, input := range b.inputsOf(filling) {
			if b.isVessel(input.lot.Node) {
				lots = append(lots, b.contents(input.lot.Node, filling, isSeen)...)
			} else {
				lots = append(lots, input.lot)
			}
		}
	}
	return lots
}

// unmixed leaves alone a lot, and a vessel of which nothing is known.
func (b *builder) unmixed(lot *events.Lot, quantity amount, e *events.Event) (all []goods) {
	if b.isVessel(lot.Node) {
		isListed := map[*events.Lot]bool{}
		for _, held := range b.contents(lot.Node, e, map[*events.Event]bool{}) {
			if !isListed[held] {
				isListed[held], all = true, append(all, goods{held, quantity, lot.Label})
			}
		}
	}
	if len(all) == 0 {
		return []goods{{lot: lot, amount: quantity}}
	} else if len(all) > 1 {
		for i := range all {
			all[i].amount = amount{why: "it was mixed with other lots in " + lot.Label}
		}
	}
	return slices.Clip(all)
}

func (r row) noteVessel(g goods) {
	if g.vessel != "" {
		r.note("drawn from " + g.vessel + ", in which " + g.lot.Label + " may have been")
	}
}
