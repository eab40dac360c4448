package traverse

import (
	"context"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source"
)

// expansion is the working memory of a run's rounds.
type expansion struct {
	*scratch
	abandoned []Ref // taken from the agenda after the context had ended
	cuts      []cut
}

// scratch is memory that a run needs only while it works. Runs share it, so it
// is mostly in the processor's cache already.
type scratch struct {
	frontier []rdf.ID
	arcs     []source.Arc
	// heldEdges wait to learn whether their objects are false, which the next
	// round mostly finds out in passing.
	heldEdges, spareEdges []Event
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (r *run) borrowScratch() (giveBack func()) {
	r.scratch = scratches.Get().(*scratch)
	return func() {
		r.heldEdges = r.heldEdges[:0]
		scratches.Put(r.scratch)
		r.scratch = nil
	}
}

func (r *run) hasLocalWork() bool {
	return len(r.states.active)+len(r.steps.active)+len(r.heldEdges) > 0
}

// round fetches and expands all that is queued.
func (r *run) round(ctx context.Context) {
	held := r.heldEdges
	r.heldEdges, r.spareEdges = r.spareEdges[:0], held
	for leaf, states := range r.states.drain() {
		r.expandStates(ctx, r.plan.after[leaf], states)
	}
	for leaf, states := range r.steps.drain() {
		r.expandSteps(ctx, leaf, states)
	}
	r.inspectObjects(ctx, held)
	r.releaseEdges(held)
}

func (r *run) expandStates(ctx context.Context, position *positionPlan, states []state) {
	states = slices.DeleteFunc(states, func(s state) bool { return r.isOutdone(r.recordsFor(position, s), s) })
	var toProbe []state
	r.fetch(ctx, states, false, position.fetch, func(s state, arcs []source.Arc) {
		homes := r.homesOf(s.node)
		// One home can judge alone. Several, or a chain of them, must be asked.
		if position.Guarded() && !r.has(s.node, isHidden) && (len(homes) > 1 || len(homes) == 1 && s.pointed) {
			if s.pointed {
				r.noteFacts(s.node, position, arcs)
			}
			toProbe = append(toProbe, s)
			return
		}
		for _, leaf := range position.forward {
			if r.improves(&r.taken[leaf], s) {
				r.follow(s, leaf, arcs)
			}
		}
		if len(homes) > 0 {
			r.handOver(TaskReached, s)
		} else if position.Guarded() && !r.awaitsItsHome(s) {
			r.judgeHere(s, position, arcs)
		}
	})
	r.judgeByProbe(ctx, position, toProbe)
}

func (r *run) expandSteps(ctx context.Context, leaf int, states []state) {
	step := &r.plan.steps[leaf]
	states = slices.DeleteFunc(states, func(s state) bool { return r.isOutdone(&r.taken[leaf], s) })
	r.fetch(ctx, states, step.backward, step.fetch, func(s state, arcs []source.Arc) {
		r.follow(s, leaf, arcs)
		if !step.backward {
			r.handOver(TaskTake, s)
		}
	})
}

// isOutdone reports whether the state was queued again with a better TTL.
func (r *run) isOutdone(records *table[record], s state) bool {
	return r.job.ExactTTL && records.at(s.node).ttl() > s.ttl
}

// follow takes a leaf along each of a node's arcs that it fits.
func (r *run) follow(s state, leaf int, arcs []source.Arc) {
	step := &r.plan.steps[leaf]
	veiled := r.veil.isDrawn()
	if veiled {
		arcs = r.passable(s.node, step, arcs)
	}
	first := slices.IndexFunc(arcs, func(arc source.Arc) bool { return step.holds(arc.Predicate) })
	if first < 0 {
		return
	}
	if s.ttl == 0 {
		r.noteCut(s.node, leaf)
		return
	}
	traced := r.noteTaken(s.node, leaf) && !r.job.MatchesOnly
	for _, arc := range arcs[first:] {
		if !step.holds(arc.Predicate) {
			continue
		}
		next := state{node: r.terms.ofID(arc.Other), ttl: s.ttl - 1, leaf: int16(leaf)}
		if veiled && (r.has(s.node, isHidden) || r.veil.hidesArc(arc)) {
			next.node = r.passHidden(s.node, leaf, next.node)
		} else if traced {
			r.traceEdge(Event{Node: s.node, Predicate: r.terms.ofID(arc.Predicate), Other: next.node, Leaf: uint32(leaf), Detail: uint32(leaf)})
		}
		r.visit(next)
	}
}

func (r *run) traceEdge(edge Event) {
	edge.Kind, edge.Server = EventEdge, r.self
	if _, object := edge.ends(r.path); r.isInspected(object) {
		r.releaseEdge(edge)
	} else {
		r.heldEdges = append(r.heldEdges, edge)
	}
}

func (r *run) isInspected(node Ref) bool {
	return r.has(node, isInspected) || r.engine.config.Network == nil
}

// inspectObjects learns the pointers that no other fetch had a reason to.
func (r *run) inspectObjects(ctx context.Context, edges []Event) {
	var objects []state
	for _, edge := range edges {
		if _, object := edge.ends(r.path); !r.isInspected(object) && r.mark(object, isListed) && r.terms.local(object).IsIRI() {
			objects = append(objects, state{node: object})
		}
	}
	r.fetch(ctx, objects, false, r.plan.withPointers(), func(state, []source.Arc) {})
}

func (r *run) releaseEdges(edges []Event) {
	for _, edge := range edges {
		r.releaseEdge(edge)
	}
}

func (r *run) releaseEdge(edge Event) {
	if _, object := edge.ends(r.path); r.nodes.at(object).homes != 0 {
		edge.Kind = EventHandOver
	}
	r.out.emit(edge)
}
