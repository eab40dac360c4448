package traverse

import (
	"fmt"

	"pets/internal/result"
)

// state is a place in the walk.
type state struct {
	node    Ref
	ttl     int32 // how many more edges may follow
	leaf    int16 // just taken or, for a queued step, to take
	pointed bool  // it came from a peer
}

// taking returns the state of a step from here.
func (s state) taking(leaf int) state { return state{node: s.node, ttl: s.ttl, leaf: int16(leaf)} }

func nodesOf[T interface{ place() Ref }](items []T) []Ref {
	nodes := make([]Ref, len(items))
	for i, item := range items {
		nodes[i] = item.place()
	}
	return nodes
}

func (s state) place() Ref { return s.node }

// visits is the visited set and the queue. A node is first reached at a
// position, and then takes the steps that the position allows; either happens
// once, unless it comes again with a better TTL and the job cares.
type visits struct {
	reached []table[record] // by position
	pointed []table[record] // by guarded position: arrivals that must be judged here
	taken   []table[record] // by leaf
	sought  table[record]
	count   int

	states agenda // by position
	steps  agenda // by leaf
}

// record holds one more than the best TTL so far, and the bit expanded.
type record uint32

const expanded record = 1 << 31

func (r record) ttl() int32 { return int32(r&^expanded) - 1 }

func newVisits(leaves int) visits {
	return visits{
		reached: make([]table[record], leaves),
		pointed: make([]table[record], leaves),
		taken:   make([]table[record], leaves),
		states:  agenda{byLeaf: make([][]state, leaves)},
		steps:   agenda{byLeaf: make([][]state, leaves)},
	}
}

// improves records a state, and reports whether there is anything to do for it.
func (r *run) improves(records *table[record], s state) bool {
	best := records.at(s.node)
	if *best != 0 && (!r.job.ExactTTL || best.ttl() >= s.ttl) {
		return false
	}
	if r.count++; r.count > r.engine.config.Limits.States {
		r.refuseState(s.node)
		return false
	}
	*best = *best&expanded | record(s.ttl+1)
	return true
}

func (r *run) refuseState(node Ref) {
	r.leaveUndone(node)
	if limit := r.engine.config.Limits.States; r.count == limit+1 {
		r.ownProblem(node, result.ProblemLimit, flagVague, fmt.Sprintf("the query needs more than %d states on this server", limit))
	}
}

// visit notes that the walk came to a node along a leaf.
func (r *run) visit(s state) {
	position := r.plan.after[s.leaf]
	if s.pointed {
		r.noteReached(s)
	}
	if !r.improves(r.recordsFor(position, s), s) {
		return
	}
	r.noteReached(s)
	if position.Plain.Match && !s.pointed { // else the sender has reported it
		r.match(s.node)
	}
	for _, next := range position.backward {
		r.startStep(s.taking(next))
	}
	// A hidden node is inspected even for a backward step, in case it is false.
	if position.needsHome || len(position.backward) > 0 && r.has(s.node, isHidden) {
		r.states.add(position.Leaf, s)
	}
}

func (r *run) recordsFor(position *positionPlan, s state) *table[record] {
	if s.pointed && position.Guarded() {
		return &r.pointed[position.Leaf]
	}
	return &r.reached[position.Leaf]
}

func (r *run) noteReached(s state) {
	flags := isReached
	if s.pointed {
		flags |= isPointedTo
	}
	if !r.job.MatchesOnly && r.mark(s.node, flags) {
		r.unsettled = append(r.unsettled, s.node)
	}
}

func (r *run) match(node Ref) {
	switch {
	case !r.mark(node, isMatched):
	case r.has(node, isHidden):
		r.warnOfHiddenNodes()
	default:
		r.out.emit(Event{Kind: EventMatch, Node: node})
	}
}

// startStep queues a step that this server decided on. A backward one is put to
// all the others when the next batches go out.
func (r *run) startStep(s state) {
	if r.queueStep(s) && r.plan.steps[s.leaf].backward && r.mayKnowServers() &&
		!r.has(s.node, isHidden) && !r.terms.local(s.node).IsBlank() {
		r.forAll = append(r.forAll, task{state: s, kind: TaskTake})
	}
}

func (r *run) queueStep(s state) bool {
	isNew := r.improves(&r.taken[s.leaf], s)
	if isNew {
		r.steps.add(int(s.leaf), s)
	}
	return isNew
}
