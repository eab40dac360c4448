package walk

import (
	"math/rand/v2"

	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// verdictFilter is an outlet for a verdict. It lets through that something matched,
// or that some part was not walked, and never what or where.
type verdictFilter struct {
	outlet
	terms         *refs.Terms
	self, nowhere refs.Ref
	// probe keeps the nodes, which are the asker's own.
	probe bool
	// strict is for a caller that is granted nothing but verdicts. It is not told the
	// kind of a problem, and as it cannot look into a warning, that is a problem too.
	strict bool

	said map[protocol.Event]bool
	// The cuts that are not made good go out as one, under a tag.
	cuts map[protocol.Event]bool
	tag  uint32
}

func newVerdictFilter(self string, terms *refs.Terms, probe, strict bool) *verdictFilter {
	return &verdictFilter{
		terms: terms, self: terms.OfText(self), nowhere: terms.OfLocal(protocol.Nowhere), probe: probe, strict: strict,
		said: map[protocol.Event]bool{}, cuts: map[protocol.Event]bool{},
	}
}

// past returns the outlet behind a verdictFilter, if there is one.
func (c *verdictFilter) past(out outlet) outlet {
	if c == nil {
		return out
	}
	return c.outlet
}

// Emit implements outlet.
func (c *verdictFilter) Emit(events ...protocol.Event) {
	for _, event := range events {
		c.take(event)
	}
}

func (c *verdictFilter) take(event protocol.Event) {
	switch event.Kind {
	case protocol.EventMatch:
		c.sayOnce(protocol.Event{Kind: protocol.EventMatch, Node: c.nowhere})
	case protocol.EventProblem:
		c.sayOnce(c.withoutNames(event))
	case protocol.EventWarning:
		if _, isDropped := event.Warning(c.terms).AsProblem(); !c.strict && !isDropped {
			c.sayOnce(protocol.WarningEvent(c.terms, result.Warning{Code: result.ConcealedWarning}))
		} else {
			c.sayOnce(c.concealed(result.ProblemPeer, 0).At(c.nowhere))
		}
	case protocol.EventKnown, protocol.EventFact:
		c.sayOnce(event)
	case protocol.EventRecords:
		if c.strict {
			event = c.concealed(result.ProblemPeer, 0).At(event.Node)
		}
		c.sayOnce(event)
	case protocol.EventCut, protocol.EventTook:
		c.pair(event)
	}
}

func (c *verdictFilter) withoutNames(problem protocol.Event) protocol.Event {
	if !c.probe {
		problem.Node = c.nowhere
	}
	kind := problem.ProblemKind()
	if c.strict {
		kind = result.ProblemPeer
	}
	return c.concealed(kind, problem.Detail).At(problem.Node)
}

func (c *verdictFilter) concealed(kind result.ProblemKind, flags uint32) protocol.Event {
	return protocol.ProblemEvent(c.terms, result.Problem{Kind: kind, Code: result.Concealed, Server: c.terms.Text(c.self)}, flags)
}

func (c *verdictFilter) pair(event protocol.Event) {
	at := protocol.Event{Node: event.Node, Leaf: event.Leaf, Detail: event.Detail}
	if event.Kind == protocol.EventCut {
		if len(c.cuts) == 0 {
			c.tag = rand.Uint32() | 1
			c.outlet.Emit(protocol.Event{Kind: protocol.EventCut, Node: c.nowhere, Server: c.self, Detail: c.tag})
		}
		c.cuts[at] = true
	} else if c.cuts[at] {
		if delete(c.cuts, at); len(c.cuts) == 0 {
			c.outlet.Emit(protocol.Event{Kind: protocol.EventTook, Node: c.nowhere, Detail: c.tag})
		}
	}
}

func (c *verdictFilter) sayOnce(event protocol.Event) {
	if !c.said[event] {
		c.said[event] = true
		c.outlet.Emit(event)
	}
}
