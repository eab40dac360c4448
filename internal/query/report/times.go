package report

import (
	"fmt"
	"slices"
	"sort"
	"time"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// The walk keeps to time, and when in doubt keeps the link. Here a row is told when it holds the goods, and of each such doubt.

const (
	shippedEmpty  = "shipped or received when the records have it empty, which counts for the loads just before and after"
	neverUnpacked = "no unpacking is recorded"
)

// spell gives a moment in its own zone, as a day if it is one's first or last.
func spell(m timing.Moment, isEnd bool) string {
	const clock = "15:04:05.000"
	switch at := m.Time(); {
	case m.IsOpen():
		return ""
	case at.Format(clock) == map[bool]string{false: "00:00:00.000", true: "23:59:59.999"}[isEnd]:
		return at.Format(time.DateOnly)
	default:
		return at.Format(time.RFC3339Nano)
	}
}

func (v *vertex) note(text string) {
	if !slices.Contains(v.notes, text) {
		v.notes = append(v.notes, text)
	}
}

// noteBehind notes something of the things that a vertex is, or leads to through passages.
func (v *vertex) noteBehind(text string, isDone map[*vertex]bool) {
	if isDone[v] {
		return
	}
	if isDone[v] = true; !v.isPassage {
		v.note(text)
		return
	}
	for _, l := range v.links {
		l.to.noteBehind(text, isDone)
	}
}

func (g graph) fillTimes(from *gathered) {
	if from.AnyTime {
		return
	}
	g.fillHeld()
	isLate, isIdle := map[*vertex]bool{}, map[*vertex]bool{}
	for _, v := range g.things {
		if v.goods.IsVessel {
			from.noteIdleDraws(v, isIdle)
		} else {
			from.noteEarlyOutputs(v, isLate)
		}
		if len(v.goods.Loads) > 0 {
			from.markReloads(v)
		}
	}
	g.noteReloads(from)
}

// fillHeld leaves a vertex no times if any way to it holds for good.
func (g graph) fillHeld() {
	isForGood := make([]bool, len(g.vertices))
	for _, v := range g.vertices {
		for _, l := range v.links {
			if l.held == nil || l.to.place < g.starts {
				isForGood[l.to.place] = true
			} else {
				l.to.held.Held, l.to.held.Near = append(l.to.held.Held, l.held.Held...), append(l.to.held.Near, l.held.Near...)
			}
		}
	}
	for _, v := range g.vertices {
		if v.held = v.held.With(timing.Times{}); isForGood[v.place] || v.held.IsAll() {
			v.held = timing.Times{}
		}
	}
}

// transformations lists those that lead to a thing in the report, and those that it leads to.
func (g *gathered) transformations(v *vertex) (before, after []*vertex) {
	for _, parent := range v.parents {
		if parent.isEvent() && g.along(parent, v) == rdf.MadeFrom {
			before = append(before, parent)
		}
	}
	for _, l := range v.links {
		if l.to.isEvent() && g.along(v, l.to) == rdf.MadeFrom {
			after = append(after, l.to)
		}
	}
	return before, after
}

// noteEarlyOutputs is for a link that only holds because a lot holds for good.
func (g *gathered) noteEarlyOutputs(v *vertex, isDone map[*vertex]bool) {
	before, after := g.transformations(v)
	var known []*events.Event
	for _, e := range before {
		known = append(known, e.event)
	}
	if v.level == 0 && g.Kind == Recall {
		known = originsOf(v.goods)
	} else if len(before) < len(v.parents) {
		return
	}
	if len(known) == 0 || len(after) == 0 {
		return
	}
	all := known[0].At
	for _, e := range known {
		all = all.Hull(e.At)
	}
	for _, e := range after {
		used, made := e.event.At, all
		if g.Kind == Trace {
			used, made = made, used
		}
		if used.Before(made) && !slices.ContainsFunc(e.parents, func(parent *vertex) bool {
			return g.Kind == Recall && !parent.isPassage && parent != v && parent.level <= v.level
		}) {
			e.noteBehind(fmt.Sprintf("an output is dated before its input: %s was used on %s and made on %s; if it is a silo, tank or line, declare it a trace:Vessel",
				v.label, dayOf(spell(used.Until, true)), dayOf(spell(made.From, false))), isDone)
		}
	}
}

// originsOf lists the events that made a thing, or in which a firm's log received it.
func originsOf(thing *events.Thing) (origins []*events.Event) {
	for _, m := range thing.Mentions {
		if m.Role == events.Output || m.Type == events.Object && m.Action == "ADD" {
			origins = append(origins, m.Event)
		}
	}
	return origins
}

// noteIdleDraws is for a link that only holds because something was drawn from a vessel that the records have empty.
func (g *gathered) noteIdleDraws(v *vertex, isDone map[*vertex]bool) {
	before, after := g.transformations(v)
	cleanOuts := g.cleanOutsOf(v)
	for _, e := range after {
		isIdle := len(v.held.Held) > 0 && !v.held.Held.Meets(e.event.At)
		if g.Kind == Trace {
			next := slices.IndexFunc(cleanOuts, e.event.At.Before)
			isIdle = len(before) > 0 && len(v.held.Held) > 0 && next >= 0 && !v.held.Held.Meets(timing.Span{From: e.event.At.From, Until: cleanOuts[next].Until})
		}
		if isIdle {
			e.noteBehind(v.label+" was drawn from after a clean-out and before its next filling, which counts for the load before", isDone)
		}
	}
}

func (g *gathered) cleanOutsOf(v *vertex) (cleanOuts []timing.Span) {
	if g.Kind == Recall {
		return nil
	}
	f := g.about[g.lists]
	for _, a := range f.Property(rdf.Emptied).OfTerm(v.node) {
		if at, isTime := timing.SpanOfTerm(f.Terms[a.To]); isTime {
			cleanOuts = append(cleanOuts, at)
		}
	}
	return timing.Union(cleanOuts...)
}

// markReloads finds the loads that were still in a container, by the records, when it was packed for another trip:
// after it was delivered or, with other goods, a day later.
func (g *gathered) markReloads(v *vertex) {
	isOwn, isOuter := map[*events.Event]bool{}, map[*events.Event]bool{}
	for _, load := range v.goods.Loads {
		isOwn[load.Event] = true
	}
	for _, l := range v.links {
		isOuter[l.to.event] = g.Kind == Recall
	}
	var loadings, others, trips []timing.Span
	for _, m := range v.goods.Mentions {
		switch {
		case m.Time == "":
		case m.Type == events.Aggregation && m.Action == "ADD" && !isOuter[m.Event] && (g.Kind == Recall || isOwn[m.Event]):
			if loadings = append(loadings, m.At); !isOwn[m.Event] {
				others = append(others, m.At)
			}
		case m.IsDelivery() && !m.IsVoid():
			trips = append(trips, m.At)
		}
	}
	loadings, others, trips = timing.Union(loadings...), timing.Union(others...), timing.Union(trips...)
	for i, load := range v.goods.Loads {
		if load.Event == nil || load.Time == "" || load.Action == "DELETE" {
			continue
		}
		dayLater := load.At
		dayLater.Until.Millis += (24 * time.Hour).Milliseconds()
		reloaded := firstAfter(others, dayLater)
		if trip := firstAfter(trips, load.At); trip != nil {
			if next := firstAfter(loadings, *trip); next != nil && (reloaded == nil || next.Before(*reloaded)) {
				reloaded = next
			}
		}
		if reloaded != nil && load.Times.Held.Meets(timing.Span{From: timing.Moment{Millis: reloaded.Until.Millis + 1}, Until: timing.Never}) {
			v.goods.Loads[i].Reloaded = reloaded
		}
	}
}

func firstAfter(spans []timing.Span, at timing.Span) *timing.Span {
	next := sort.Search(len(spans), func(i int) bool { return at.Before(spans[i]) })
	if next == len(spans) {
		return nil
	}
	return &spans[next]
}

func (g graph) noteReloads(from *gathered) {
	rows := map[*events.Thing]*vertex{}
	for _, v := range g.things {
		rows[v.goods] = v
	}
	isDone := map[*vertex]bool{}
	for _, v := range g.things {
		for _, load := range v.goods.Loads {
			if load.Reloaded == nil {
				continue
			}
			text := fmt.Sprintf("%s was loaded again on %s, and %s", v.label, dayOf(spell(load.Reloaded.From, false)), neverUnpacked)
			if from.Kind == Trace {
				rows[load.Child].noteBehind(text, isDone)
				continue
			}
			v.noteBehind(text, isDone)
			for _, l := range v.links {
				if l.to.isEvent() && !l.to.event.At.Before(*load.Reloaded) {
					l.to.noteBehind(text, isDone)
				}
			}
			break
		}
	}
}
