package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// vertex is a thing, which is a row, or a passage between things: an event, or an SBOM's document or
// address. Passages stay in the graph, so that it grows with a transformation's inputs plus its outputs.
type vertex struct {
	node      rdf.Term
	id        id // in the facts of the links
	place     int
	label     string
	code      string
	level     int
	links     []link
	parents   []*vertex
	isPassage bool
	isClass   bool          // a lot or product, of which only the records that name no serial or lot count
	standIn   rdf.Term      // the type of a passage that is no event, and only stands for what it leads to
	thing     *vertex       // itself, or for a passage the first thing that leads to it
	event     *events.Event // of a passage that is one
	// isTooEarly, of a class, tells the events that no affected lot can have been in.
	isTooEarly func(event rdf.Term) bool
	row
}

// link is one step of the report.
type link struct {
	to     *vertex
	server string
	hidden bool   // it passes private data
	doubt  string // why it may not hold
	amount amount
	// isUncounted keeps it out of totals: the goods were taken out again, or another link counts them.
	isUncounted bool
	held        *timing.Link // nil if it holds for good
}

// graph is all that the starts lead to. The things come first, by level and then by label.
type graph struct {
	vertices []*vertex
	things   []*vertex
	starts   int
}

// newGraph goes a level at a time. A passage belongs to the level of the thing before it.
func newGraph(g *gathered, steps stepper) graph {
	byID := make([]*vertex, len(g.links.Terms))
	typeOf, names := g.passageTypes(), newNamer(g.about[g.labels], g.about[g.products], g.reading.Prefixes)
	var things, passages, level []*vertex
	for _, start := range g.starts {
		v := &vertex{node: start, id: g.links.ID(start), label: names.ofThing(start)}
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
				if arrival.leaf < 0 || !g.counts(from.node, g.links.Terms[arrival.node]) {
					continue
				}
				to := byID[arrival.node]
				if to == nil {
					to = &vertex{node: g.links.Terms[arrival.node], id: arrival.node, level: depth}
					byID[to.id] = to
					if to.become(typeOf(to.node), from, names); to.isPassage {
						queue, passages = append(queue, to), append(passages, to)
					} else {
						next = append(next, to)
					}
				}
				from.links = append(from.links, link{to: to, server: g.links.Servers[arrival.server], hidden: arrival.hidden})
				if to.standIn == rdf.SameCode {
					from.links[len(from.links)-1].doubt = mayBeNamesake
				} else if isSure, isTold := g.isSurelyHeld[[2]rdf.Term{to.node, from.node}]; isTold && !isSure {
					from.links[len(from.links)-1].doubt = mayBeInDelivery
				}
			}
		}
		slices.SortFunc(next, byLabel)
		level = next
	}
	if passages = dropIdleCodes(things, passages, g.links.problems); g.Kind == Recall {
		passages = dropDeadEnds(things, passages)
	}
	slices.SortFunc(passages, byLabel)
	all := slices.Concat(things, passages)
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

// via lists up to some number of the things that lead to a vertex, or with 0 all.
// It is not stored: through one event, n outputs lead to each of m inputs.
func (v *vertex) via(most int) (things []*vertex) {
	if !slices.ContainsFunc(v.parents, func(parent *vertex) bool { return parent.isPassage }) {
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
			case parent.isPassage:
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
