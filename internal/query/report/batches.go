package report

import (
	"context"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// Events say what a whole batch used, and what was put in and taken out. Here those become amounts of a trace's links.

func amountOf(q events.Quantity) amount { return exactly(q.Number, q.Unit) }

// shareDigits are those of a share that does not end, such as a third.
const shareDigits = 40

// output is all that was made of a lot.
type output struct {
	events.Quantity
	lot string
}

// shareOf is the part that an amount is of all that was made of a lot.
func (a amount) shareOf(made output) amount {
	taken, all := events.Quantity{Number: a.precise(), Unit: a.unit}.InBaseUnit(), made.InBaseUnit()
	if taken.Unit != all.Unit {
		return unknownFor(unitsDiffer, "%s is made in %s and taken in %s", made.lot, unitName(made.Unit), unitName(a.unit))
	}
	share := taken.Number.DivRound(all.Number, shareDigits)
	if share.Mul(all.Number).Equal(taken.Number) {
		share = decimal.RequireFromString(share.String()) // without its zeros, so that it is not taken for inexact
	}
	return exactly(share, "")
}

// weighPackings counts what a container holds at the end of its times, and each child once.
func (g graph) weighPackings(from *gathered, reader *eventReader) {
	isCounted, remains, removed := map[[2]*vertex]bool{}, map[*vertex]bool{}, map[*vertex]string{}
	for _, p := range g.packings(from) {
		if p.event == nil || p.hidden {
			continue
		}
		load, at := reader.loadOf(p), timing.Span{From: timing.Never, Until: timing.Never}
		held := load.Times.Held
		own := p.container.held.Held // the event has only those of its container's times in which it holds
		if len(own) == 0 {
			own = p.event.held.Held
		}
		switch {
		case len(own) > 0 && !own.Meets(at):
			at = held[0].Hull(held[len(held)-1])
		case !held.Meets(at):
			p.isUncounted, removed[p.child] = true, max(removed[p.child], spell(held[len(held)-1].Until, true))
			continue
		}
		remains[p.child] = true
		switch quantity, hasLevels := load.QuantityAt(at), load.HasLevels(); {
		case isCounted[[2]*vertex{p.container, p.child}]:
			p.isUncounted = true
		case quantity.IsKnown && (hasLevels || load.IsPiece):
			p.amount, isCounted[[2]*vertex{p.container, p.child}] = amountOf(quantity), true
		case hasLevels, !quantity.IsKnown && len(reader.entries[[2]rdf.Term{p.event.node, p.child.node}]) > 1:
			p.amount = unknownFor(noQuantity, "of %s", between(p.container, p.child))
		}
	}
	for _, v := range g.things {
		if removed[v] != "" && !remains[v] {
			v.note("removed on " + dayOf(removed[v]))
		}
	}
}

// weighBatches gives a share of a transformation's one output that share of each input.
func (g graph) weighBatches(ctx context.Context, a *asker, reader *eventReader) {
	runs := g.outputsOfRuns(ctx, a)
	for _, v := range g.vertices {
		if v.isEvent() {
			reader.weighInputs(v)
		} else if !v.isPassage {
			weighTies(v)
			weighReceipts(v)
			reader.weighMakings(v, runs)
		}
	}
}

// weighInputs counts a serial as one, and leaves out what was taken out again.
func (r *eventReader) weighInputs(event *vertex) {
	for i, l := range event.links {
		if l.to.isPassage || l.hidden || r.along(event, l.to) != rdf.MadeFrom {
			continue
		}
		total, removed, inputs := events.None, "", 0
		for _, m := range r.mentionsIn(event.event, l.to) {
			if m.Role == events.Input && m.Removed == "" {
				total, inputs = total.Plus(m.Quantity), inputs+1
			}
			removed = max(removed, m.Removed)
		}
		switch {
		case inputs == 0 && removed != "":
			event.links[i].isUncounted = true
			l.to.note("removed on " + dayOf(removed))
		case l.to.goods.IsVessel && total.Equals(events.Piece): // it is not the vessel that is used
		case inputs > 0 && total.IsKnown:
			event.links[i].amount = amountOf(total)
		case inputs > 1:
			event.links[i].amount = unknownFor(noQuantity, "of %s", between(event, l.to))
		}
	}
}

// weighTies counts a serial as one of its lot, and a lot that is the start as each of its serials.
func weighTies(v *vertex) {
	if slices.ContainsFunc(v.links, func(l link) bool { return l.to.isPassage }) {
		return // its own records may tell of the same inputs
	}
	for i, l := range v.links {
		if l.to.isPassage || l.hidden || l.doubt != "" || v.goods.Lot == nil || l.to.goods.Lot != v.goods.Lot || v.goods.IsSerial == l.to.goods.IsSerial {
			continue
		}
		if v.goods.IsSerial || v.level == 0 {
			v.links[i].amount = one
		}
	}
}

// weighReceipts gives a start that is a supplier's lot under another name the amount that was received of that.
func weighReceipts(v *vertex) {
	for i, l := range v.links {
		if v.level > 0 || !l.amount.isSame {
			continue
		}
		total := events.None
		for _, m := range v.goods.Mentions {
			if m.IsReceipt() && !m.IsReturn() && m.RecordedBy.Node != "" {
				total = total.Plus(m.Quantity)
			}
		}
		if v.links[i].amount = amountOf(total); !total.IsKnown || total.IsNone() {
			v.links[i].amount = unknownFor(noQuantity, "of %s", between(v, l.to))
		}
	}
}

func isRun(v *vertex) bool {
	return strings.HasPrefix(v.node.Value(), rdf.NamespaceTransformation) && slices.ContainsFunc(v.parents, (*vertex).isEvent)
}

const outputSteps = "epcis:outputEPCList|epcis:outputQuantityList/{epcis:epcClass|epcis:quantity|epcis:uom}"

// outputsOfRuns looks for all the outputs of the events that share a transformationID. It returns nil if it may have missed one.
func (g graph) outputsOfRuns(ctx context.Context, a *asker) *facts {
	var runs []rdf.Term
	for _, v := range g.vertices[len(g.things):] {
		if isRun(v) {
			runs = append(runs, v.node)
		}
	}
	// A silent server must leave time to write the report.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/8)
	defer cancel()
	if found := a.look(ctx, "^trace:madeFrom/{"+outputSteps+"}?", runs); len(found.problems) == 0 {
		return found
	}
	return nil
}

// weighMakings gives the links from a thing to the events that made it the share that one of it is.
func (r *eventReader) weighMakings(v *vertex, runs *facts) {
	var makings []*link
	made, each := events.None, one
	for i, l := range v.links {
		if !l.to.isEvent() || l.hidden || r.along(v, l.to) != rdf.MadeFrom {
			continue
		}
		own, isSole := r.outputOf(r.about[r.lists], l.to.node, v, l.server)
		switch makings, made = append(makings, &v.links[i]), made.Plus(own); {
		case v.goods.IsVessel:
			each = unknownFor(mixed, "%s", v.label)
		case r.mayRefuse(l.server, rdf.OutputQuantityList, rdf.OutputEPCList):
			each = unknownFor(notGranted, "by server %s", r.refused.refuser(rdf.OutputQuantityList, rdf.OutputEPCList))
		case !isSole || !r.isSoleOutputOfRun(v, l.to, runs):
			each = unknownFor(transformation, "%s is an output", v.label)
		}
	}
	isPiece := len(makings) > 0 && slices.Contains(r.entries[[2]rdf.Term{makings[0].to.node, v.node}], events.Mention{Role: events.Output, Quantity: events.Piece, IsPiece: true})
	switch {
	case each.unknown != nil, v.level == 0, isPiece:
	case made.IsKnown && made.Number.IsPositive():
		each = amount{counted: true, made: &output{made, v.label}}
	default:
		each = unknownFor(noOutput, "%s", v.label)
	}
	isCounted := map[*vertex]bool{}
	for _, l := range makings {
		if l.amount = each; each.unknown == nil {
			countRunOnce(l.to, makings, isCounted)
		}
	}
}

// outputOf returns how much of a thing an event made, and whether it made nothing else.
func (r *eventReader) outputOf(f *facts, event rdf.Term, v *vertex, server string) (made events.Quantity, isSole bool) {
	pieces, entries := f.Property(rdf.OutputEPCList).OfTerm(event), f.Property(rdf.OutputQuantityList).OfTerm(event)
	isOther := func(a arc) bool { return r.names.of(f.Terms[a.To]) != v.node }
	made, isSole = events.None, len(pieces)+len(entries) > 0 && !slices.ContainsFunc(pieces, isOther) && len(f.Stretches[f.ID(event)]) == 0
	for _, entry := range slices.CompactFunc(slices.SortedFunc(slices.Values(entries), func(a, b arc) int { return int(a.To - b.To) }), func(a, b arc) bool { return a.To == b.To }) {
		classes := f.Property(rdf.EPCClass).Of(entry.To)
		made = made.Plus(r.quantityOf(f, entry.To, server))
		isSole = isSole && !slices.ContainsFunc(classes, isOther) && (len(classes) > 0 || len(entries)+len(pieces) == 1)
	}
	return made, isSole
}

func (r *eventReader) isSoleOutputOfRun(v, event *vertex, runs *facts) bool {
	for _, l := range event.links {
		if !isRun(l.to) {
			continue
		} else if runs == nil {
			return false
		}
		makers := runs.In.With(runs.ID(l.to.node), runs.ID(rdf.MadeFrom))
		if len(makers) == 0 || slices.ContainsFunc(makers, func(a arc) bool { _, isSole := r.outputOf(runs, runs.Terms[a.To], v, ""); return !isSole }) {
			return false
		}
	}
	return true
}

// countRunOnce passes a share on to each event of a transformationID, though several lead to it and it leads back to them.
func countRunOnce(event *vertex, makings []*link, isCounted map[*vertex]bool) {
	for i, l := range event.links {
		if !isRun(l.to) {
			continue
		}
		event.links[i].amount, event.links[i].isUncounted, isCounted[l.to] = one, isCounted[l.to], true
		for j, onward := range l.to.links {
			l.to.links[j].amount = one
			l.to.links[j].isUncounted = slices.ContainsFunc(makings, func(making *link) bool { return making.to == onward.to })
		}
	}
}
