package intime

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// Move is a step from a node along some of its edges.
type Move struct {
	From     refs.Ref
	When     When
	Backward bool
	// Packs is set if the step is along trace:contains, which a DELETE may imply.
	Packs bool
	Hops  []Hop
}

// Hop is one edge of a move.
type Hop struct {
	Predicate rdf.ID
	To        refs.Ref
	IsPrivate bool // the edge, or the node that it leaves
	IsImplied bool // by a DELETE, or until the move is prepared, one of the Listings

	// Once the move is judged: whether the edge holds, when To then holds the goods, and the stay that says so.
	Holds bool
	When  When
	Stay  *timing.Stay
}

// Minds reports whether the times of a node can bear on a step, by the predicates that it takes.
func (k *Keeper) Minds(takes func(rdf.ID) bool, backward bool) bool {
	return takes(k.contains) || takes(k.madeFrom) || takes(k.sameAs) || !backward && takes(k.inEvent)
}

// Packs is the field of a Move.
func (k *Keeper) Packs(takes func(rdf.ID) bool) bool { return takes(k.contains) }

// IsPacking reports whether a hop is along trace:contains.
func (k *Keeper) IsPacking(hop Hop) bool { return hop.Predicate == k.contains }

// Listings returns the predicates by which a DELETE names a child. A step back that packs fetches them too.
func (k *Keeper) Listings() []rdf.ID {
	if k.withholds(unpackingSteps...) {
		return nil
	}
	return []rdf.ID{k.childEPCs, k.epcClass}
}

// Bearing is what may bind a node that holds the goods for good, on this server's edges.
type Bearing struct {
	// Deletes is set if the data has any, so that a node without edges may have implied ones.
	Deletes                             bool
	times, vessels, containers, byLists bool
}

// Bearing looks at the data as a whole, the first time.
func (k *Keeper) Bearing(ctx context.Context) Bearing {
	b := &k.bearing
	b.times, b.byLists = k.hasTimes(ctx), k.others.GoesByLists(ctx)
	b.Deletes, b.vessels = b.times && k.hasDeletes(ctx), b.times && k.declaresVessels(ctx)
	b.containers = b.times && k.hasAny(ctx, rdf.Triple{P: rdf.Contains})
	return *b
}

// Binds reports false of an edge whose other end is sure to hold the goods for good too.
func (k *Keeper) Binds(predicate, other rdf.ID, backward bool) bool {
	switch {
	case k.err != nil || !k.bearing.times:
		return k.err != nil
	case predicate == k.madeFrom:
		// An input may be a container too.
		return k.bearing.vessels || !backward && k.bearing.containers || isVesselByName(k.terms.Reader().Term(other)) || k.mayBeElsewhere(k.terms.OfID(other))
	default:
		return predicate == k.contains
	}
}

// Prepare reads what judging some moves will take, and adds the edges that DELETEs imply.
func (k *Keeper) Prepare(ctx context.Context, moves []Move) {
	k.implyUp(ctx, moves)
	k.readEnds(ctx, moves)
	k.implyDown(ctx, moves)
	var packings, doubted []refs.Ref
	for i := range moves {
		m := &moves[i]
		times, fromEvent := &k.times[m.When], k.of(m.From).isEvent()
		if m.Packs && fromEvent && !m.Backward {
			packings = refs.Append(packings, m.From)
		}
		for _, hop := range m.Hops {
			switch to := k.of(hop.To); {
			case hop.IsPrivate || fromEvent || !to.isEvent():
			case hop.Predicate == k.contains && m.Backward && to.read&parents == 0 && (times.Standing != timing.Binding || mayOverlap(to, times)):
				packings = refs.Append(packings, hop.To)
			case hop.Predicate == k.inEvent && !times.Held.Meets(to.at) && (times.Standing == timing.Asked || times.Near.Meets(to.at)):
				doubted = refs.Append(doubted, hop.To)
			}
		}
	}
	k.readParents(ctx, packings)
	k.readParties(ctx, doubted)
}

// readEnds finds the events among the ends of the hops. Links join events to things, so one end tells of the other.
func (k *Keeper) readEnds(ctx context.Context, moves []Move) {
	var nodes []refs.Ref
	for i := range moves {
		for _, hop := range moves[i].Hops {
			if !hop.IsPrivate && !k.isRead(hop.To) && !k.of(moves[i].From).isEvent() {
				nodes = refs.Append(nodes, hop.To)
			}
		}
	}
	k.readTimes(ctx, nodes)
	nodes = nodes[:0]
	for i := range moves {
		if m := &moves[i]; len(m.Hops) == 0 || slices.ContainsFunc(m.Hops, func(hop Hop) bool { return !k.of(hop.To).isEvent() }) {
			nodes = refs.Append(nodes, m.From)
		}
	}
	k.readTimes(ctx, nodes)
}

// mayOverlap reports false if the stay that an event begins or ends is sure to miss some times.
func mayOverlap(e *event, times *timing.Times) bool {
	if e.isDelete() {
		return !e.at.Before(times.Held[0])
	}
	return !times.Held[len(times.Held)-1].Before(e.at)
}
