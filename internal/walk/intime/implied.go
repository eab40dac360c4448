package intime

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

// A DELETE has no links. The walk is given them as if it were an ADD, and judging
// keeps them only for a child that no one is known to have added.

// implyUp turns each hop along the Listings into one to a DELETE, or drops it.
func (k *Keeper) implyUp(ctx context.Context, moves []Move) {
	if !k.bearing.Deletes {
		return
	}
	var entries, events []refs.Ref
	for i := range moves {
		for _, hop := range moves[i].Hops {
			switch {
			case !hop.IsImplied:
			case hop.Predicate == k.epcClass:
				entries = refs.Append(entries, hop.To)
			case !k.isRead(hop.To):
				events = refs.Append(events, hop.To)
			}
		}
	}
	listers := k.edges(ctx, entries, in, rdf.ChildQuantityList)
	k.readTimes(ctx, append(events, othersOf(listers)...))
	listerOf := byNode(listers)
	for i := range moves {
		m := &moves[i]
		kept := m.Hops[:0]
		for _, hop := range m.Hops {
			if hop.IsImplied && hop.Predicate == k.epcClass && len(listerOf[hop.To]) > 0 {
				hop.To = listerOf[hop.To][0] // an entry is a part of one event
			}
			if hop.IsImplied {
				hop.Predicate = k.contains
			}
			if !hop.IsImplied || k.of(hop.To).isDelete() {
				kept = append(kept, hop)
			}
		}
		m.Hops = kept
	}
}

// implyDown adds the hops from containers to their DELETEs, and those out of DELETEs.
func (k *Keeper) implyDown(ctx context.Context, moves []Move) {
	if !k.bearing.Deletes {
		return
	}
	var containers, deletes []refs.Ref
	for i := range moves {
		switch m := &moves[i]; {
		case m.Packs && k.of(m.From).isDelete():
			deletes = append(deletes, m.From)
		case m.Packs && !m.Backward && !k.of(m.From).isEvent():
			containers = refs.Append(containers, m.From)
		}
	}
	k.readParents(ctx, deletes)
	k.readLists(ctx, deletes)
	deletesAt := byNode(k.deletesAt(ctx, distinct(containers)))
	for i := range moves {
		m := &moves[i]
		var others []refs.Ref
		switch e := k.of(m.From); {
		case !m.Packs:
		case m.Backward && e.isDelete():
			others = e.parents
		case e.isDelete():
			for _, c := range e.children {
				others = append(others, c.node)
			}
		case !m.Backward:
			others = deletesAt[m.From]
		}
		for _, other := range others {
			if other != 0 {
				m.Hops = append(m.Hops, Hop{Predicate: k.contains, To: other, IsImplied: true})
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
