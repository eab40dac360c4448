package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
)

// history is what events say of a thing.
type history struct {
	first, last                dated
	places, senders, receivers []value
}

type dated struct {
	value
	at time.Time
}

func (h *history) add(other *history) {
	if other.first.text != "" {
		h.stretchTo(other.first)
		h.stretchTo(other.last)
	}
	h.places = append(h.places, other.places...)
	h.senders = append(h.senders, other.senders...)
	h.receivers = append(h.receivers, other.receivers...)
}

func (h *history) stretchTo(d dated) {
	if h.first.text == "" || cmp.Or(d.at.Compare(h.first.at), strings.Compare(d.text, h.first.text)) < 0 {
		h.first = d
	}
	if h.last.text == "" || cmp.Or(d.at.Compare(h.last.at), strings.Compare(d.text, h.last.text)) > 0 {
		h.last = d
	}
}

// fillHistories reports whether any thing has an event.
func (g graph) fillHistories(from *gathered) (some bool) {
	times, senders, receivers := from.about[from.times], from.about[from.senders], from.about[from.receivers]
	known := map[rdf.Term]*history{}
	for _, f := range slices.Compact([]*facts{times, senders, receivers}) {
		events := f.Property(rdf.InEvent)
		for _, thing := range g.things {
			for _, a := range events.OfTerm(thing.node) {
				event := f.Terms[a.To]
				if known[event] == nil {
					known[event] = historyOf(event, times, senders, receivers)
				}
				thing.add(known[event])
			}
			if f == receivers { // a table names them with no event between
				thing.senders = append(thing.senders, senders.valuesOf(thing.node, rdf.Sender)...)
				thing.receivers = append(thing.receivers, f.valuesOf(thing.node, rdf.Receiver)...)
			}
			some = some || len(thing.senders)+len(thing.receivers) > 0
			thing.places, thing.senders, thing.receivers = sortedOnce(thing.places), sortedOnce(thing.senders), sortedOnce(thing.receivers)
		}
	}
	for _, event := range g.vertices[len(g.things):] {
		if steps := times.valuesOf(event.node, bizStep); len(steps) > 0 {
			event.label = strings.ReplaceAll(strings.TrimPrefix(steps[0].text, "BizStep-"), "_", " ")
		}
	}
	return some || len(known) > 0
}

func historyOf(event rdf.Term, times, senders, receivers *facts) *history {
	h := &history{
		places:  times.valuesOf(event, bizLocation),
		senders: senders.valuesOf(event, rdf.Sender), receivers: receivers.valuesOf(event, rdf.Receiver),
	}
	if len(h.places) == 0 {
		h.places = times.valuesOf(event, readPoint)
	}
	for _, v := range times.valuesOf(event, eventTime) {
		if at, isTime := v.moment(); isTime {
			v.kind = max(v.kind, asDate)
			if len(v.text) > len(time.DateOnly) {
				v.kind = asTime
			}
			h.stretchTo(dated{v, at})
		}
	}
	return h
}

func (f *facts) valuesOf(node, predicate rdf.Term) (values []value) {
	for _, a := range f.Property(predicate).OfTerm(node) {
		values = append(values, valueOf(f.Property(rdf.Label), a.To))
	}
	return sortedOnce(values)
}
