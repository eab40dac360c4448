package expand

import (
	"slices"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// stretches takes the walk through private data. A private node gets an alias
// for each position at which it is reached. The walk treats an alias as any other
// node, and so expands it once however many stretches run through it, but its
// name never goes out.
type stretches struct {
	path   *evaltree.Path
	terms  *refs.Terms
	filter view.PrivacyFilter
	ledger *Ledger
	tracer *tracer
	meter  *budget.Meter

	aliases map[gate]refs.Ref // by the node and its position
	shown   map[[2]gate]bool
}

// bytesPerShown is what a hidden edge costs here and in the tracer.
const bytesPerShown = 128

// pass takes a private edge, or an edge out of a hidden node, and returns the node
// to go on from. The step is not new if it is taken again with a better TTL.
func (s *stretches) pass(from refs.Ref, leaf int, to refs.Ref, isNew bool) refs.Ref {
	privateGraph := &s.ledger.hidden
	if s.aliases == nil {
		s.aliases, s.shown = map[gate]refs.Ref{}, map[[2]gate]bool{}
	}
	start, end := spot{gate: gate{node: from}}, spot{gate{to, leaf}, exit}
	if !s.ledger.has(from, isHidden) {
		start = spot{gate{from, leaf}, entrance}
		// No edge may ever show that this node was left, yet it is not an end.
		if !privateGraph.has(start) && !s.ledger.job.MatchesOnly {
			s.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: from, Leaf: uint32(leaf)})
		}
	}
	if s.filter.Hides(to) || s.terms.Local(to).IsLiteral() {
		key := gate{to, s.path.After(leaf).Leaf}
		if s.aliases[key] == 0 {
			s.aliases[key], isNew = s.terms.Alias(s.terms.ID(to)), true
			s.ledger.mark(s.aliases[key], isHidden)
		}
		end = spot{gate: gate{node: s.aliases[key]}}
	}
	if isNew && (end.role != exit || !s.ledger.job.MatchesOnly) {
		privateGraph.link(start, end)
	}
	return end.node
}

// show traces an edge from the last public node to the next, for each stretch
// that has come out since it was last called.
func (s *stretches) show() {
	privateGraph := &s.ledger.hidden
	if !privateGraph.hasNews() {
		return
	}
	hiddenPath := s.terms.OfLocal(rdf.HiddenPath)
	undone := privateGraph.newWays(s.meter, func(in, out gate) {
		if way := [2]gate{in, out}; !s.shown[way] {
			s.shown[way] = true
			s.meter.Keep(bytesPerShown)
			s.tracer.trace(in.node, hiddenPath, out.node, in.leaf, out.leaf)
		}
	})
	if undone != 0 {
		s.ledger.abandoned = append(s.ledger.abandoned, undone)
	}
}

// passableBack leaves out the arcs that would let a private value be guessed:
// those that lead back from a literal into private data.
func (s *stretches) passableBack(node refs.Ref, arcs []source.Arc) []source.Arc {
	if !s.terms.Local(node).IsLiteral() {
		return arcs
	}
	if s.ledger.has(node, isHidden) {
		s.ledger.Deny(node, result.PrivateValue, "")
		return nil
	}
	return slices.DeleteFunc(slices.Clone(arcs), s.filter.HidesArc)
}
