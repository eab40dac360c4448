package walk

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// dispatchInterval is how long local work may keep tasks from going out. Each
// round of it adds to the batches, so a little patience saves many requests.
const dispatchInterval = time.Millisecond

// run is one server's part in one job: it passes states between the expander
// and the other servers. Only the goroutine that woke it touches it; other
// requests reach it through its mailbox.
type run struct {
	path    *evaltree.Path
	terms   *refs.Terms
	mailbox mailbox
	out     outlet

	ledger        *expand.Ledger
	expander      *expand.Expander
	keeper        *intime.Keeper // set if the walk is in time
	dispatcher    *dispatcher
	router        *router
	startFinder   *startFinder
	inquiries     *inquiries
	stepChecker   *stepChecker
	verdictFilter *verdictFilter // set if no name may go out
	dealer        *dealer
	starts        []expand.State // at the entry server
}

// outlet is where a run's events go: into the result at the entry server, and
// into the answer to the waking request elsewhere.
type outlet interface {
	expand.Outlet
	// Flush passes on what was emitted; waiting says that a pause follows.
	Flush(waiting bool)
}

func (r *run) sendTo(out outlet) {
	if r.verdictFilter != nil {
		r.verdictFilter.outlet, out = out, r.verdictFilter
	}
	r.out = out
	r.ledger.SendTo(out)
}

func (r *run) flush(waiting bool) {
	r.ledger.Flush()
	r.out.Flush(waiting)
}

// work goes on until the run has nothing left to do and no request open. It
// reports false if the context ended first; the run is then of no more use.
func (r *run) work(ctx context.Context) bool {
	defer r.expander.Begin(ctx)()
	meter := budget.NewMeter(ctx)
	defer meter.Hold(0)
	dispatched := time.Now()
	for ctx.Err() == nil {
		if r.takesMail() {
			r.takeMail(ctx)
		}
		r.dispatcher.takeReplies()
		r.expander.Charge()
		r.inquiries.conclude(ctx)
		if r.expander.HasWork() {
			r.expander.Round(ctx)
		}
		r.inquiries.open(ctx, r.expander.Undecided())
		r.inquiries.askForRecords(ctx, r.expander.Questions(ctx))
		r.router.route(ctx, r.expander.Onward())
		meter.Hold(r.dispatcher.bytes())
		idle := !r.expander.HasWork() && (!r.takesMail() || !r.mailbox.hasMail())
		if idle || time.Since(dispatched) >= dispatchInterval {
			r.router.dispatch(ctx)
			dispatched = time.Now()
		}
		if idle && r.dispatcher.open == 0 && ctx.Err() == nil {
			r.startFinder.checkStrays(ctx)
			r.dealer.summarize(ctx)
			r.settle()
			return true
		}
		r.flush(idle)
		if idle {
			r.dispatcher.wait(ctx.Done())
		}
	}
	r.giveUp(ctx)
	return false
}

// takesMail keeps a scope from growing while steps in it wait to be judged.
func (r *run) takesMail() bool {
	return !r.dealer.hasScope() || len(r.inquiries.pending) == 0 && !r.expander.HasWork()
}

func (r *run) takeMail(ctx context.Context) {
	batches, dropped := r.mailbox.take()
	for _, node := range dropped {
		r.ledger.OwnProblem(result.Problem{Kind: result.ProblemLimit, Code: result.TooManyWays, Subject: strconv.Itoa(mostWays)}, 0, r.terms.OfShared(node))
	}
	if r.dealer.hasScope() && len(batches) > 0 {
		batches = r.widenScope(ctx, batches)
	}
	for _, batch := range batches {
		r.absorb(ctx, batch)
	}
}

// widenScope returns the batches to walk: all so far, if a node that was walked from may have gained edges.
func (r *run) widenScope(ctx context.Context, batches []protocol.Batch) []protocol.Batch {
	hasRegrown := false
	for i := range batches {
		hasRegrown = r.dealer.admit(ctx, &batches[i]) || hasRegrown
	}
	if r.dealer.admitted = append(r.dealer.admitted, batches...); !hasRegrown {
		return batches
	}
	r.keeper.Forget()
	r.expander.Forget()
	for _, start := range r.starts {
		r.expander.Visit(start)
	}
	return r.dealer.admitted
}

// workToTheEnd returns when the whole network is done: the entry server is the
// root of the tree of open requests.
func (r *run) workToTheEnd(ctx context.Context) bool {
	for r.work(ctx) {
		if !r.mailbox.hasMail() {
			return true
		}
	}
	return false
}

// absorb queues the tasks of a batch, and passes on those meant for all servers.
func (r *run) absorb(ctx context.Context, batch protocol.Batch) {
	var seeks []expand.Task
	r.stepChecker.checkBatch(batch)
	from := r.router.noteSender(batch)
	received := r.router.withoutIdle(ctx, batch.Tasks, from, r.terms)
	nodes := r.terms.AppendOfShared(nil, len(received), func(i int) (rdf.Term, refs.Hint) { return received[i].Node, received[i].Hint })
	tasks := make([]expand.Task, len(nodes))
	for i, node := range nodes {
		tasks[i] = expand.Task{State: r.stateOf(node, &received[i]), Kind: received[i].Kind}
		tasks[i].From = from
	}
	if batch.Blind {
		tasks = r.startFinder.withoutAbsent(ctx, tasks)
	}
	backward := tasks[:0]
	for _, task := range tasks {
		switch task.Kind {
		case protocol.TaskReached:
			r.expander.Visit(task.State)
		case protocol.TaskTake:
			if r.expander.Take(task.State) && r.path.Steps[task.Leaf].Backward {
				backward = append(backward, task)
			}
		case protocol.TaskSeek:
			if r.expander.Seek(task.State) {
				seeks = append(seeks, task)
			}
		case protocol.TaskSuggest:
			r.startFinder.suggest(ctx, task.State)
		}
	}
	r.router.route(ctx, append(backward, seeks...))
	r.startFinder.answer(ctx, seeks)
}

func (r *run) stateOf(node refs.Ref, task *protocol.Task) expand.State {
	return expand.State{Node: node, TTL: int32(task.TTL), When: r.keeper.Read(task.Times), Leaf: int16(task.Leaf), Pointed: true}
}

// answerProbe reports this server's facts, and those of the servers it points to.
func (r *run) answerProbe(ctx context.Context, batch protocol.Batch) {
	defer r.expander.Begin(ctx)()
	states, tasks := make([]expand.State, len(batch.Tasks)), make([]expand.Task, len(batch.Tasks))
	for i, task := range batch.Tasks {
		states[i] = r.stateOf(r.terms.OfLocal(task.Node), &task)
		tasks[i] = expand.Task{State: states[i], Kind: task.Kind}
	}
	if batch.Question != "" && r.dealer != nil {
		r.ledger.Emit(protocol.Event{Kind: protocol.EventAnswer, Other: r.terms.OfText(r.dealer.trade.Answer(ctx, batch.Question))})
	}
	if batch.ForRecords {
		r.inquiries.answerForRecords(ctx, tasks, batch)
		r.flush(false)
		return
	}
	facts := r.inquiries.answer(ctx, states, batch)
	if !batch.Blind {
		r.startFinder.checkUnknown(ctx, expand.NodesOf(states))
	}
	for _, node := range r.expander.Abandon() {
		r.ledger.Limit(node, 0, "the query was stopped")
	}
	for fact := range facts {
		r.ledger.Emit(protocol.Event{Kind: protocol.EventFact, Node: fact.Node, Detail: uint32(fact.Test)})
	}
	r.flush(false)
}

func (r *run) settle() {
	r.expander.Settle()
	r.flush(false)
}

// giveUp says what was left undone, and waits for the open requests to end.
func (r *run) giveUp(ctx context.Context) {
	undone := slices.Concat(r.expander.Abandon(), r.router.unsent(), r.inquiries.undecided())
	for _, batch := range r.mailbox.close() {
		for _, task := range batch.Tasks {
			undone = append(undone, r.terms.OfLocal(task.Node))
		}
	}
	if len(undone) == 0 && r.dispatcher.open == 0 {
		undone = append(undone, r.terms.OfLocal(r.path.Start))
	}
	r.dispatcher.waitForAll(ctx)
	for _, node := range r.expander.Strays() {
		r.ledger.LeaveUndone(node)
	}
	for _, node := range undone {
		r.ledger.LeaveUndone(node)
	}
	switch {
	case len(undone) == 0:
	case errors.Is(ctx.Err(), context.DeadlineExceeded), budget.IsShort(ctx): // walking again would end the same way
		r.ledger.Limit(undone[0], protocol.FlagVague, budget.Why(ctx))
	default:
		r.ledger.Limit(undone[0], protocol.FlagVague|protocol.FlagLost, budget.Why(ctx))
	}
	r.settle()
}

// footprint is a rough count of the bytes that an idle run holds.
func (r *run) footprint() int { return 16<<10 + r.expander.Bytes() }
