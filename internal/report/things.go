package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// vertex is a thing, which is a row, or an event between things. Events stay in
// the graph, so that it grows with a transformation's inputs plus its outputs.
type vertex struct {
	node    rdf.Term
	id      id // in the facts of the links
	place   int
	label   string
	code    string
	level   int
	links   []link
	parents []*vertex
	isEvent bool
	thing   *vertex // itself, or for an event the first thing that leads to it
	row
}

// link is one step of the report.
type link struct {
	to     *vertex
	server string
	hidden bool // it passes private data
	amount amount
}

// graph is all that the starts lead to. The things come first, by level and then by label.
type graph struct {
	vertices []*vertex
	things   []*vertex
	starts   int
}

// newGraph goes a level at a time. An event belongs to the level of the thing before it.
func newGraph(g *gathered, steps *follower) graph {
	byID := make([]*vertex, len(g.links.terms))
	isEvent, names := g.eventTest(), newNamer(g.about[g.labels], g.about[g.products], g.reading.Prefixes)
	var things, events, level []*vertex
	for _, start := range g.starts {
		v := &vertex{node: start, id: g.links.ids[start], label: names.ofThing(start)}
		v.thing, byID[v.id], level = v, v, append(level, v)
	}
	for depth := 1; len(level) > 0; depth++ {
		for _, thing := range level {
			thing.code, things = names.codeOf(thing.node, thing.label), append(things, thing)
		}
		var next []*vertex
		for queue := slices.Clip(level); len(queue) > 0; queue = queue[1:] {
			from := queue[0]
			for _, arrival := range steps.from(from.id) {
				if arrival.leaf < 0 {
					continue
				}
				to := byID[arrival.node]
				if to == nil {
					to = &vertex{node: g.links.terms[arrival.node], id: arrival.node, level: depth}
					if byID[to.id], to.isEvent = to, isEvent(to.node); to.isEvent {
						to.thing, queue, events = from.thing, append(queue, to), append(events, to)
					} else {
						to.thing, to.label, next = to, names.ofThing(to.node), append(next, to)
					}
				}
				from.links = append(from.links, link{to: to, server: g.links.servers[arrival.server], hidden: arrival.hidden})
			}
		}
		slices.SortFunc(next, byLabel)
		level = next
	}
	slices.SortFunc(events, byLabel)
	all := append(things, events...)
	for place, v := range all {
		v.place = place
	}
	for _, v := range all {
		v.mergeLinks()
	}
	return graph{vertices: all, things: all[:len(things)], starts: len(g.starts)}
}

func byLabel(a, b *vertex) int {
	if order := strings.Compare(a.label, b.label); order != 0 {
		return order
	}
	return cmp.Compare(a.node, b.node)
}

// mergeLinks leaves one link to each vertex, and tells that vertex of it.
func (v *vertex) mergeLinks() {
	slices.SortFunc(v.links, func(a, b link) int { return cmp.Or(a.to.place-b.to.place, strings.Compare(a.server, b.server)) })
	merged := v.links[:0]
	for _, l := range v.links {
		if last := len(merged) - 1; last >= 0 && merged[last].to == l.to {
			merged[last].hidden = merged[last].hidden || l.hidden
			continue
		}
		merged, l.to.parents = append(merged, l), append(l.to.parents, v)
	}
	v.links = merged
}

// eventTest goes by a node's type or, where that is not to be had, by its being some thing's event.
func (g *gathered) eventTest() func(rdf.Term) bool {
	types := g.about[g.kinds].property(rdf.Type)
	event := types.ids[rdf.Event]
	named := map[rdf.Term]bool{}
	for _, f := range slices.Compact([]*facts{g.about[g.times], g.about[g.parties]}) {
		inEvent := f.ids[rdf.InEvent]
		for _, a := range f.out.arcs {
			if a.predicate == inEvent {
				named[f.terms[a.to]] = true
			}
		}
	}
	return func(node rdf.Term) bool {
		return named[node] || event != 0 && slices.ContainsFunc(types.ofTerm(node), func(a arc) bool { return a.to == event })
	}
}

// via lists up to some number of the things that lead to a vertex, or with 0 all.
// It is not stored: through one event, n outputs lead to each of m inputs.
func (v *vertex) via(most int) (things []*vertex) {
	if !slices.ContainsFunc(v.parents, func(parent *vertex) bool { return parent.isEvent }) {
		if most > 0 && most < len(v.parents) {
			return v.parents[:most]
		}
		return v.parents
	}
	seen := map[*vertex]bool{}
	for queue := []*vertex{v}; len(queue) > 0; queue = queue[1:] {
		for _, parent := range queue[0].parents {
			switch {
			case seen[parent]:
			case parent.isEvent:
				queue = append(queue, parent)
			default:
				if things = append(things, parent); len(things) == most {
					return things
				}
			}
			seen[parent] = true
		}
	}
	return things
}
