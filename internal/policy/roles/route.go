package roles

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// MayShare implements view.Trade.
func (t *dealings) MayShare(name rdf.Term) bool {
	switch {
	case !name.IsIRI():
		return false
	case t.scope != nil:
		node := t.reader.ID(name)
		return t.scope.isOnTheWay(node) && !t.scope.has(node, isEvent)
	case t.grant != nil && !t.grant.Holds(name):
		return false
	default:
		return t.lists == nil || t.lists.has(name) || slices.ContainsFunc(t.partners.all, func(p *partner) bool { return p.lists(name) }) ||
			len(t.told.sendings) > 0 && len(t.told.byChild[t.reader.ID(name)])+len(t.told.sendings[t.reader.ID(name)]) > 0
	}
}

// routing is the work of one call of Route.
type routing struct {
	*dealings
	handOvers []view.HandOver
	lines     []line
	// at, thing and times are those of the thing in hand.
	at    int
	thing rdf.ID
	times timing.Spans
}

// Route implements view.Trade.
func (t *dealings) Route(ctx context.Context, things []view.Thing, forRecords bool) []view.HandOver {
	t.begin(ctx)
	places, nodes := t.worthRouting(things, forRecords)
	t.prepare(nodes)
	if !forRecords && t.hasContainerSuppliers() {
		t.inquire(nodes, t.isWorthAsking)
	}
	r := routing{dealings: t}
	for i, node := range nodes {
		if r.at, r.thing, r.times = places[i], node, heldOf(things[places[i]]); !t.keepsTime(node) {
			r.times = always
		} else if t.scope != nil {
			r.times = within(r.times, t.scope.members[node].times)
		}
		switch {
		case len(r.times) == 0 || !t.meter.Work(1):
		case forRecords:
			r.routeRecords()
		case t.scope != nil:
			r.routeInScope(t.scope.members[node])
		default:
			r.routeOwn()
		}
	}
	t.confirm(r.lines)
	return r.handOvers
}

func within(times, bounds timing.Spans) (parts timing.Spans) {
	for _, bound := range bounds {
		parts = append(parts, times.Within(bound)...)
	}
	return parts
}

// worthRouting spares a look at the events of most nodes. A trace takes goods that no list has too, if some may have come unseen.
func (t *dealings) worthRouting(things []view.Thing, forRecords bool) (places []int, nodes []rdf.ID) {
	var others []int
	for at, thing := range things {
		if t.MayShare(thing.Node) {
			places, nodes = append(places, at), append(nodes, t.reader.ID(thing.Node))
		} else if thing.Node.IsIRI() && t.scope == nil && (t.grant == nil || t.grant.Holds(thing.Node)) {
			others = append(others, at)
		}
	}
	if forRecords || !t.way.Traces || !t.hasContainerSuppliers() {
		return places, nodes
	}
	unlisted := make([]rdf.ID, len(others))
	for i, at := range others {
		unlisted[i] = t.reader.ID(things[at].Node)
	}
	t.read(unlisted, setOf(inEvent, madeFrom))
	for i, node := range unlisted {
		if len(t.of(node, inEvent)) > 0 && len(t.of(node, madeFrom)) == 0 {
			places, nodes = append(places, others[i]), append(nodes, node)
		}
	}
	return places, nodes
}

// isWorthAsking leaves a supplier's word to the walk, if that goes to the supplier anyway.
func (t *dealings) isWorthAsking(p *partner, thing rdf.ID) bool {
	if t.scope != nil && (!t.scope.has(thing, isTraced) || p == t.scope.caller) {
		return false
	}
	return (t.scope == nil && t.way.Recalls && !t.keepsTime(thing) || t.way.Traces && !p.lists(t.term(thing))) && t.isRecorded(thing) && t.mayHaveComeUnseen(p, thing)
}

func (r *routing) handTo(p *partner) {
	h := view.HandOver{At: r.at, Partner: p.name}
	if r.handedTo[p] = true; r.scope != nil && r.keepsTime(r.thing) {
		h.Times = r.times
	}
	for _, other := range slices.Backward(r.handOvers) {
		if other.At != r.at {
			break
		} else if other.Partner == p.name {
			return
		}
	}
	r.handOvers = append(r.handOvers, h)
}

// routeOwn is for a caller with no role. A recall goes to suppliers too, who know what their goods were packed in.
func (r *routing) routeOwn() {
	isLookUp := !r.way.Traces && !r.way.Recalls
	if r.way.Recalls || isLookUp {
		r.goOn(true, r.way.Recalls)
	}
	r.goOn(false, r.way.Traces)
}

// goOn hands the thing to the customers that got it, or to the suppliers that it came from.
func (r *routing) goOn(isOut, isChecked bool) {
	moves := r.departures(r.thing, r.times)
	if !isOut {
		if r.lotsOfCode(r.thing) != nil || r.isOwnName(r.thing) {
			return
		}
		moves = r.arrivals(r.thing, r.times)
	}
	for _, m := range moves {
		switch {
		case r.scope != nil && isOut && m.sending == nil && r.isEvent(m.node) && r.scope.members[m.node] == nil && !r.isPrivate(m.node):
			// It is that of another lot with the same code.
		case r.scope != nil && (r.isPrivate(m.node) || slices.ContainsFunc(m.parties, r.isPrivate)):
			r.withhold(result.PrivateStretch)
		case m.isTrade():
			if r.handTo(m.partner); isChecked {
				r.check(m)
			}
			r.notePartner(m)
		case r.scope != nil:
			r.handToUnroled()
		}
	}
	for _, p := range r.claimants(r.thing, r.times, isOut) {
		r.handTo(p)
	}
}

// isOwnName is true of this firm's name for a lot that it has under its supplier's too.
func (b *books) isOwnName(thing rdf.ID) bool {
	return slices.ContainsFunc(b.of(thing, madeFrom), func(from rdf.ID) bool { return b.isA(from, rdf.SupplierLot) })
}

// handToUnroled is for a party that may be any partner which has no role.
func (r *routing) handToUnroled() {
	for _, name := range r.network.Names() {
		if p := (&partner{name: name, list: r.network.List(name)}); !r.HasRole(name) && p.lists(r.term(r.thing)) {
			r.handTo(p)
		}
	}
}

// notePartner lets the report tell a party that was asked from one that must be telephoned.
func (r *routing) notePartner(m move) {
	for _, party := range m.parties {
		if r.partnerOf(party) == m.partner && !r.named[party] {
			r.named[party] = true
			r.warnings = append(r.warnings, result.Warning{Code: result.IsPartner, Server: r.self, Subject: string(r.term(party))})
		}
	}
}

func (r *routing) routeInScope(m *member) {
	s, isLookUp := r.scope, !r.way.Traces && !r.way.Recalls
	if m.standing&isDelivered != 0 {
		r.handTo(s.caller)
	}
	for _, move := range r.movesIn(r.thing, r.times) {
		if move.partner == s.caller && move.isTrade() && s.members[move.node] != nil {
			r.notePartner(move)
		}
	}
	isTrace, isRecall := m.standing&isTraced != 0 && r.way.Traces, m.standing&isRecalled != 0 && r.way.Recalls
	if s.showsChain && (isTrace || isLookUp && m.standing&isTraced != 0) {
		r.goOn(false, isTrace)
	}
	if s.showsChain && (isRecall || isLookUp && m.standing&isRecalled != 0) {
		r.goOn(true, isRecall)
	}
	if isRecall && !s.showsChain && !r.hasWarned {
		r.hasWarned = true
		r.warnings = append(r.warnings, result.Warning{Code: result.OnlyReceipts, Server: r.self})
	}
	for way, stops := range [2][]result.Code{m.behind, m.beyond} {
		if ![2]bool{isTrace, isRecall}[way] {
			continue
		}
		for _, why := range stops {
			r.withhold(why)
		}
		if !s.showsChain && (way == 0 && s.hasMoreBehind(r.thing) || way == 1 && s.hasMoreBeyond(r.thing)) && r.withhold(result.ShowsOwn) {
			r.withheld[way] = append(r.withheld[way], r.thing)
		}
	}
}

// withhold reports whether that is news.
func (r *routing) withhold(why result.Code) bool {
	key := stop{r.thing, why}
	if r.stops[key] {
		return false
	}
	r.stops[key] = true
	r.problems = append(r.problems, result.Problem{Kind: result.ProblemDenied, Code: why, Server: r.self, Node: r.term(r.thing)})
	return true
}

type stop struct {
	thing rdf.ID
	why   result.Code
}

// routeRecords asks those that had a container on its trips. For a role, they are the caller and those on the far side.
func (r *routing) routeRecords() {
	c := r.container(r.thing)
	if c == nil {
		return
	}
	asksSuppliers, asksCustomers := true, true
	if s := r.scope; s != nil {
		r.handTo(s.caller)
		asksSuppliers, asksCustomers = s.has(r.thing, isTraced|isDelivered), s.has(r.thing, isRecalled) || s.caller.Supplier
	}
	asked := r.times
	var suppliers, customers []move
	for _, t := range c.tripsIn(asked) {
		during := asked.Within(t.Span)
		suppliers = append(suppliers, r.arrivals(r.thing, during)...)
		for _, m := range r.departures(r.thing, timing.Spans{t.Span}) {
			isOnTheWay := func(span timing.Span) bool {
				return !m.at.Before(span) && !r.wasCleared(t, timing.Span{From: span.From, Until: span.From}, m.at)
			}
			if r.scope == nil || slices.ContainsFunc(during, isOnTheWay) {
				customers, r.times = append(customers, m), timing.Union(append(slices.Clone(r.times), timing.Span{From: m.at.From, Until: t.Until})...)
			}
		}
	}
	if asksCustomers {
		r.handToAll(customers, r.claimants(r.thing, asked, true))
	}
	if r.times = asked; asksSuppliers {
		r.handToAll(suppliers, r.claimants(r.thing, asked, false))
	}
}

func (r *routing) handToAll(moves []move, claimants []*partner) {
	for _, m := range moves {
		if m.isTrade() {
			claimants = append(claimants, m.partner)
		}
	}
	for _, p := range claimants {
		r.handTo(p)
	}
}
