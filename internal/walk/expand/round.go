package expand

import (
	"context"
	"slices"

	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// worthAsking is how many edges must wait for their objects before it pays to ask whether any node is false.
const worthAsking = 64

// Round fetches and expands all that is queued.
func (e *Expander) Round(ctx context.Context) {
	held := e.tracer.takeHeld()
	e.clock.begin(ctx)
	for leaf, states := range e.states.drain() {
		e.expandStates(ctx, e.plan.after[leaf], states)
	}
	for leaf, states := range e.steps.drain() {
		e.expandSteps(ctx, leaf, states)
	}
	e.keepTime(ctx)
	if len(held) >= worthAsking && !e.homes.HasPointers(ctx) {
		e.tracer.alone = true
	}
	// This learns the pointers that no other fetch had a reason to.
	objects := e.tracer.uninspected(held)
	e.fetcher.fetch(ctx, objects, false, e.plan.pointers, func(State, []source.Arc) {})
	e.tracer.release(held)
	if e.states.count+e.steps.count == 0 {
		e.stretches.show()
	}
}

func (e *Expander) expandStates(ctx context.Context, position *positionPlan, states []State) {
	states = slices.DeleteFunc(states, func(s State) bool { return e.visited.isOutdone(e.visited.at(position, s), s) })
	guarded := position.Guarded()
	var pointing []State
	e.fetchAndFollow(ctx, states, false, position.fetch, func(s State, arcs []source.Arc) {
		if guarded && !e.ledger.has(s.Node, isHidden) && e.IsElsewhere(s.Node) {
			if e.hasOneHome(s) {
				pointing = append(pointing, s)
			} else {
				e.undecided = append(e.undecided, s)
			}
			return
		}
		e.followPlain(s, position, arcs)
		if guarded && !e.IsElsewhere(s.Node) {
			e.judgeHere(s, arcs)
		} else {
			e.handOver(protocol.TaskReached, s)
		}
	})
	e.leaveToHomes(ctx, position, pointing)
}

func (e *Expander) expandSteps(ctx context.Context, leaf int, states []State) {
	step := &e.plan.steps[leaf]
	states = slices.DeleteFunc(states, func(s State) bool { return e.visited.isOutdone(&e.visited.taken[leaf], s) })
	e.fetchAndFollow(ctx, states, step.backward, step.fetch, func(s State, arcs []source.Arc) {
		e.follow(s, leaf, arcs)
		if !step.backward {
			e.handOver(protocol.TaskTake, s)
		}
	})
	// Whatever the node, since the warning must not confirm a guess.
	if step.backward && e.filter.HasMarks() {
		e.ledger.WarnOfSelf(result.PrivateBack)
	}
}

func (e *Expander) followPlain(s State, position *positionPlan, arcs []source.Arc) {
	for _, leaf := range position.forward {
		if s := e.bearingOn(leaf, s); e.visited.improves(&e.visited.taken[leaf], s) {
			e.follow(s, leaf, arcs)
		}
	}
}

// follow takes a leaf along each of a node's arcs that it fits.
func (e *Expander) follow(s State, leaf int, arcs []source.Arc) {
	step := &e.plan.steps[leaf]
	filtering := e.filter.HasMarks()
	if filtering && step.backward {
		arcs = e.stretches.passableBack(s.Node, arcs)
	}
	if step.timed && e.putOff(s, leaf, arcs) {
		return
	}
	first := slices.IndexFunc(arcs, func(arc source.Arc) bool { return step.holds(arc.Predicate) })
	if first < 0 {
		return
	}
	if s.TTL == 0 {
		e.cuts.note(s, leaf)
		return
	}
	isNew := e.cuts.noteTaken(s.Node, leaf)
	traced := isNew && !e.job.MatchesOnly
	reached, fitting := &e.visited.reached[e.plan.after[leaf].Leaf], arcs[first].Predicate
	var predicate refs.Ref // of fitting, once it is needed
	for _, arc := range arcs[first:] {
		if arc.Predicate != fitting {
			if !step.holds(arc.Predicate) {
				continue
			}
			fitting, predicate = arc.Predicate, 0
		}
		next := State{Node: e.terms.OfID(arc.Other), TTL: s.TTL - 1, Leaf: int16(leaf)}
		if filtering && (e.ledger.has(s.Node, isHidden) || e.filter.HidesArc(arc)) {
			next.Node = e.stretches.pass(s.Node, leaf, next.Node, isNew)
		} else if traced {
			if predicate == 0 {
				predicate = e.terms.OfID(fitting)
			}
			e.tracer.trace(s.Node, predicate, next.Node, leaf, leaf)
		}
		// Most edges lead to a node that was reached before, which is told here without a call.
		if e.job.ExactTTL || reached.Get(next.Node) == 0 {
			e.Visit(next)
		}
	}
}

// startStep queues a step that this server decided on. Any other may have a step back.
func (e *Expander) startStep(s State) {
	if s = e.bearingOn(int(s.Leaf), s); e.queueStep(s) && e.plan.steps[s.Leaf].backward && e.homes.MayKnowServers() && !e.ledger.has(s.Node, isHidden) {
		e.onward = refs.Append(e.onward, Task{State: s, Kind: protocol.TaskTake})
	}
}

func (e *Expander) queueStep(s State) bool {
	if e.plan.steps[s.Leaf].isForbidden() {
		e.ledger.LeaveUndone(s.Node)
		return false
	}
	isNew := e.visited.improves(&e.visited.taken[s.Leaf], s)
	if isNew {
		e.steps.add(int(s.Leaf), s)
	}
	return isNew
}

// handOver passes a state on if its node is, or may be, elsewhere too.
func (e *Expander) handOver(kind protocol.TaskKind, s State) {
	switch {
	case e.ledger.has(s.Node, isHidden):
		if e.IsElsewhere(s.Node) {
			e.ledger.Deny(s.Node, result.PrivateCrossing, "")
		}
	case e.ledger.has(s.Node, isFalse):
		e.ledger.mark(s.Node, isHandedOver)
		e.onward = refs.Append(e.onward, Task{State: s, Kind: kind})
	case e.homes.MayShare():
		e.ledger.shares = true
		e.onward = refs.Append(e.onward, Task{State: s, Kind: kind})
	}
}
