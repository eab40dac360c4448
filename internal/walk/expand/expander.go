// Package expand is one server's own part of a walk: states go in, and events
// and the states that other servers must hear of come out. It starts no
// goroutine and knows no peer.
package expand

import (
	"context"
	"slices"
	"sync"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/source"
	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/view"
)

// Homes tells which nodes are also elsewhere.
type Homes interface {
	// IsAlone reports whether there can be no other server.
	IsAlone() bool
	// HasPointers reports whether any node may be false. It may ask the source.
	HasPointers(ctx context.Context) bool
	// MayKnowServers reports whether a backward step may have anywhere to go.
	MayKnowServers() bool
	// MayShare reports whether nodes may be elsewhere without a pointer, and
	// IsShared whether this one is.
	MayShare() bool
	IsShared(node refs.Ref) bool
	// Learn is shown all the arcs of a frontier, and then Note those of each
	// node. Note counts the servers that the node points to.
	Learn(ctx context.Context, arcs []source.Arc) error
	Note(node refs.Ref, arcs []source.Arc) int
}

// Config is what an Expander is made from.
type Config struct {
	Job       protocol.Job
	Path      *evaltree.Path
	Terms     *refs.Terms
	Filter    view.PrivacyFilter
	Homes     Homes
	Ledger    *Ledger
	MaxStates int
	// Keeper is set if the walk is in time.
	Keeper *intime.Keeper
}

// Expander follows a path over the edges of one server, a frontier at a time.
type Expander struct {
	job    protocol.Job
	terms  *refs.Terms
	filter view.PrivacyFilter
	homes  Homes
	ledger *Ledger
	plan   plan

	visited   visited
	fetcher   fetcher
	tracer    tracer
	cuts      cuts
	stretches stretches
	tester    tester
	gauge     gauge
	clock     clock

	states    agenda // by position
	steps     agenda // by leaf
	onward    []Task
	undecided []State
}

// New returns an expander with nothing to do.
func New(config Config) *Expander {
	leaves := len(config.Path.Steps)
	e := &Expander{
		job: config.Job, terms: config.Terms, filter: config.Filter, homes: config.Homes, ledger: config.Ledger,
		plan:    newPlan(config.Path, config.Job, config.Terms),
		visited: newVisited(config),
		fetcher: fetcher{terms: config.Terms, filter: config.Filter, homes: config.Homes, ledger: config.Ledger},
		tracer:  tracer{path: config.Path, terms: config.Terms, ledger: config.Ledger, alone: config.Homes.IsAlone()},
		states:  agenda{byLeaf: make([][]State, leaves)},
		steps:   agenda{byLeaf: make([][]State, leaves)},
	}
	e.fetcher.charge = e.charge
	e.clock = newClock(config.Keeper, e.plan.steps)
	e.cuts = cuts{visited: &e.visited, ledger: e.ledger}
	e.stretches = stretches{path: config.Path, terms: e.terms, filter: e.filter, ledger: e.ledger, tracer: &e.tracer}
	e.tester = tester{tests: config.Path.Tests, predicates: e.plan.tests, reader: e.terms.Reader(), filter: e.filter, ledger: e.ledger}
	return e
}

// Forget lets every state be expanded again, for data that has grown. It is for an expander that has no work.
func (e *Expander) Forget() { e.visited.forget() }

// Visit notes that the walk came to a node along a leaf.
func (e *Expander) Visit(s State) {
	position := e.plan.after[s.Leaf]
	if s.Pointed {
		e.ledger.noteReached(s)
	}
	if !e.visited.improves(e.visited.at(position, s), s) {
		return
	}
	e.ledger.noteReached(s)
	if position.Plain.Match && !s.Pointed { // else the sender has reported it
		e.ledger.Match(s.Node)
	}
	if position.curtailed {
		e.ledger.LeaveUndone(s.Node)
	}
	for _, next := range position.backward {
		e.startStep(s.taking(next))
	}
	// A hidden node is inspected even for a backward step, in case it is false.
	if position.needsHome || len(position.backward) > 0 && e.ledger.has(s.Node, isHidden) {
		e.states.add(position.Leaf, s)
	}
}

// Take queues a step that another server decided on, and reports whether it is new.
func (e *Expander) Take(s State) bool {
	if !e.plan.steps[s.Leaf].backward {
		e.ledger.noteReached(s)
	}
	return e.queueStep(e.bearingOn(int(s.Leaf), s))
}

// Seek notes that a start is being looked for, and reports whether that is new.
func (e *Expander) Seek(s State) bool {
	if !s.Pointed {
		e.ledger.mark(s.Node, isSought)
	}
	return e.visited.improves(&e.visited.sought, s)
}

// StartNeedsHome reports whether the path begins with the edges out of its start.
func (e *Expander) StartNeedsHome() bool { return e.plan.after[0].needsHome }

// HasWork reports whether another round is due.
func (e *Expander) HasWork() bool {
	return len(e.states.active)+len(e.steps.active)+len(e.tracer.held) > 0 || e.ledger.hidden.hasNews() || e.clock.hasNews
}

// Onward returns the tasks for other servers since it was last called. They hold
// until the expander is used again.
func (e *Expander) Onward() []Task {
	// No other server has a step back from a blank node. One short loop finds those at the least cost.
	tasks := slices.DeleteFunc(e.onward, func(t Task) bool {
		return t.Kind == protocol.TaskTake && e.plan.steps[t.Leaf].backward && e.terms.Local(t.Node).IsBlank()
	})
	e.onward = e.onward[:0]
	return tasks
}

// Undecided returns the states, since it was last called, whose guards turn on
// the facts of other servers. Each must come back through Judge.
func (e *Expander) Undecided() []State {
	states := e.undecided
	e.undecided = nil
	return states
}

// Strays returns the nodes, since it was last called, that were handed over to
// this server and lead nowhere from it.
func (e *Expander) Strays() []refs.Ref {
	strays := slices.DeleteFunc(e.ledger.pointed, func(node refs.Ref) bool { return e.ledger.has(node, isLeft|isFalse) })
	e.ledger.pointed = nil
	return strays
}

// IsElsewhere reports whether other servers have had their say in a node's guards.
func (e *Expander) IsElsewhere(node refs.Ref) bool {
	return e.ledger.has(node, isFalse) || e.homes.IsShared(node)
}

// Settle reports what can be said only when the work so far is done.
func (e *Expander) Settle() {
	e.cuts.report()
	e.ledger.settle()
}

// Abandon lets go of the edges that wait, and returns the nodes whose work is not done.
func (e *Expander) Abandon() []refs.Ref {
	e.stretches.show()
	e.tracer.release(e.tracer.takeHeld())
	return slices.Concat(e.states.nodes(), e.steps.nodes(), NodesOf(e.Onward()), NodesOf(e.Undecided()), NodesOf(e.clock.states), e.ledger.abandoned)
}

// Begin lends the expander its working memory, and puts all that it holds on the
// context's budget, until end is called.
func (e *Expander) Begin(ctx context.Context) (end func()) {
	borrowed := scratches.Get().(*scratch)
	e.fetcher.buffers, e.tracer.edgeBuffers = &borrowed.buffers, &borrowed.edgeBuffers
	e.states.spare, e.steps.spare = &borrowed.lists, &borrowed.lists
	e.onward = append(borrowed.onward[:0], e.onward...)
	e.gauge.meter, e.stretches.meter = budget.NewMeter(ctx), budget.NewMeter(ctx)
	e.measure()
	return func() {
		e.gauge.meter.Hold(0)
		e.stretches.meter.Hold(0)
		e.gauge.meter, e.stretches.meter = nil, nil
		e.states.spare, e.steps.spare = nil, nil
		borrowed.onward, e.onward = e.onward, append([]Task(nil), e.onward...)
		borrowed.arcs, borrowed.held, borrowed.spare = borrowed.arcs[:0], borrowed.held[:0], borrowed.spare[:0]
		if borrowed.bytes() <= mostScratchBytes {
			scratches.Put(borrowed)
		}
		e.fetcher.buffers, e.tracer.edgeBuffers = nil, nil
	}
}

// scratch is memory that an expander needs only while it works. They share it,
// so it is mostly in the processor's cache already.
type scratch struct {
	buffers
	edgeBuffers
	lists  spareLists
	onward []Task
}

// mostScratchBytes keeps one large query from leaving its memory to every small one.
const mostScratchBytes = 4 << 20

func (s *scratch) bytes() int {
	states := cap(s.onward)
	for _, list := range s.lists {
		states += cap(list)
	}
	return states*bytesPerState/2 + cap(s.arcs)*bytesPerArc + (cap(s.held)+cap(s.spare))*bytesPerEvent
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}
