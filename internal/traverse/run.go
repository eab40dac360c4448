package traverse

import (
	"context"
	"time"

	"pets/internal/evaltree"
)

// dispatchInterval is how long local work may keep tasks from going out. Each
// round of it adds to the batches, so a little patience saves many requests.
const dispatchInterval = time.Millisecond

// run is one server's part in one job. Only the goroutine that woke it touches
// it; other requests reach it through its slot in the registry.
type run struct {
	engine *Engine
	job    Job
	path   *evaltree.Path
	terms  *terms
	plan   plan
	self   Ref // this server's name
	slot   *slot
	out    outlet

	nodes table[nodeState]
	visits
	expansion
	directory
	outboxes
	veil      *veil // nil if the caller may see everything
	stretches stretches
	facts     map[fact]bool // what probes found

	unsettled []Ref // reached since the run was last out of work
}

// outlet is where a run's events go: into the result at the entry server, and
// into the answer to the waking request elsewhere.
type outlet interface {
	emit(event Event)
	// flush passes on what was emitted; waiting says that a pause follows.
	flush(waiting bool)
}

func (e *Engine) newRun(job Job, path *evaltree.Path, terms *terms) *run {
	r := &run{engine: e, job: job, path: path, terms: terms, plan: newPlan(path, terms), self: terms.ofText(e.config.Name)}
	r.visits = newVisits(len(path.Steps))
	r.replies = make(chan reply, replyBacklog)
	if !job.Private {
		r.veil = newVeil(e.config.Source, terms)
	}
	return r
}

// work goes on until the run has nothing left to do and no request open. It
// reports false if the context ended first; the run is then of no more use.
func (r *run) work(ctx context.Context) bool {
	defer r.borrowScratch()()
	dispatched := time.Now()
	for ctx.Err() == nil {
		for _, batch := range r.engine.runs.takeInbox(r.slot) {
			r.absorb(ctx, batch)
		}
		r.takeReplies()
		if r.hasLocalWork() {
			r.round(ctx)
		}
		idle := !r.hasLocalWork() && !r.engine.runs.hasMail(r.slot)
		if idle || time.Since(dispatched) >= dispatchInterval {
			r.dispatch(ctx)
			dispatched = time.Now()
		}
		if idle && r.open == 0 && ctx.Err() == nil {
			r.settle()
			return true
		}
		r.out.flush(idle)
		if idle {
			r.wait(ctx)
		}
	}
	r.giveUp(ctx)
	return false
}

func (r *run) wait(ctx context.Context) {
	select {
	case reply := <-r.replies:
		r.takeReply(reply)
	case <-r.slot.knock:
	case <-ctx.Done():
	}
}

// absorb queues the tasks of a batch, and passes on those meant for all servers.
func (r *run) absorb(ctx context.Context, batch Batch) {
	var seeks, backward []task
	for _, received := range batch.Tasks {
		s := state{node: r.terms.ofLocal(received.Node), ttl: int32(received.TTL), leaf: int16(received.Leaf), pointed: true}
		t := task{state: s, kind: received.Kind}
		switch {
		case t.kind == TaskReached:
			r.visit(s)
		case t.kind == TaskSeek:
			if r.improves(&r.sought, s) {
				seeks = append(seeks, t)
			}
		case t.kind == TaskSuggest:
			r.suggest(ctx, s.node, batch.Told)
		case !r.plan.steps[t.leaf].backward:
			r.noteReached(s)
			r.queueStep(s)
		case r.queueStep(s):
			backward = append(backward, t)
		}
	}
	r.tellAll(ctx, backward, batch.Told)
	r.tellAll(ctx, seeks, batch.Told)
	r.answerSeek(ctx, seeks)
}

// settle reports what can be said only when the work so far is done.
func (r *run) settle() {
	r.reportCuts()
	for _, node := range r.unsettled {
		if !r.has(node, isLeft) && (r.has(node, isPointedTo) || !r.has(node, isHandedOver)) {
			r.emitDeadEnd(node)
		}
	}
	r.unsettled = r.unsettled[:0]
	r.out.flush(false)
}

func (r *run) emitDeadEnd(node Ref) {
	switch {
	case r.has(node, isHidden):
		r.warnOfHiddenNodes()
	case r.has(node, isPointedTo) && r.homesOf(node) == nil:
		r.out.emit(Event{Kind: EventDeadEnd, Node: node, Server: r.self})
	default:
		r.out.emit(Event{Kind: EventDeadEnd, Node: node})
	}
}

// footprint is a rough count of the bytes that an idle run holds.
func (r *run) footprint() int {
	return 16<<10 + len(r.terms.ids)*160
}
