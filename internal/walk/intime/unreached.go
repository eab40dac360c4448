package intime

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// Route is how some records of a container came to this server.
type Route struct {
	Records []timing.Record
	// Partner is set if they are those of a server behind it, which hears of a child only if Lists has it.
	Partner string
	Lists   func(child rdf.Term) bool
}

// NoteRoutes takes all those of a container.
func (k *Keeper) NoteRoutes(container refs.Ref, routes []Route) {
	if k.routes == nil {
		k.routes = map[refs.Ref][]Route{}
	}
	k.routes[container] = routes
}

// Unreached finds a firm that unpacked the goods of a judged hop, and that the walk cannot
// tell of them. It returns the partner on the way there, and whether that firm is sure to name them.
func (k *Keeper) Unreached(child refs.Ref, hop Hop) (partner string, isSure bool) {
	e := k.of(hop.To)
	if len(k.routes) == 0 || hop.Stay == nil || e.timeline == nil {
		return "", false
	}
	routes, name := k.routes[e.timeline.node], k.terms.Shared(child)
	reaches := func(route Route) bool { return route.Partner == "" || route.Lists(name) }
	digest, held := k.digest(e.timeline, child), k.times[hop.When].Held
	for _, route := range routes {
		if reaches(route) {
			continue
		}
		for _, r := range route.Records {
			names := r.Kind == timing.Unpacked && r.Child == digest
			if !names && r.Kind != timing.Cleared || !held.Meets(r.At) ||
				slices.ContainsFunc(routes, func(other Route) bool { return reaches(other) && slices.Contains(other.Records, r) }) {
				continue
			}
			if partner = route.Partner; names {
				return partner, true
			}
		}
	}
	return partner, false
}
