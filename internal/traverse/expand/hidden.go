package expand

import (
	"slices"

	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
	"pets/internal/source"
	"pets/internal/view"
)

// stretch is a part of the walk through private data, known by the public node
// and the leaf where it began.
type stretch struct {
	origin refs.Ref
	leaf   int
}

// stretches gives a private node an alias in each stretch that reaches it. The
// walk treats an alias as any other node, but its name never goes out.
type stretches struct {
	terms  *refs.Terms
	veil   *view.Veil
	ledger *Ledger
	tracer *tracer

	of      map[refs.Ref]stretch
	aliases map[aliasKey]refs.Ref
	shown   map[protocol.Event]bool
}

type aliasKey struct {
	stretch
	node refs.Ref
}

// pass takes a private edge, or an edge out of a hidden node. It returns the
// node to go on from, and shows the stretch if that node is public.
func (s *stretches) pass(from refs.Ref, leaf int, to refs.Ref) refs.Ref {
	if s.of == nil {
		s.of, s.aliases, s.shown = map[refs.Ref]stretch{}, map[aliasKey]refs.Ref{}, map[protocol.Event]bool{}
	}
	within, hidden := s.of[from]
	if !hidden {
		within = stretch{origin: from, leaf: leaf}
		// No edge may ever show that this node was left, yet it is not an end.
		if took := (protocol.Event{Kind: protocol.EventTook, Node: from, Leaf: uint32(leaf)}); s.isNews(took) {
			s.ledger.Emit(took)
		}
	}
	if !s.veil.Hides(to) && !s.terms.Local(to).IsLiteral() {
		edge := protocol.Event{Node: within.origin, Predicate: s.terms.OfLocal(rdf.HiddenPath), Other: to, Leaf: uint32(within.leaf), Detail: uint32(leaf)}
		if s.isNews(edge) {
			s.tracer.trace(edge)
		}
		return to
	}
	key := aliasKey{within, to}
	if s.aliases[key] == 0 {
		alias := s.terms.Alias(s.terms.ID(to))
		s.aliases[key], s.of[alias] = alias, within
		s.ledger.hide(alias, within.origin)
	}
	return s.aliases[key]
}

func (s *stretches) isNews(event protocol.Event) bool {
	if s.ledger.job.MatchesOnly || s.shown[event] {
		return false
	}
	s.shown[event] = true
	return true
}

// passableBack leaves out the arcs that would let a private value be guessed:
// those that lead back from a literal into private data.
func (s *stretches) passableBack(node refs.Ref, arcs []source.Arc) []source.Arc {
	if !s.terms.Local(node).IsLiteral() {
		return arcs
	}
	if s.ledger.has(node, isHidden) {
		s.ledger.OwnProblem(node, result.ProblemDenied, 0, "a step cannot be taken back from a private value")
		return nil
	}
	return slices.DeleteFunc(slices.Clone(arcs), s.veil.HidesArc)
}
