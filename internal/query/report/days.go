package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

func (r Request) hasDays() bool { return r.From != "" || r.To != "" }

func (r Request) checkDays() error {
	for _, day := range []string{r.From, r.To} {
		if _, isDay := timing.SpanOf(day); !isDay && day != "" {
			return fmt.Errorf("from and to are days, such as 2026-11-20, not %.30q", day)
		}
	}
	if days := r.daysIn(0); days.From.Millis > days.Until.Millis {
		return fmt.Errorf("from, %s, is after to, %s", r.From, r.To)
	}
	return nil
}

func (r Request) daysInWords() string {
	switch {
	case r.To == "":
		return "from " + r.From + " on"
	case r.From == "":
		return "up to " + r.To
	default:
		return "from " + r.From + " to " + r.To
	}
}

// daysIn takes a day that names no zone to be in one, which is in seconds east of UTC.
func (r Request) daysIn(zone int32) timing.Span {
	read := func(day string) timing.Span {
		if len(day) == len(time.DateOnly) {
			day += time.Time{}.In(time.FixedZone("", int(zone))).Format("-07:00")
		}
		span, _ := timing.SpanOf(day)
		return span
	}
	return timing.Span{From: read(r.From).From, Until: read(r.To).Until}
}

// The zones farthest apart, in seconds east of UTC.
const (
	firstZone = 14 * 3600
	lastZone  = -12 * 3600
)

// chooseByDays puts in the place of each product its lots that have an event in the days, and binds the other starts to those.
func (a *asker) chooseByDays(ctx context.Context, p *plan, named []rdf.Term) (starts []rdf.Term) {
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/4)
	defer cancel()
	unsure := slices.DeleteFunc(slices.Clone(named), func(start rdf.Term) bool { return lotOf(start) != "" })
	byName := a.lotsByName(ctx, unsure)
	found := a.look(ctx, "{"+bothNames+"}*/{^trace:product}?/{trace:event/{epcis:eventTime}?|trace:lot+}?", slices.Concat(unsure, byName))
	lots, products := byName, map[rdf.Term]bool{}
	for _, lot := range byName {
		product, _ := productOf(lot)
		products[product] = true
	}
	for _, arc := range found.Out.Arcs {
		if found.Terms[arc.Predicate] == rdf.Product {
			lots, products[found.Terms[arc.To]] = append(lots, found.Terms[arc.From]), true
		}
	}
	names := chooseNames(found, found, named)
	for product := range products {
		products[names.of(product)] = true
	}
	starts = slices.DeleteFunc(slices.Clone(named), func(start rdf.Term) bool { return products[start] })
	if isNamed := setOf(named); len(starts) < len(named) {
		starts = append(starts, a.lotsInDays(p, found, slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lots))), func(lot rdf.Term) bool { return isNamed[lot] }))...)
	}
	for _, problem := range causesOf(found.problems) {
		if problem.Code != result.NotGranted || strings.Contains(problem.Subject, string(rdf.Product)) && slices.ContainsFunc(named, isProduct) {
			a.fallShort("a product's lots", problem)
		}
	}
	p.days, p.dated = p.daysIn(firstZone).Hull(p.daysIn(lastZone)), starts
	zones := map[int32]bool{}
	for _, start := range starts {
		for _, at := range timesOf(found, start) {
			zones[at.From.Zone] = true
		}
	}
	if sorted := slices.Sorted(maps.Keys(zones)); len(sorted) > 0 {
		p.days = p.daysIn(sorted[0]).Hull(p.daysIn(sorted[len(sorted)-1]))
	}
	return starts
}

// timesOf has Always for an event with no time.
func timesOf(found *facts, thing rdf.Term) (times []timing.Span) {
	for _, event := range found.Property(rdf.InEvent).OfTerm(thing) {
		own := timing.Always
		for i, a := range found.Property(rdf.EventTime).Of(event.To) {
			if at, _ := timing.SpanOfTerm(found.Terms[a.To]); i == 0 {
				own = at
			} else {
				own = own.Hull(at)
			}
		}
		times = append(times, own)
	}
	return times
}

// lotsInDays goes by each event's own zone. A lot has the events of its serials too, and one with no dated event is kept.
func (a *asker) lotsInDays(p *plan, found *facts, lots []rdf.Term) (chosen []rdf.Term) {
	isDated, isInDays := map[rdf.Term]bool{}, map[rdf.Term]bool{}
	finder := lotFinder{gathered: &gathered{links: found}}
	for _, member := range lots {
		for _, at := range timesOf(found, member) {
			for _, lot := range []rdf.Term{member, finder.lotNode(member)} {
				isDated[lot], isInDays[lot] = true, isInDays[lot] || at.Meets(p.daysIn(at.From.Zone))
			}
		}
	}
	undated := 0
	for _, lot := range lots {
		if !isDated[lot] {
			undated++
		}
		if isInDays[lot] || !isDated[lot] || isContainerByName(lot) {
			chosen = append(chosen, lot)
		}
	}
	a.warn(fmt.Sprintf("a product was named, so this is the %s of those of its %s that have an event %s: %s",
		p.Kind, countMembers(lots), p.daysInWords(), cmp.Or(countMembers(chosen), "none")))
	if undated > 0 {
		a.warn("no event is known of " + plaintext.Count(undated, "lot") + " of the product, which the days therefore do not rule out")
	}
	return chosen
}

// tellOfUnboundStarts keeps a reader from taking a lot's whole report for that of some days.
func (r *Report) tellOfUnboundStarts(a *asker, g *gathered) {
	var labels []string
	for _, v := range r.things[:r.starts] {
		if g.hasDays() && slices.Contains(a.named, v.node) && (g.AnyTime || lotOf(v.node) != "") {
			labels = append(labels, v.label)
		}
	}
	if len(labels) > 0 {
		a.warn("the days choose a product's lots, or what a vessel or container held, so they do not narrow " + someOf(labels, len(labels), "; "))
	}
}
