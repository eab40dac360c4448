package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"pets/internal/query/report/events"
)

// history is what events say of a thing.
type history struct {
	first, last                dated
	places, senders, receivers []value
	// destinations are the receivers, each with its place.
	destinations []value
}

// dated is a day, or a time with its zone.
type dated struct {
	value
	at time.Time
}

func datedOf(text string) dated {
	v := value{text, asDate}
	if len(text) > len(time.DateOnly) {
		v.kind = asTime
	}
	at, _ := v.moment()
	return dated{v, at}
}

// day is in the zone in which the time was recorded.
func (d dated) day() string { return dayOf(d.text) }

func dayOf(recorded string) string { return recorded[:min(len(recorded), len(time.DateOnly))] }

func (h *history) stretchTo(d dated) {
	if h.first.text == "" || cmp.Or(d.at.Compare(h.first.at), strings.Compare(d.text, h.first.text)) < 0 {
		h.first = d
	}
	if h.last.text == "" || cmp.Or(d.at.Compare(h.last.at), strings.Compare(d.text, h.last.text)) > 0 {
		h.last = d
	}
}

// historyOf leaves out the parties of an event that was undone, or that undoes another.
func historyOf(thing *events.Thing, isUndone func(*events.Event) bool) (h history) {
	add := func(values []value, names []events.Name) []value {
		for _, name := range names {
			values = append(values, value{text: name.Label})
		}
		return values
	}
	for _, m := range thing.Mentions {
		if h.places = add(h.places, m.Places); m.Time != "" {
			for _, text := range slices.Compact([]string{m.Began, m.Time}) {
				h.stretchTo(datedOf(text))
			}
		}
		if isUndone(m.Event) {
			continue
		}
		h.senders, h.receivers = add(h.senders, m.Senders), add(h.receivers, m.Receivers)
		for _, receiver := range m.Receivers {
			if receiver == m.To {
				receiver.Label = atPlace(receiver.Label, m.ToPlace.Label)
			}
			h.destinations = append(h.destinations, value{text: receiver.Label})
		}
	}
	h.places, h.senders, h.receivers, h.destinations = sortedOnce(h.places), sortedOnce(h.senders), sortedOnce(h.receivers), sortedOnce(h.destinations)
	h.destinations = slices.DeleteFunc(slices.Clone(h.destinations), func(party value) bool {
		at, _ := slices.BinarySearchFunc(h.destinations, party.text+placeWord, func(v value, text string) int { return strings.Compare(v.text, text) })
		return at < len(h.destinations) && strings.HasPrefix(h.destinations[at].text, party.text+placeWord)
	})
	return h
}

const placeWord = " at "

func atPlace(party, place string) string {
	if place == "" || party == "" || strings.EqualFold(party, place) {
		return cmp.Or(party, place)
	}
	return party + placeWord + place
}
