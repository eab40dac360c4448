package roles

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// dealings is a view.Trade.
type dealings struct {
	config
	*books
	way     view.Way
	network view.TradePartners
	query   uuid.UUID
	// via and isInRing are of the question that is being answered.
	via      []string
	isInRing bool
	// scope and shown are set if the caller has a role.
	scope *scope
	shown *shown
	lists *lists

	asked                map[partnerThing]bool // for its word
	checked              map[partnerThing]bool
	stops                map[stop]bool
	handedTo             map[*partner]bool
	withheld             [2][]rdf.ID // in a trace, and in a recall
	summed               [2]int      // of those
	named                map[rdf.ID]bool
	problems             []result.Problem
	warnings             []result.Warning
	hasFailed, hasWarned bool
}

type partnerThing struct {
	*partner
	thing rdf.ID
}

func (c config) newTrade() view.Trade { return c.open() }

func (c config) open() *dealings {
	t := &dealings{
		config: c, books: newBooks(c.data, c.kept.partners.clone()),
		asked: map[partnerThing]bool{}, checked: map[partnerThing]bool{}, stops: map[stop]bool{}, named: map[rdf.ID]bool{}, handedTo: map[*partner]bool{},
	}
	if c.caller != "" {
		// One whose role was taken away a moment ago has no deliveries.
		caller := t.partners.named(c.caller)
		if caller == nil {
			caller = &partner{name: c.caller, Role: &access.Role{}}
		}
		t.isForPartner = true
		t.scope = newScope(t.books, caller, c.showsChain)
		t.shown = newShown(t.scope)
	}
	return t
}

// Scope implements view.Trade.
func (t *dealings) Scope() view.Scope {
	if t.shown == nil {
		return nil
	}
	return t.shown
}

// Meet implements view.Trade.
func (t *dealings) Meet(query uuid.UUID, network view.TradePartners, way view.Way) {
	if t.query, t.network, t.way = query, network, way; t.scope != nil {
		t.scope.way = way
	}
	for _, p := range t.partners.all {
		p.list = network.List(p.name)
	}
}

// HasRole implements view.Trade.
func (t *dealings) HasRole(partner string) bool { return t.partners.named(partner) != nil }

func (t *dealings) begin(ctx context.Context) {
	if t.books.open(ctx); t.lists == nil && t.err == nil {
		var err error
		if t.lists, err = t.kept.At(ctx, t.config.data, lag); err != nil {
			t.fail(errUnlisted)
		}
	}
}

var errUnreadable = errors.New("the records of its deliveries could not be read; the server's log has the cause")

// describe logs an error of the source, which may quote any name.
func (t *dealings) describe(err error) error {
	if t.ctx.Err() != nil {
		return errors.New(budget.Why(t.ctx))
	} else if errors.Is(err, errUnlisted) {
		return err
	}
	t.logger.Error("the data source failed", "error", err)
	return errUnreadable
}

// Findings implements view.Trade.
func (t *dealings) Findings() (problems []result.Problem, warnings []result.Warning) {
	if t.err != nil && !t.hasFailed && !errors.Is(t.ctx.Err(), context.Canceled) {
		t.hasFailed = true
		t.problems = append(t.problems, result.Problem{Kind: result.ProblemStore, Server: t.self, Detail: t.describe(t.err).Error()})
	}
	problems, warnings, t.problems, t.warnings = t.problems, t.warnings, nil, nil
	return problems, warnings
}

func heldOf(thing view.Thing) timing.Spans {
	if len(thing.Times.Held) == 0 {
		return always
	}
	return thing.Times.Held
}

// Admit implements view.Trade.
func (t *dealings) Admit(ctx context.Context, from string, things []view.Thing) (hasRegrown bool) {
	t.begin(ctx)
	var seeds []seed
	var nodes []rdf.ID
	for _, thing := range things {
		if thing.Node.IsIRI() {
			nodes = append(nodes, t.reader.ID(thing.Node))
			seeds = append(seeds, seed{thing: nodes[len(nodes)-1], times: heldOf(thing)})
		}
	}
	if t.scope == nil {
		if from == "" && t.hasContainerSuppliers() {
			t.prepare(nodes)
			t.inquire(nodes, t.mayHaveComeUnseen)
		}
		return false
	}
	t.scope.hasRegrown = false
	t.admit(t.partners.named(from), seeds, nodes)
	if caller := t.scope.caller; from == "" && !t.isNarrow && (t.way.Traces == t.way.Recalls || t.way.Traces != caller.Customer || caller.Customer == caller.Supplier ||
		slices.ContainsFunc(nodes, func(node rdf.ID) bool { return !t.scope.isOnTheWay(node) })) {
		t.admitAll()
	}
	return t.scope.hasRegrown
}

func (t *dealings) admit(from *partner, seeds []seed, nodes []rdf.ID) {
	s, caller := t.scope, t.scope.caller
	t.prepare(nodes)
	isLearnt := false
	if caller.Supplier {
		isLearnt = t.inquire(nodes, func(p *partner, thing rdf.ID) bool { return (p == caller || p == from) && t.needsWord(p, thing) })
	}
	isLearnt = caller.Customer && t.inquireForCustomer(nodes, from) || isLearnt
	for i := range seeds {
		// What a recall has reached at a customer may come back here as supplies.
		if seeds[i].with = caller; from != nil && from != caller && from.Supplier && caller.Supplier && s.showsChain && t.way.Recalls && t.handedTo[from] {
			seeds = append(seeds, seed{seeds[i].thing, seeds[i].times, from})
		}
	}
	if s.admit(seeds); isLearnt {
		s.regrow()
	}
	for s.showsChain && caller.Supplier && t.inquire(t.recalledContainers(), t.mayHaveComeUnseen) {
		s.regrow()
	}
}

// recalledContainers may lie in others, of which only the supplier that they came from knows.
func (t *dealings) recalledContainers() (containers []rdf.ID) {
	for node, m := range t.scope.members {
		if m.standing&isRecalled != 0 && t.container(node) != nil {
			containers = append(containers, node)
		}
	}
	return containers
}

func (t *dealings) admitAll() {
	var seeds []seed
	t.eachDeliveryOf(t.scope.caller, func(e *event) {
		for _, thing := range t.thingsOf(e) {
			seeds = append(seeds, seed{thing, timing.Spans{e.at}, t.scope.caller})
		}
	})
	t.scope.admit(seeds)
}

func (t *dealings) hasContainerSuppliers() bool {
	return slices.ContainsFunc(t.partners.all, func(p *partner) bool { return p.Supplier && p.lists(shipsContainers) })
}

// needsWord reports whether a supplier that has named a thing may know more of how it came than the records do.
func (t *dealings) needsWord(p *partner, thing rdf.ID) bool {
	isRecorded := slices.ContainsFunc(t.moves(thing), func(m move) bool { return m.isFrom(p) && m.isRecorded() })
	switch {
	case !p.lists(shipsContainers):
		return !isRecorded && t.isRecorded(thing) && !t.hasOrigin(thing)
	case t.container(thing) != nil:
		return !isRecorded || slices.Contains(t.claimants(thing, always, false), p)
	default:
		return !isRecorded || !gs1.IsSerial(t.term(thing).Value())
	}
}

// mayHaveComeUnseen reports whether a supplier is worth asking about a thing that it has not named.
func (t *dealings) mayHaveComeUnseen(p *partner, thing rdf.ID) bool {
	name := t.term(thing)
	switch {
	case !p.lists(shipsContainers):
		return false
	case t.container(thing) != nil:
		times := always
		if t.scope != nil && t.scope.members[thing] != nil {
			times = t.scope.members[thing].times
		}
		return slices.Contains(t.claimants(thing, times, false), p) || p.lists(passesOn) && t.mayBeInUnopened(p, thing, times)
	case p.lists(name):
		return t.needsWord(p, thing)
	case p.lists(passesOn) && slices.ContainsFunc(t.moves(thing), func(m move) bool { return m.isFrom(p) }):
		return true
	default: // it may have passed the supplier unopened too
		return !t.hasOrigin(thing) && !t.isProduct(thing) && !t.isEvent(thing) && t.vessel(thing) == nil && len(t.of(thing, serialsOf)) == 0 &&
			!slices.ContainsFunc(t.partners.all, func(other *partner) bool { return other.Supplier && other.lists(name) })
	}
}

// mayBeInUnopened reports whether a container may have come within one of a supplier's, which this firm has sent on unopened too.
func (t *dealings) mayBeInUnopened(p *partner, thing rdf.ID, times timing.Spans) bool {
	return t.lists != nil && slices.ContainsFunc(t.container(thing).tripsIn(times), func(trip *trip) bool {
		return trip.arrival == nil && (trip.seen == nil || t.lists.unopened[p.name].Meets(*trip.seen)) && len(t.lists.unopened[p.name]) > 0
	})
}
