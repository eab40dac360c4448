package fetched

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
)

// Rename gives the edges of some nodes of a finished graph to others. Either name then has the
// ID of the other. An edge that two names had stays once, and only if it is to be kept.
func (g *Graph) Rename(names map[rdf.Term]rdf.Term, keep func(rdf.Triple) bool) {
	moved := map[ID]ID{}
	for from, to := range names {
		if id := g.ID(from); id != 0 {
			moved[id] = g.Add(to)
			g.setID(from, moved[id])
		}
	}
	move := func(a Arc) Arc {
		a.From, a.To = cmp.Or(moved[a.From], a.From), cmp.Or(moved[a.To], a.To)
		return a
	}
	for _, a := range g.Out.Arcs {
		if a = move(a); keep(g.EdgeOf(a).Triple) {
			g.arcs = append(g.arcs, a)
		}
	}
	order := func(a, b Arc) int { return int(cmp.Or(a.From-b.From, a.Predicate-b.Predicate, a.To-b.To)) }
	slices.SortFunc(g.arcs, func(a, b Arc) int { return cmp.Or(order(a, b), cmp.Compare(g.Servers[a.Server], g.Servers[b.Server])) })
	g.arcs = slices.CompactFunc(g.arcs, func(a, b Arc) bool { return order(a, b) == 0 })
	stretches := make(map[ID][]Stretch, len(g.Stretches))
	for _, list := range g.Stretches {
		for _, s := range list {
			s.Arc = move(s.Arc)
			stretches[s.From] = append(stretches[s.From], s)
		}
	}
	g.Stretches = stretches
	g.Finish()
}
