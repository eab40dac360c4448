package traverse

import (
	"math/rand/v2"
	"slices"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// stretch is a part of the walk through private data, known by the public node
// and the leaf where it began.
type stretch struct {
	origin Ref
	leaf   int
}

// stretches gives a private node an alias in each stretch that reaches it. The
// walk treats an alias as any other node, but its name never goes out.
type stretches struct {
	of      map[Ref]stretch
	aliases map[aliasKey]Ref
	shown   map[Event]bool
	cutTags map[cut]uint32
}

type aliasKey struct {
	stretch
	node Ref
}

// visible returns the node that stands for another in an event.
func (r *run) visible(node Ref) Ref {
	if r.has(node, isHidden) {
		return r.stretches.of[node].origin
	}
	return node
}

// passHidden takes a private edge, or an edge out of a hidden node. It returns
// the node to go on from, and shows the stretch if that node is public.
func (r *run) passHidden(from Ref, leaf int, to Ref) Ref {
	s := &r.stretches
	if s.of == nil {
		*s = stretches{of: map[Ref]stretch{}, aliases: map[aliasKey]Ref{}, shown: map[Event]bool{}, cutTags: map[cut]uint32{}}
	}
	within, hidden := s.of[from]
	if !hidden {
		within = stretch{origin: from, leaf: leaf}
		// No edge may ever show that this node was left, yet it is not an end.
		if took := (Event{Kind: EventTook, Node: from, Leaf: uint32(leaf)}); !r.job.MatchesOnly && s.isNews(took) {
			r.out.emit(took)
		}
	}
	if !r.veil.hides(to) && !r.terms.local(to).IsLiteral() {
		edge := Event{Node: within.origin, Predicate: r.terms.ofLocal(rdf.HiddenPath), Other: to, Leaf: uint32(within.leaf), Detail: uint32(leaf)}
		if !r.job.MatchesOnly && s.isNews(edge) {
			r.traceEdge(edge)
		}
		return to
	}
	key := aliasKey{within, to}
	if s.aliases[key] == 0 {
		alias := r.terms.alias(r.terms.ids[to])
		s.aliases[key], s.of[alias] = alias, within
		r.mark(alias, isHidden)
	}
	return s.aliases[key]
}

func (s *stretches) isNews(event Event) bool {
	known := s.shown[event]
	s.shown[event] = true
	return !known
}

// passable leaves out the arcs that would let a private value be guessed: those
// that lead back from a literal into private data.
func (r *run) passable(node Ref, step *stepPlan, arcs []source.Arc) []source.Arc {
	if !step.backward || !r.terms.local(node).IsLiteral() {
		return arcs
	}
	if r.has(node, isHidden) {
		r.ownProblem(node, result.ProblemDenied, 0, "a step cannot be taken back from a private value")
		return nil
	}
	return slices.DeleteFunc(slices.Clone(arcs), r.veil.hidesArc)
}

func (r *run) warnOfHiddenNodes() {
	message := "server " + r.engine.config.Name + " keeps some nodes of this walk private"
	if warning := (Event{Kind: EventWarning, Other: r.terms.ofText(message)}); r.stretches.isNews(warning) {
		r.out.emit(warning)
	}
}

// reportHiddenCut tags the cut at random, so that it can be made good later
// without saying where in the stretch it was.
func (r *run) reportHiddenCut(c cut) {
	tag := rand.Uint32() | 1
	r.stretches.cutTags[c] = tag
	r.out.emit(Event{Kind: EventCut, Node: r.visible(c.node), Server: r.self, Detail: tag})
}

func (r *run) mendHiddenCut(c cut) {
	if tag, reported := r.stretches.cutTags[c]; reported {
		r.out.emit(Event{Kind: EventTook, Node: r.visible(c.node), Detail: tag})
	}
}
