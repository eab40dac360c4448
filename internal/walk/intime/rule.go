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
}

// passage is what came of some times at a stay.
type passage struct {
	stay                timing.Span
	from, to            When
	isUp, isMade, holds bool
}

// Judge settles the hops of a prepared move. It reports false if that must wait for the answers to its Questions.
func (k *Keeper) Judge(m *Move) bool {
	j := judge{Keeper: k, Move: m, from: k.of(m.From)}
	if k.times[m.When].Standing == timing.Asked && !j.resolveDays() {
		return false
	}
	for i := range m.Hops {
		hop := &m.Hops[i]
		hop.Holds, hop.When, hop.Stay = !hop.IsImplied, 0, nil
		switch {
		case k.err != nil:
		case hop.Predicate == k.sameAs || hop.Predicate == k.contains && hop.IsPrivate:
			hop.When = j.tentative(m.When)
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

// bound returns the times of the move's node if they bind it, and else all.
func (j *judge) bound() When {
	if j.When == 0 || j.times[j.When].Standing == timing.Binding {
		return j.When
	}
	if t := j.timeline(j.From, Homes); t == nil || !t.IsContainer && !t.IsVessel {
		return 0
	}
	return j.When
}

// tentative returns some times for a thing to which no stay leads.
func (j *judge) tentative(when When) When {
	times := j.times[when]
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
		j.byStay(hop, j.From, hop.To, j.When)
	case !to.isEvent():
		hop.When = j.tentative(j.When)
	case j.Backward:
		if when := j.bound(); mayOverlap(to, &j.times[when]) {
			j.byStay(hop, hop.To, j.From, when)
		} else {
			hop.Holds = false
		}
	case j.When != 0 || hop.IsImplied:
		if t := j.timeline(j.From, All); t != nil {
			stays := t.Stays(j.digest(t, hop.To))
			hop.Holds = len(stays) == 0 && !hop.IsImplied || slices.ContainsFunc(stays, func(stay timing.Stay) bool {
				return len(t.Down(&stay, j.times[j.When]).Held) > 0
			})
		}
	}
}

// byStay passes some times between an event's child and its container. Without a stay to go by, they pass as they are.
func (j *judge) byStay(hop *Hop, packing, child refs.Ref, when When) {
	e := j.of(packing)
	if e.timeline == nil && len(e.parents) == 1 && e.parents[0] != 0 {
		if e.timeline = j.timeline(e.parents[0], All); e.timeline == nil {
			return
		}
		e.stays = e.timeline.Stays(j.digest(e.timeline, packing))
	}
	if len(e.stays) > 0 {
		hop.Stay = timing.StayOf(e.stays, func() timing.Digest { return j.digest(e.timeline, child) })
	}
	if hop.Stay == nil {
		if hop.Holds {
			hop.When = j.tentative(when)
		}
		return
	}
	if last := &e.last; last.stay != hop.Stay.Span || last.from != when || last.isUp != j.Backward || !last.isMade {
		pass := e.timeline.Down
		if j.Backward {
			pass = e.timeline.Up
		}
		*last = passage{stay: hop.Stay.Span, from: when, isUp: j.Backward, isMade: true}
		if passed := pass(hop.Stay, j.times[when]); len(passed.Held) > 0 {
			if j.isInScope { // which hides the other loads, so a container only seems empty
				passed.Near = nil
			}
			last.to, last.holds = j.Number(passed), true
		}
	}
	hop.Holds, hop.When = e.last.holds, e.last.to
}

// making is an edge of OUTPUT madeFrom EVENT madeFrom INPUT. Between two lots it always holds.
func (j *judge) making(hop *Hop) {
	switch to := j.of(hop.To); {
	case !j.from.isEvent() && !to.isEvent():
	case j.from.isEvent() && j.Backward && !j.Binds(j.madeFrom, j.terms.ID(hop.To), true):
	case j.from.isEvent() && j.Backward:
		if t := j.timeline(hop.To, All); t != nil && t.IsVessel {
			hop.When = j.Number(t.Filling(j.from.at))
		}
	case j.from.isEvent():
		if t := j.timeline(hop.To, Homes); t != nil && (t.IsVessel || t.IsContainer) {
			hop.When = j.Number(timing.Draw(j.from.at))
		}
	case j.Backward:
		hop.Holds = j.times[j.bound()].MayHold(to.at)
	default:
		hop.Holds = j.wasDrawn(to.at)
	}
}

// wasDrawn reports whether the move's node may have had, in its times, what went into it at some time.
func (j *judge) wasDrawn(filled timing.Span) bool {
	if j.bound() == 0 {
		return true
	}
	if t := j.timeline(j.From, Homes); t == nil || !t.IsVessel {
		return true
	}
	t := j.timeline(j.From, All)
	if t == nil {
		return true
	}
	filling, times := t.Filling(filled), j.times[j.When]
	return slices.ContainsFunc(filling.Held, times.Held.Meets) || slices.ContainsFunc(filling.Near, times.Near.Meets)
}

// history is an edge from a thing to an event that names it.
func (j *judge) history(hop *Hop) {
	if e := j.of(hop.To); e.isEvent() {
		times := &j.times[j.bound()]
		hop.Holds = times.Held.Meets(e.at) || times.Near.Meets(e.at) && (e.isDelivery || j.withholds(rdf.BizStep, rdf.Receiver))
	}
}
