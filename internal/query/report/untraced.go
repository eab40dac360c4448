package report

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// A log's row with no lot may hold any lot of its product that was there by then, and none that came later.

func (g *gathered) timeOf(event rdf.Term) timing.Span {
	times, at := g.about[g.times], timing.Always
	for _, a := range times.Property(rdf.EventTime).OfTerm(event) {
		if own, isTime := timing.SpanOfTerm(times.Terms[a.To]); isTime && at == timing.Always {
			at = own
		} else if isTime {
			at = at.Hull(own)
		}
	}
	return at
}

// cameAt is when a lot was made or received. One that has an earlier event, or no such, may always have been there.
func (t *tied) cameAt(lot id) timing.Moment {
	times, papers, node := t.about[t.times], t.about[t.papers], t.links.Terms[lot]
	first, came := timing.Never, timing.Never
	for _, a := range times.Property(rdf.InEvent).OfTerm(node) {
		event := times.Terms[a.To]
		from, step := t.timeOf(event).From, times.wordOf(event, rdf.BizStep, "BizStep-")
		isMade := step == "commissioning" && t.edgeOf(t.links.ID(event), lot) == ""
		isReceived := step == "receiving" && papers.wordOf(event, rdf.Disposition, "Disp-") != "returned" && !t.mayRefuse(times.Servers[a.Server], rdf.Disposition)
		if from.Millis < first.Millis {
			first = from
		}
		if (isMade || isReceived) && from.Millis < came.Millis {
			came = from
		}
	}
	if came == timing.Never || first.Millis < came.Millis {
		return timing.Ever
	}
	return came
}

// widen reports whether a lot makes more of its class's own records count.
func (t *tied) widen(class, lot id) bool {
	since, isSeen := t.since[class]
	came := timing.Ever
	if isSeen && since == came {
		return false
	}
	if t.Kind == Recall && !t.AnyTime && t.about[t.kinds].hasType(t.links.Terms[class], rdf.ProductClass) && t.hasAnyRecord(class) {
		came = t.cameAt(lot)
	}
	if isSeen && since.Millis <= came.Millis {
		return false
	}
	t.since[class] = came
	return true
}

func (t *tied) hasAnyRecord(class id) bool {
	return len(t.about[t.times].Property(rdf.InEvent).OfTerm(t.links.Terms[class])) > 0
}

// isTooEarly reports whether a class's event was over before the first affected lot came.
func (t *tied) isTooEarly(class id, event rdf.Term) bool {
	since, isKnown := t.since[class]
	return isKnown && since != timing.Ever && t.timeOf(event).Until.Millis < since.Millis
}

func (t *tied) inTime(class id, links []tie) []tie {
	return slices.DeleteFunc(links, func(to tie) bool { return !to.hidden && t.isTooEarly(class, t.links.Terms[to.node]) })
}
