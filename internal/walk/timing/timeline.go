package timing

import (
	"cmp"
	"slices"
)

// Timeline is what the records of one container or vessel come to. The zero one is that of any other thing.
type Timeline struct {
	IsContainer, IsVessel bool

	stays               []Stay // by event, then by child
	occupied            Spans
	fillings, cleanOuts []Span // in order
}

// NewTimeline takes over the records of all servers, in any order and some twice.
func NewTimeline(records []Record) (t Timeline) {
	var clears []Span
	ofChildren := records[:0]
	for _, r := range records {
		switch r.Kind {
		case IsVessel:
			t.IsVessel = true
		case Filled:
			t.fillings = append(t.fillings, r.At)
		case Emptied:
			t.cleanOuts = append(t.cleanOuts, r.At)
		case Cleared:
			if t.IsContainer = true; r.At != Always {
				clears = append(clears, r.At)
			}
		case Packed, Seen, Unpacked:
			t.IsContainer, ofChildren = true, append(ofChildren, r)
		}
	}
	for _, spans := range [...][]Span{t.fillings, t.cleanOuts, clears} {
		slices.SortFunc(spans, Span.compare)
	}
	t.stays = staysOf(ofChildren, clears)
	spans := make([]Span, 0, len(t.stays))
	for i := range t.stays {
		if i == 0 || t.stays[i].Span != t.stays[i-1].Span {
			spans = append(spans, t.stays[i].Span)
		}
	}
	t.occupied = Union(spans...)
	return t
}

// Stays returns those that an event tells of.
func (t *Timeline) Stays(event Digest) []Stay {
	byEvent := func(s Stay, event Digest) int { return cmp.Compare(s.event, event) }
	first, _ := slices.BinarySearchFunc(t.stays, event, byEvent)
	count, _ := slices.BinarySearchFunc(t.stays[first:], event, func(s Stay, event Digest) int { return 2*byEvent(s, event) - 1 })
	return t.stays[first : first+count]
}

// StayOf picks a child's among those of one event. It returns nil if there is none.
func StayOf(stays []Stay, child func() Digest) *Stay {
	if len(stays) == 1 && stays[0].child == AnyChild {
		return &stays[0]
	}
	if at, found := slices.BinarySearchFunc(stays, child(), func(s Stay, child Digest) int { return cmp.Compare(s.child, child) }); found {
		return &stays[at]
	}
	return nil
}

// emptyAround returns when the container was empty just before the load that a stay is part of,
// and just after. Where the load has no such end, that span is Always.
func (t *Timeline) emptyAround(stay *Stay) (before, after Span) {
	rest := t.occupied.from(stay.Span)
	at, load := len(t.occupied)-len(rest), rest[0]
	if before = Always; load.From != Ever {
		if before.Until = load.From; at > 0 {
			before.From = t.occupied[at-1].Until
		}
	}
	if after = Always; load.Until != Never {
		if after.From = load.Until; len(rest) > 1 {
			after.Until = rest[1].From
		}
	}
	return before, after
}

// Up returns when the container holds what its child does at some times. It holds nothing if Held is empty.
func (t *Timeline) Up(stay *Stay, child Times) Times {
	held := child.Held.Within(stay.Span)
	if len(held) == 0 {
		return Times{}
	}
	before, after := t.emptyAround(stay)
	return Times{Held: held, Near: Union(slices.DeleteFunc([]Span{before, after}, func(span Span) bool { return span == Always })...)}
}

// Down returns when a child is in the container, at some of its times.
func (t *Timeline) Down(stay *Stay, container Times) Times {
	if _, after := t.emptyAround(stay); after != Always && container.Near.Meets(after) {
		return Times{Held: Spans{stay.Span}, Standing: Tentative} // it was drawn from when the records have it empty
	}
	return Times{Held: container.Held.Within(stay.Span), Standing: Tentative}
}

// Filling returns when a vessel holds what went in at some time.
func (t *Timeline) Filling(at Span) Times {
	cleanOut := slices.IndexFunc(t.cleanOuts, at.Before)
	if cleanOut < 0 {
		return Times{Held: Spans{{at.From, Never}}}
	}
	emptied := t.cleanOuts[cleanOut]
	idle := Span{emptied.Until, Never}
	for _, filling := range t.fillings {
		if emptied.Before(filling) { // one of the same day may have come before
			idle.Until = filling.Until
			break
		}
	}
	return Times{Held: Spans{{at.From, emptied.Until}}, Near: Spans{idle}}
}

// Following returns when a container or vessel has what it held in some days: a load
// for all its stay, and a vessel's contents from then until it is emptied.
func (t *Timeline) Following(days Span) Times {
	times := Times{Held: Spans{days}}
	if t.IsVessel {
		times = t.Filling(days)
	}
	for i := range t.stays {
		if stay := &t.stays[i]; stay.Meets(days) {
			load := t.Up(stay, AllTimes)
			times.Held, times.Near = append(times.Held, load.Held...), append(times.Near, load.Near...)
		}
	}
	return Times{Held: Union(times.Held...), Near: Union(times.Near...)}
}

// Draw returns the times of a vessel from which something was drawn at some time.
func Draw(at Span) Times { return Times{Held: Spans{at}, Near: Spans{at}} }

// MayHold reports whether what is drawn or shipped at some time may have the goods.
func (t Times) MayHold(at Span) bool { return t.Held.Meets(at) || t.Near.Meets(at) }
