package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// totals returns, by place, how much of each vertex the start takes over all
// the routes that go on from no vertex that stops them. It takes each link once:
// a vertex passes its total on when all the links into it are counted.
func (g graph) totals(stops func(*vertex) bool, doubts []result.Problem) []amount {
	onward := func(v *vertex) []link {
		if stops(v) {
			return nil
		} else if isLeftOut := func(l link) bool { return l.isUncounted || g.starts > 1 && l.to.place < g.starts }; slices.ContainsFunc(v.links, isLeftOut) {
			return slices.DeleteFunc(slices.Clone(v.links), isLeftOut)
		}
		return v.links
	}
	awaited := make([]int, len(g.vertices))
	reached := slices.Clone(g.vertices[:g.starts])
	for i := 0; i < len(reached); i++ {
		for _, l := range onward(reached[i]) {
			if awaited[l.to.place]++; awaited[l.to.place] == 1 && l.to.place >= g.starts {
				reached = append(reached, l.to)
			}
		}
	}

	totals := make([]amount, len(g.vertices))
	var ready []*vertex
	for _, start := range reached[:g.starts] {
		if awaited[start.place] == 0 {
			totals[start.place], ready = one, append(ready, start)
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		for _, l := range onward(ready[0]) {
			total := &totals[l.to.place]
			*total = total.plus(totals[ready[0].place].times(l.amount), l.to)
			if awaited[l.to.place]--; awaited[l.to.place] == 0 {
				ready = append(ready, l.to)
			}
		}
	}

	markCycles(reached, totals, func(v *vertex) bool { return awaited[v.place] > 0 }, stops)
	if len(doubts) > 0 {
		// What was not heard may hold more of any part, and not only of those below the cut.
		doubt := unknownFor(cutShort, "%s", headline(doubts[0]))
		for _, v := range reached[g.starts:] {
			totals[v.place] = doubt
		}
	}
	return totals
}

// markCycles gives the vertices that still await a link their reason. Going back
// from one through others that wait must come round, and so finds a cycle above it.
func markCycles(reached []*vertex, totals []amount, waits, stops func(*vertex) bool) {
	before := func(v *vertex) *vertex {
		return v.parents[slices.IndexFunc(v.parents, func(parent *vertex) bool { return waits(parent) && !stops(parent) })]
	}
	reasons := map[*vertex]*reason{}
	for _, v := range reached {
		if !waits(v) {
			continue
		}
		found := new(reason)
		for ; reasons[v] == nil; v = before(v) {
			reasons[v], totals[v.place] = found, amount{unknown: found}
		}
		if reasons[v] == found {
			*found = cycleAt(v, before)
		}
		*found = *reasons[v]
	}
}

// cycleAt tells a cycle of things from the ring that joins the events of one transformation.
func cycleAt(first *vertex, before func(*vertex) *vertex) reason {
	for v := before(first); ; v = before(v) {
		if !v.isEvent() {
			return reason{cycle, "through " + v.label}
		}
		if v == first {
			return reason{transformation, v.thing.label + " is an output"}
		}
	}
}

// sum is total × value, added up over the things.
type sum struct {
	value   decimal.Decimal
	unit    string
	counted int
	unknown []*vertex
	// assemblies have no value of their own, and count only by their inputs.
	assemblies int
	// secretive are servers whose private things are no rows, and so are not counted.
	secretive []string
}

func (g graph) addUp(from *gathered, values *follower) *sum {
	own := g.ownValues(values)
	stops := func(v *vertex) bool { return from.SumIncludesInputs && !v.isPassage && !own[v.place].isNone() }
	totals := g.totals(stops, g.doubtsAbove(stops, from.doubts))
	s := &sum{unit: commonestUnit(own)}
	for _, thing := range g.things {
		total, value := totals[thing.place], own[thing.place]
		var why string
		switch {
		case total.isNone():
			continue // it is within the values of others
		case value.isNone() && len(thing.links) > 0:
			s.assemblies++
		case value.isNone():
			why = "it has no " + from.Sum
		case value.unknown != nil:
			why = "its " + from.Sum + " is not one number"
		case events.UnitKey(value.unit) != events.UnitKey(s.unit):
			why = fmt.Sprintf("its %s is %s, and the sum is in %s", from.Sum, value, cmp.Or(s.unit, "plain numbers"))
		case total.unknown != nil:
			why = "its total is unknown"
		default:
			share := total.precise().Mul(value.number)
			thing.share, s.value, s.counted = new(exactly(share, "").number), s.value.Add(share), s.counted+1
		}
		if why != "" {
			thing.notes = append(thing.notes, "not in the sum: "+why)
		}
		if why != "" || thing.cut != "" && !stops(thing) {
			s.unknown = append(s.unknown, thing)
		}
		if !stops(thing) && !slices.Contains(s.secretive, thing.server) && from.keepsSecrets(thing.server) {
			s.secretive = append(s.secretive, thing.server)
		}
	}
	s.value = exactly(s.value, "").number
	return s
}

func (g *gathered) keepsSecrets(server string) bool {
	return slices.ContainsFunc(slices.Concat(g.links.warnings, g.about[g.sum].warnings), func(warning result.Warning) bool {
		return warning.Code == result.PrivateNodes && warning.Server == server
	})
}

func (g graph) ownValues(values *follower) []amount {
	own := make([]amount, len(g.things))
	var terms []rdf.Term
	for _, thing := range g.things {
		terms = terms[:0]
		for _, arrival := range values.from(values.ID(thing.node)) {
			terms = append(terms, values.Terms[arrival.node])
		}
		own[thing.place] = soleMeasure(terms)
	}
	return own
}

// doubtsAbove leaves out the refusals to go on from a thing whose value stands
// for all below it: a supplier may give its footprint and keep its recipe.
func (g graph) doubtsAbove(stops func(*vertex) bool, doubts []result.Problem) []result.Problem {
	if len(doubts) == 0 {
		return nil
	}
	covered, allCovered := map[rdf.Term]bool{}, map[string]bool{}
	for _, thing := range g.things {
		soFar, hasOthers := allCovered[thing.server]
		covered[thing.node], allCovered[thing.server] = stops(thing), stops(thing) && (soFar || !hasOthers)
	}
	return slices.DeleteFunc(slices.Clone(doubts), func(doubt result.Problem) bool {
		return covered[doubt.Node] && (isDenial(doubt) || doubt.Kind == result.ProblemTTL) || isOfAGrant(doubt) && allCovered[doubt.Server]
	})
}
