package intime

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// judge applies the rule to one move.
type judge struct {
	*Keeper
	*Move
	from *event
	// waits is set once a timeline was missing.
	waits bool
	// Most of an event's children share a stay, and so their times.
	lastSpan timing.Span
	lastOf   *timeline
	lastHop  Hop
}

// Judge settles the hops of a prepared move. It reports false if that must wait for the answers to its Questions.
func (k *Keeper) Judge(m *Move) bool {
	j := judge{Keeper: k, Move: m, from: k.of(m.From)}
	if k.times[m.When].Standing == timing.Asked && !j.resolveDays() {
		return false
	}
	for i := range m.Hops {
		hop := &m.Hops[i]
		hop.Holds, hop.When, hop.Stay = !hop.isImplied, 0, nil
		switch {
		case k.err != nil:
		case hop.Predicate == k.sameAs || hop.Predicate == k.contains && hop.IsPrivate:
			hop.When = j.passedOn()
		case hop.IsPrivate:
		case hop.Predicate == k.contains:
			j.packing(hop)
		case hop.Predicate == k.madeFrom:
			j.making(hop)
		case hop.Predicate == k.inEvent && !m.Backward:
			j.history(hop)
		}
	}
	return !j.waits
}

func (j *judge) timeline(node refs.Ref, reach Reach) *timeline {
	t := j.timelineOf(node, reach)
	j.waits = j.waits || t == nil
	return t
}

// resolveDays turns the days that were asked about into the times of a start.
func (j *judge) resolveDays() bool {
	t, days := j.timeline(j.From, All), j.times[j.When].Held
	switch {
	case t == nil:
		return false
	case !t.IsContainer && !t.IsVessel || len(days) != 1:
		j.When = 0
	case !j.Backward && !slices.ContainsFunc(j.Hops, func(hop Hop) bool { return hop.Predicate == j.inEvent }):
		j.When = j.Number(timing.Times{Held: days})
	default:
		j.When = j.Number(t.Following(days[0]))
	}
	return true
}

// binding returns the times of the move's node, and false if it holds the goods for good.
func (j *judge) binding() (timing.Times, bool) {
	times := j.times[j.When]
	if j.When == 0 || times.Standing == timing.Binding {
		return times, j.When != 0
	}
	t := j.timeline(j.From, Homes)
	return times, t != nil && (t.IsContainer || t.IsVessel)
}

// passedOn returns the move's times for a thing to which no stay leads.
func (j *judge) passedOn() When {
	times := j.times[j.When]
	times.Standing = timing.Tentative
	return j.Number(times)
}

// packing is an edge of PARENT contains EVENT contains CHILD. The stay is judged on the way in to
// the event, so that no other trip's event is visited, and going down on the way out too.
func (j *judge) packing(hop *Hop) {
	to := j.of(hop.To)
	switch hop.When = j.When; {
	case j.from.isEvent() && j.Backward:
		hop.Holds = true
	case j.from.isEvent():
		j.byStay(hop, j.From, hop.To, (*timing.Timeline).Down, j.times[j.When])
	case !to.isEvent():
		hop.When = j.passedOn()
	case j.Backward:
		times, binds := j.binding()
		if !binds {
			times = timing.AllTimes
		}
		if !mayOverlap(to, times) {
			hop.Holds = false
		} else {
			j.byStay(hop, hop.To, j.From, (*timing.Timeline).Up, times)
		}
	case j.When != 0 || hop.isImplied:
		if t := j.timeline(j.From, All); t != nil {
			stays := t.Stays(j.digest(&t.account, hop.To))
			hop.Holds = len(stays) == 0 && !hop.isImplied || slices.ContainsFunc(stays, func(stay *timing.Stay) bool {
				return len(t.Down(stay, j.times[j.When]).Held) > 0
			})
		}
	}
}

// byStay passes some times between an event's child and its container. Without a stay to go by, they pass as they are.
func (j *judge) byStay(hop *Hop, packing, child refs.Ref, pass func(*timing.Timeline, *timing.Stay, timing.Times) timing.Times, times timing.Times) {
	var t *timeline
	var stay *timing.Stay
	if parents := j.of(packing).parents; len(parents) == 1 && parents[0] != 0 {
		if t = j.timeline(parents[0], All); t == nil {
			return
		}
		stay = t.Stay(j.digest(&t.account, packing), j.digest(&t.account, child))
	}
	if stay == nil {
		if times.Standing = timing.Tentative; hop.Holds {
			hop.When = j.Number(times)
		}
		return
	}
	if t != j.lastOf || stay.Span != j.lastSpan {
		passed := pass(t.Timeline, stay, times)
		if j.lastOf, j.lastSpan, j.lastHop = t, stay.Span, (Hop{Holds: len(passed.Held) > 0}); j.lastHop.Holds {
			j.lastHop.When = j.Number(passed)
		}
	}
	hop.Holds, hop.When, hop.Stay = j.lastHop.Holds, j.lastHop.When, stay
}

// making is an edge of OUTPUT madeFrom EVENT madeFrom INPUT. Between two lots it always holds.
func (j *judge) making(hop *Hop) {
	switch to := j.of(hop.To); {
	case j.from.isEvent() == to.isEvent():
	case j.from.isEvent() && j.Backward:
		if t := j.timeline(hop.To, All); t != nil && t.IsVessel {
			hop.When = j.Number(t.Filling(j.from.at))
		}
	case j.from.isEvent():
		if t := j.timeline(hop.To, Homes); t != nil && (t.IsVessel || t.IsContainer) {
			hop.When = j.Number(timing.Draw(j.from.at))
		}
	case j.Backward:
		if times, binds := j.binding(); binds {
			hop.Holds = times.MayHold(to.at)
		}
	default:
		hop.Holds = j.wasDrawn(to.at)
	}
}

// wasDrawn reports whether the move's node may have had, in its times, what went into it at some time.
func (j *judge) wasDrawn(filled timing.Span) bool {
	times, binds := j.binding()
	if !binds {
		return true
	}
	if t := j.timeline(j.From, Homes); t == nil || !t.IsVessel {
		return true
	}
	t := j.timeline(j.From, All)
	if t == nil {
		return true
	}
	filling := t.Filling(filled)
	return slices.ContainsFunc(filling.Held, times.Held.Meets) || slices.ContainsFunc(filling.Near, times.Near.Meets)
}

// history is an edge from a thing to an event that names it.
func (j *judge) history(hop *Hop) {
	if times, binds := j.binding(); binds && j.of(hop.To).isEvent() {
		e := j.of(hop.To)
		hop.Holds = times.Held.Meets(e.at) || times.Near.Meets(e.at) && (e.isDelivery || j.withholds(rdf.BizStep, rdf.Receiver))
	}
}
