package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// A tie joins a thing to records that do not name it: those of its serials, of its lot or product
// as a class, and of a code with another check digit. It shows as a link, often a doubtful one.

// Why a row is only possibly affected.
const (
	noLot    = "the lot was not recorded"
	noSerial = "the serial was not recorded"
	isTwin   = "a code on the way differs only in its check digit"
)

// stepper gives the links of a vertex.
type stepper interface {
	from(node id) []arrival
}

// tied takes the steps of a report and its ties.
type tied struct {
	*gathered
	steps  *follower
	typeOf func(rdf.Term) rdf.Term
	// isWhole is set for all but a class that was only gone up to: its other members are not affected.
	isWhole map[id]bool
	isStart map[id]bool
	doubts  map[[2]id]string
	// since is from when the records of each class that was gone up to count.
	since map[id]timing.Moment
}

// tie is an arrival, and why it may not hold.
type tie struct {
	arrival
	doubt string
}

func newTied(g *gathered, steps *follower) *tied {
	t := &tied{gathered: g, steps: steps, typeOf: g.passageTypes(), isWhole: map[id]bool{}, isStart: map[id]bool{}, doubts: map[[2]id]string{}, since: map[id]timing.Moment{}}
	var queue []id
	reach := func(ties []tie) {
		for _, to := range ties {
			if !t.isWhole[to.node] {
				t.isWhole[to.node], queue = true, append(queue, to.node)
			}
		}
	}
	for _, start := range g.starts {
		t.isStart[g.links.ID(start)] = true
		reach([]tie{{arrival: arrival{node: g.links.ID(start)}}})
	}
	for ; len(queue) > 0 && !steps.isSpent(); queue = queue[1:] {
		reach(t.onward(queue[0]))
		for _, class := range t.classesOf(queue[0]) {
			if t.widen(class.node, queue[0]) {
				reach(t.ofClass(class.node))
			}
		}
	}
	return t
}

func (t *tied) from(node id) (arrivals []arrival) {
	ties := t.ofClass(node)
	if t.isWhole[node] {
		ties = t.onward(node)
		for _, class := range t.classesOf(node) {
			if !t.isWhole[class.node] && t.hasOwnRecords(class.node) {
				ties = append(ties, class)
			}
		}
	}
	for _, to := range ties {
		if doubt, isKnown := t.doubts[[2]id{node, to.node}]; !isKnown || doubt != "" {
			t.doubts[[2]id{node, to.node}] = to.doubt
		}
		arrivals = append(arrivals, to.arrival)
	}
	return arrivals
}

func (t *tied) linksOf(node id) (links []tie) {
	for _, to := range t.steps.from(node) {
		if to.leaf >= 0 {
			links = append(links, tie{arrival: to})
		}
	}
	for _, s := range t.links.Stretches[node] {
		if t.isOfTie(s.First) || t.isOfTie(s.Last) {
			if hidden := (tie{arrival{node: s.To, hidden: true, server: s.Server}, t.doubtOf(s.First)}); s.Last.Path != t.ties.up {
				links = append(links, hidden)
			}
		}
	}
	return links
}

func (t *tied) isOfTie(origin fetched.Origin) bool {
	return origin.Path == t.ties.across || origin.Path == t.ties.up
}

func (t *tied) doubtOf(origin fetched.Origin) string {
	if origin.Path == t.ties.up && t.Kind == Recall {
		return noLot
	}
	return ""
}

// onward lists what is affected with all of a node.
func (t *tied) onward(node id) []tie {
	ties := t.linksOf(node)
	add := func(found []tie) {
		for _, to := range found {
			// A trace has no use for a serial that does not say what it is made of.
			if !t.isStart[to.node] && (t.Kind == Recall || len(t.steps.from(to.node)) > 0) {
				ties = append(ties, to)
			}
		}
	}
	add(t.along(t.links.In, node, rdf.Lot, ""))
	if t.Kind == Recall && t.isStart[node] {
		add(t.along(t.links.In, node, rdf.Product, "")) // those of its other names
	} else if t.Kind == Recall {
		add(t.along(t.links.In, node, rdf.Product, noLot))
	}
	add(t.along(t.links.In, node, rdf.NearTwin, isTwin))
	return ties
}

// along takes one kind of tie, and passes through the parts of events.
func (t *tied) along(edges fetched.Index, node id, predicate rdf.Term, doubt string) (ties []tie) {
	for _, a := range edges.With(node, t.links.ID(predicate)) {
		if to := t.links.Terms[a.To]; to.Owner() != to && t.links.Terms[node].Owner() == t.links.Terms[node] {
			ties = append(ties, t.along(edges, a.To, predicate, doubt)...)
		} else if !to.IsLiteral() && a.To != node {
			ties = append(ties, tie{arrival{node: a.To, server: a.Server}, doubt})
		}
	}
	return ties
}

// classesOf lists a node's lot, its product and its near twin.
func (t *tied) classesOf(node id) []tie {
	ofProduct := noLot
	if strings.HasPrefix(string(t.links.Terms[node]), gs1Links+"8003/") {
		ofProduct = noSerial
	}
	if t.Kind == Recall {
		return slices.Concat(t.along(t.links.Out, node, rdf.Lot, noSerial), t.along(t.links.Out, node, rdf.Product, ofProduct), t.along(t.links.Out, node, rdf.NearTwin, isTwin))
	}
	// All of a lot is made of its inputs. Those of a product count only where nothing closer is known.
	classes := slices.Concat(t.along(t.links.Out, node, rdf.Lot, ""), t.along(t.links.Out, node, rdf.NearTwin, isTwin))
	if len(t.onward(node)) == 0 && !slices.ContainsFunc(classes, func(class tie) bool { return t.hasOwnRecords(class.node) }) {
		classes = append(classes, t.along(t.links.Out, node, rdf.Product, ofProduct)...)
	}
	return classes
}

// ofClass lists what is recorded of a class with no lot or serial. A bill of materials
// links one product to another, and says nothing of where any lot went.
func (t *tied) ofClass(class id) []tie {
	links := t.inTime(class, t.linksOf(class))
	products, hasLots := t.links.Property(rdf.Product), len(t.links.In.With(class, t.links.ID(rdf.Product))) > 0
	links = slices.DeleteFunc(links, func(to tie) bool {
		return hasLots && !to.hidden && t.typeOf(t.links.Terms[to.node]) != rdf.Event && len(products.Of(to.node)) == 0
	})
	return append(links, t.along(t.links.In, class, ofUnknownLot, noLot)...)
}

func (t *tied) hasOwnRecords(class id) bool {
	if t.Kind == Recall {
		about, node := t.about[t.receivers], t.links.Terms[class]
		isInTime := func(a arc) bool { return !t.isTooEarly(class, about.Terms[a.To]) }
		if slices.ContainsFunc(about.Property(rdf.InEvent).OfTerm(node), isInTime) || len(about.Property(rdf.Receiver).OfTerm(node)) > 0 {
			return true
		}
	}
	return slices.ContainsFunc(t.ofClass(class), func(to tie) bool { return !t.isIdleCode(to.node) })
}

// isIdleCode reports whether a node is the code of a log's lot, and is known to lead to no other lot.
func (t *tied) isIdleCode(node id) bool {
	term := t.links.Terms[node]
	return t.typeOf(term) == rdf.LotCode && len(t.linksOf(node)) == 0 &&
		!slices.ContainsFunc(t.links.problems, func(p result.Problem) bool { return p.Node == term })
}

// mark gives the graph's links their doubts.
func (t *tied) mark(g graph) {
	for _, v := range g.vertices {
		if v.isClass = !t.isWhole[v.id]; v.isClass {
			v.isTooEarly = func(event rdf.Term) bool { return t.isTooEarly(v.id, event) }
		}
		for i, l := range v.links {
			v.links[i].doubt = cmp.Or(l.doubt, t.doubts[[2]id{v.id, l.to.id}])
		}
	}
}

// tieGraph is newGraph, with the ties of a wide walk.
func tieGraph(g *gathered, steps *follower) graph {
	if g.ties == nil {
		return newGraph(g, steps)
	}
	t := newTied(g, steps)
	made := newGraph(g, t)
	t.mark(made)
	return made
}

// tellOfTwins names both codes, so that someone can mend the wrong one.
func (a *asker) tellOfTwins(g graph) {
	var pairs []string
	for _, v := range g.things {
		for _, l := range v.links {
			if l.doubt == isTwin {
				pairs = append(pairs, Code(l.to.node)+" for "+Code(v.node))
			}
		}
	}
	if len(pairs) > 0 {
		a.warn("a check digit is wrong, so one code may be meant for another: " + someOf(pairs, len(pairs), "; "))
	}
}

// unrecordedStep says why a vertex leads nowhere, if its records stop short.
func unrecordedStep(kind Kind, v *vertex) string {
	isHalfTold := strings.HasPrefix(v.node.Value(), rdf.NamespaceTransformation)
	switch {
	case len(v.links) > 0:
		return ""
	case isHalfTold && kind == Recall:
		return "it went into a transformation whose outputs are not recorded"
	case isHalfTold:
		return "its inputs are not known"
	case kind == Trace && isProduct(v.node) && slices.ContainsFunc(v.parents, (*vertex).isEvent):
		return "its inputs are not known: " + noLot
	default:
		return ""
	}
}
