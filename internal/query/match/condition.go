package match

import (
	"cmp"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
)

// condition is a comparison, or parts joined by AND or OR.
type condition struct {
	operator string
	parts    []*condition
	subject  subject
	value    value
	length   int // the value, where the subject is the path's length
}

// subject is the left side of a comparison.
type subject struct {
	place    place
	index    int      // of a node or an edge, from 0
	property rdf.Term // if set, the node stands for its values of this predicate
}

type place uint8

const (
	placeNode place = iota
	placeEdge
	placeLast
	placeLength
)

// value is the right side of a comparison.
type value struct {
	term  rdf.Term
	spelt rdf.Term // the name, number or date that a quoted text spells, if any
}

// subjects lists what a condition reads. A nil condition reads nothing.
func (c *condition) subjects() (read []subject) {
	if c == nil {
		return nil
	}
	if c.parts == nil {
		return []subject{c.subject}
	}
	for _, part := range c.parts {
		read = append(read, part.subjects()...)
	}
	return read
}

// readsOnlyEnds reports whether paths with the same ends fare alike.
func (c *condition) readsOnlyEnds() bool {
	return !slices.ContainsFunc(c.subjects(), func(s subject) bool {
		return s.place != placeLast && (s.place != placeNode || s.index > 0)
	})
}

// partialPath is what is known of a path while it is being sought.
type partialPath struct {
	nodes  []nodeID // its beginning
	edges  []edgeID
	last   nodeID // or anyNode
	length int    // the least that it can be
	whole  bool   // nothing more will be added
}

// refutes reports whether no path that fits a partial one can satisfy the
// condition. If so, since is the earliest node that this rests on; see noBlame.
func (c *condition) refutes(g *graph, path *partialPath) (refuted bool, since int) {
	switch c.operator {
	case "AND":
		for _, part := range c.parts {
			if partRefuted, partSince := part.refutes(g, path); partRefuted {
				refuted, since = true, max(since, partSince)
			}
		}
		return refuted, since
	case "OR":
		since = noBlame
		for _, part := range c.parts {
			partRefuted, partSince := part.refutes(g, path)
			if !partRefuted {
				return false, 0
			}
			since = min(since, partSince)
		}
		return true, since
	default:
		return c.refutesComparison(g, path)
	}
}

func (c *condition) refutesComparison(g *graph, path *partialPath) (refuted bool, since int) {
	switch s := c.subject; {
	case s.place == placeLength:
		canGrowToFit := !path.whole && (c.holds(1) || c.holds(0) && path.length <= c.length)
		return !canGrowToFit && !c.holds(cmp.Compare(path.length, c.length)), noBlame
	case s.place == placeLast:
		return path.last != anyNode && !c.acceptsNode(g, path.last), noBlame
	case s.place == placeNode && s.index < len(path.nodes):
		return !c.acceptsNode(g, path.nodes[s.index]), cmp.Or(s.index, noBlame)
	case s.place == placeEdge && s.index < len(path.edges):
		return !c.accepts(g.Terms[g.edges[path.edges[s.index]].Predicate]), s.index
	default:
		return path.whole, noBlame
	}
}

func (c *condition) holds(order int) bool { return evaltree.Holds(c.operator, order) }

func (c *condition) acceptsNode(g *graph, node nodeID) bool {
	if c.subject.property == "" {
		return c.accepts(g.Terms[node])
	}
	return slices.ContainsFunc(g.Property(c.subject.property).Of(node), func(a fetched.Arc) bool { return c.accepts(g.Terms[a.To]) })
}

func (c *condition) accepts(term rdf.Term) bool {
	return evaltree.Comparison{Operator: c.operator, Value: c.value.beside(term)}.Accepts(term)
}

// beside reads quoted text as the kind of term that it is compared with.
func (v value) beside(term rdf.Term) rdf.Term {
	if v.term.Datatype() != rdf.XSDString {
		return v.term
	}
	text := v.term.Value()
	switch {
	case text == term.Value(), term.IsIRI() && text == term.LocalName():
		return term
	case term.Language() != "":
		return rdf.Tagged(text, term.Language())
	case term.Datatype() == rdf.XSDString:
		return v.term
	default:
		return cmp.Or(v.spelt, v.term)
	}
}
