package expand

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// clock holds the steps of a walk in time from when their edges are fetched until they are
// judged. That is done for a whole round at once, and may have to wait for other servers.
type clock struct {
	keeper  *intime.Keeper // nil unless the walk is in time
	bearing intime.Bearing

	states   []State // whose Leaf is the one to take
	moves    []intime.Move
	prepared int // of the moves
	hops     []intime.Hop
	hopCount int
	hasNews  bool // a question was answered
}

func newClock(keeper *intime.Keeper, steps []stepPlan) clock {
	for leaf := 1; keeper != nil && leaf < len(steps); leaf++ {
		step := &steps[leaf]
		step.timed, step.packs = keeper.Minds(step.holds, step.backward), keeper.Packs(step.holds)
		if step.packs && step.backward {
			if step.listings = keeper.Listings(); !step.negated {
				step.fetch = slices.Compact(slices.Sorted(slices.Values(slices.Concat(step.fetch, step.listings))))
			}
		}
	}
	return clock{keeper: keeper}
}

func (c *clock) begin(ctx context.Context) {
	if c.keeper != nil {
		c.bearing = c.keeper.Bearing(ctx)
	}
}

// What a step that waits takes, with the room that lists leave to grow.
const (
	bytesPerMove = 128
	bytesPerHop  = 48
)

func (c *clock) bytes() int {
	if c.keeper == nil {
		return 0
	}
	return c.keeper.Bytes() + len(c.moves)*bytesPerMove + c.hopCount*bytesPerHop
}

// bearingOn leaves out a state's times if they mean nothing to a step, which is then taken only once.
func (e *Expander) bearingOn(leaf int, s State) State {
	if s.When != 0 && !e.plan.steps[leaf].timed {
		s.When = 0
	}
	return s
}

// putOff keeps a step for keepTime, unless time cannot bear on it.
func (e *Expander) putOff(s State, leaf int, arcs []source.Arc) bool {
	c, step, isHidden := &e.clock, &e.plan.steps[leaf], e.ledger.has(s.Node, isHidden)
	mayImply := step.packs && c.bearing.Deletes && !isHidden
	binds := func(arc source.Arc) bool {
		return step.holds(arc.Predicate) && (s.When != 0 || c.keeper.Binds(arc.Predicate, arc.Other, step.backward))
	}
	if !mayImply && !slices.ContainsFunc(arcs, binds) {
		return s.When != 0
	}
	if cap(c.hops)-len(c.hops) < 2*len(arcs) {
		c.hops = make([]intime.Hop, 0, max(2*len(arcs), min(2*cap(c.hops)+16, arcsPerCharge)))
	}
	start, filtering := len(c.hops), e.filter.HasMarks()
	for _, arc := range arcs {
		isPrivate := isHidden || filtering && e.filter.HidesArc(arc)
		if step.holds(arc.Predicate) {
			c.hops = append(c.hops, intime.Hop{Predicate: arc.Predicate, To: e.terms.OfID(arc.Other), IsPrivate: isPrivate})
		}
		if mayImply && !isPrivate && slices.Contains(step.listings, arc.Predicate) {
			c.hops = append(c.hops, intime.Hop{Predicate: arc.Predicate, To: e.terms.OfID(arc.Other), IsImplied: true})
		}
	}
	s.Leaf, c.hopCount = int16(leaf), c.hopCount+len(c.hops)-start
	c.states = refs.Append(c.states, s)
	c.moves = refs.Append(c.moves, intime.Move{From: s.Node, When: s.When, Backward: step.backward, Packs: step.packs && !isHidden, Hops: slices.Clip(c.hops[start:])})
	return true
}

// fetchAndFollow judges the steps that use puts off a frontier at a time, while their edges are in the processor's cache.
func (e *Expander) fetchAndFollow(ctx context.Context, states []State, backward bool, predicates []rdf.ID, use func(State, []source.Arc)) {
	for chunk := range slices.Chunk(states, source.FrontierSize) {
		if e.fetcher.fetch(ctx, chunk, backward, predicates, use); len(e.clock.moves)-e.clock.prepared >= source.FrontierSize/2 {
			e.keepTime(ctx)
		}
	}
}

// keepTime takes the steps that can be judged without asking another server.
func (e *Expander) keepTime(ctx context.Context) {
	c := &e.clock
	if len(c.moves) == c.prepared && !c.hasNews {
		return
	}
	c.keeper.Prepare(ctx, c.moves[c.prepared:])
	first := c.prepared
	if c.hasNews {
		first = 0
	}
	for e.judgeFrom(ctx, first); ctx.Err() == nil; e.judgeFrom(ctx, first) {
		own := c.keeper.AnswerOwn(ctx)
		if e.warnOfUnseenUnpacking(own); len(own) == 0 {
			return
		}
	}
}

func (e *Expander) judgeFrom(ctx context.Context, first int) {
	c, waiting := &e.clock, first
	for i := first; i < len(c.moves); i++ {
		if !c.keeper.Judge(&c.moves[i]) {
			c.states[waiting], c.moves[waiting] = c.states[i], c.moves[i]
			waiting++
			continue
		}
		if err := c.keeper.Err(); err != nil {
			e.ledger.StoreProblem(ctx, []refs.Ref{c.states[i].Node}, err)
		}
		e.followInTime(c.states[i], c.moves[i].Hops)
		e.charge(len(c.moves[i].Hops))
	}
	c.states, c.moves, c.prepared, c.hasNews = c.states[:waiting], c.moves[:waiting], waiting, false
	if waiting == 0 {
		c.hops, c.hopCount = c.hops[:0], 0
	}
}

// followInTime is follow, for the edges that hold. Other times may make others hold, so each is traced each time.
func (e *Expander) followInTime(s State, hops []intime.Hop) {
	leaf := int(s.Leaf)
	switch {
	case !slices.ContainsFunc(hops, func(hop intime.Hop) bool { return hop.Holds }):
		return
	case s.TTL == 0:
		e.cuts.note(s, leaf)
		return
	case s.When == 0:
		e.cuts.noteTaken(s.Node, leaf)
	default:
		e.cuts.noteTakenInTime(s, leaf)
	}
	for _, hop := range hops {
		if !hop.Holds {
			continue
		}
		next := State{Node: hop.To, TTL: s.TTL - 1, When: hop.When, Leaf: s.Leaf}
		if hop.IsPrivate {
			next.Node = e.stretches.pass(s.Node, leaf, hop.To, true)
		} else if !e.job.MatchesOnly {
			e.tracer.trace(s.Node, e.terms.OfID(hop.Predicate), hop.To, leaf, leaf)
			e.tellTimes(s, hop)
		}
		e.tellIfUnreached(s.Node, hop)
		e.Visit(next)
	}
}

func (e *Expander) tellIfUnreached(child refs.Ref, hop intime.Hop) {
	switch partner, isSure := e.clock.keeper.Unreached(child, hop); {
	case isSure:
		problem := result.Problem{Kind: result.ProblemUnsupported, Code: result.PassedUnopened, Server: partner}
		e.ledger.Problem(protocol.ProblemEvent(e.terms, problem, 0).At(child))
	case partner != "":
		e.ledger.Warn(result.Warning{Code: result.PassedUnopened, Server: partner})
	}
}

// tellTimes tells of a packing that leads to all times too, as it may have led to fewer before.
func (e *Expander) tellTimes(from State, hop intime.Hop) {
	if !e.job.WantsTimes || hop.When == 0 && !e.clock.keeper.IsPacking(hop) {
		return
	}
	link := timing.Link{Times: e.clock.keeper.Times(hop.When)}
	if hop.Stay != nil {
		link.Levels = hop.Stay.Levels
	}
	e.ledger.Emit(protocol.Event{Kind: protocol.EventHeld, Node: from.Node, Other: hop.To, Predicate: e.terms.OfText(link.String())})
}

// Questions returns those for other servers since it was last called, once it is
// known where their nodes point. Each must come back through Learn.
func (e *Expander) Questions(ctx context.Context) []intime.Question {
	if e.clock.keeper == nil {
		return nil
	}
	questions := e.clock.keeper.Questions()
	nodes := make([]refs.Ref, len(questions))
	for i, q := range questions {
		nodes[i] = q.Node
	}
	e.Inspect(ctx, nodes)
	return questions
}

// Inspect finds out which of some nodes are false.
func (e *Expander) Inspect(ctx context.Context, nodes []refs.Ref) {
	var states []State
	for _, node := range nodes {
		if !e.ledger.has(node, isInspected) && e.homes.HasPointers(ctx) {
			states = append(states, State{Node: node})
		}
	}
	e.fetcher.fetch(ctx, states, false, e.plan.pointers, func(State, []source.Arc) {})
}

// Learn takes the answers to some questions.
func (e *Expander) Learn(ctx context.Context, questions []intime.Question, answers map[refs.Ref][]timing.Record) {
	e.clock.keeper.Learn(ctx, questions, answers)
	e.clock.hasNews = true
	e.warnOfUnseenUnpacking(questions)
}

func (e *Expander) warnOfUnseenUnpacking(questions []intime.Question) {
	if e.job.IsGranted() && slices.ContainsFunc(questions, func(q intime.Question) bool { return e.clock.keeper.SeesNoEnd(q.Node) }) {
		e.ledger.WarnOfSelf(result.UnpackingNotGranted)
	}
}
