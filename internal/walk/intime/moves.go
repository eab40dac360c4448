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
	isImplied bool // by a DELETE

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

// Bearing is what may bind a node that holds the goods for good, on this server's edges.
type Bearing struct {
	k *Keeper
	// Deletes is set if the data has any, so that a node without edges may have implied ones.
	Deletes        bool
	times, vessels bool
}

// Bearing looks at the data as a whole, once.
func (k *Keeper) Bearing(ctx context.Context) Bearing {
	b := Bearing{k: k, times: k.hasTimes(ctx)}
	b.Deletes = b.times && k.hasDeletes(ctx)
	b.vessels = b.times && (!k.isAlone || k.declaresVessels(ctx))
	return b
}

// Binds reports false of an edge whose other end is sure to hold the goods for good too.
func (b Bearing) Binds(predicate, other rdf.ID) bool {
	return b.times && (predicate == b.k.contains || predicate == b.k.madeFrom && (b.vessels || isVesselByName(b.k.terms.Reader().Term(other))))
}

// Prepare reads what judging some moves will take, and adds the edges that DELETEs imply.
func (k *Keeper) Prepare(ctx context.Context, moves []Move) {
	var nodes []refs.Ref
	for i := range moves {
		nodes = refs.Append(nodes, moves[i].From)
	}
	k.readTimes(ctx, nodes)
	k.implyHops(ctx, moves)
	nodes = nodes[:0]
	for i := range moves {
		for _, hop := range moves[i].Hops {
			// An event's container and children are things.
			if !hop.IsPrivate && (hop.Predicate != k.contains || !k.of(moves[i].From).isEvent()) {
				nodes = refs.Append(nodes, hop.To)
			}
		}
	}
	k.readTimes(ctx, nodes)
	var packings, doubted []refs.Ref
	for i := range moves {
		m := &moves[i]
		times, fromEvent := k.times[m.When], k.of(m.From).isEvent()
		if m.Packs && fromEvent && !m.Backward {
			packings = refs.Append(packings, m.From)
		}
		for _, hop := range m.Hops {
			switch to := k.of(hop.To); {
			case hop.IsPrivate || fromEvent || !to.isEvent():
			case hop.Predicate == k.contains && m.Backward && (times.Standing != timing.Binding || mayOverlap(to, times)):
				packings = refs.Append(packings, hop.To)
			case hop.Predicate == k.inEvent && !times.Held.Meets(to.at) && (times.Standing == timing.Asked || times.Near.Meets(to.at)):
				doubted = refs.Append(doubted, hop.To)
			}
		}
	}
	k.readParents(ctx, packings)
	k.readParties(ctx, doubted)
}

// mayOverlap reports false if the stay that an event begins or ends is sure to miss some times.
func mayOverlap(e *event, times timing.Times) bool {
	if e.isDelete() {
		return times.Held.Meets(timing.Span{From: timing.Ever, Until: e.at.Until})
	}
	return times.Held.Meets(timing.Span{From: e.at.From, Until: timing.Never})
}

// implyHops links through each DELETE as through an ADD. Judging keeps that only for a child that no one added.
func (k *Keeper) implyHops(ctx context.Context, moves []Move) {
	if !k.hasDeletes(ctx) {
		return
	}
	var containers, children, deletes []refs.Ref
	for i := range moves {
		switch m := &moves[i]; {
		case !m.Packs:
		case k.of(m.From).isDelete():
			deletes = append(deletes, m.From)
		case k.of(m.From).isEvent():
		case m.Backward:
			children = refs.Append(children, m.From)
		default:
			containers = refs.Append(containers, m.From)
		}
	}
	k.readParents(ctx, deletes)
	k.readLists(ctx, deletes)
	down, up := byNode(k.deletesAt(ctx, distinct(containers))), byNode(k.deletesOf(ctx, distinct(children)))
	for i := range moves {
		m := &moves[i]
		var others []refs.Ref
		switch e := k.of(m.From); {
		case !m.Packs:
		case e.isDelete() && m.Backward:
			others = e.parents
		case e.isDelete():
			for _, c := range e.children {
				others = append(others, c.node)
			}
		case m.Backward:
			others = up[m.From]
		default:
			others = down[m.From]
		}
		for _, other := range others {
			if other != 0 {
				m.Hops = append(m.Hops, Hop{Predicate: k.contains, To: other, isImplied: true})
			}
		}
	}
}

func distinct(nodes []refs.Ref) []refs.Ref {
	return slices.Compact(slices.Sorted(slices.Values(nodes)))
}

func byNode(edges []edge) map[refs.Ref][]refs.Ref {
	others := map[refs.Ref][]refs.Ref{}
	for _, e := range edges {
		others[e.node] = append(others[e.node], e.other)
	}
	return others
}
