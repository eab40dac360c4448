package traverse

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"pets/internal/evaltree"
	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/refs"
	"pets/internal/result"
	"pets/internal/traverse/expand"
	"pets/internal/view"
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

	ledger    *expand.Ledger
	expander  *expand.Expander
	courier   *courier
	router    *router
	seeker    *seeker
	inquiries *inquiries
}

// outlet is where a run's events go: into the result at the entry server, and
// into the answer to the waking request elsewhere.
type outlet interface {
	expand.Outlet
	// Flush passes on what was emitted; waiting says that a pause follows.
	Flush(waiting bool)
}

func (e *Engine) newRun(job protocol.Job, slot *slot, terms *refs.Terms) *run {
	config := &e.config
	var veil *view.Veil
	if !job.Private {
		veil = view.NewVeil(config.Source, terms)
	}
	directory := peers.NewDirectory(config.Name, config.Network, config.Source, terms, veil)
	r := &run{path: slot.path, terms: terms, mailbox: mailbox{&e.runs, slot}}
	r.ledger = expand.NewLedger(config.Name, job, terms, func(err error) string {
		config.Logger.Error("the data source failed", "query", job.Query, "error", err)
		return veil.Describe(err)
	})
	r.expander = expand.New(expand.Config{
		Job: job, Path: r.path, Terms: terms, Veil: veil, Homes: directory, Ledger: r.ledger, MaxStates: config.Limits.States,
	})
	r.courier = &courier{
		job: job, path: r.path, terms: terms, ledger: r.ledger,
		limits: config.Limits, failures: &e.failures, logger: config.Logger, replies: make(chan reply, replyBacklog),
	}
	r.router = &router{self: e.instance, path: r.path, directory: directory, ledger: r.ledger, courier: r.courier}
	r.inquiries = &inquiries{self: e.instance, directory: directory, expander: r.expander, courier: r.courier}
	finder := view.Finder{Data: config.Source, Public: veil.Catalog(config.Source, config.Logger), Terms: terms, Veil: veil}
	r.seeker = &seeker{finder: finder, terms: terms, ledger: r.ledger, expander: r.expander, router: r.router}
	return r
}

func (r *run) sendTo(out outlet) {
	r.out = out
	r.ledger.SendTo(out)
}

// work goes on until the run has nothing left to do and no request open. It
// reports false if the context ended first; the run is then of no more use.
func (r *run) work(ctx context.Context) bool {
	defer r.expander.Begin()()
	dispatched := time.Now()
	for ctx.Err() == nil {
		for _, batch := range r.mailbox.take() {
			r.absorb(ctx, batch)
		}
		r.courier.takeReplies()
		r.inquiries.conclude()
		if r.expander.HasWork() {
			r.expander.Round(ctx)
		}
		r.inquiries.open(ctx, r.expander.Undecided())
		r.router.route(ctx, r.expander.Onward(), nil)
		idle := !r.expander.HasWork() && !r.mailbox.hasMail()
		if idle || time.Since(dispatched) >= dispatchInterval {
			r.router.dispatch(ctx)
			dispatched = time.Now()
		}
		if idle && r.courier.open == 0 && ctx.Err() == nil {
			r.settle()
			return true
		}
		r.out.Flush(idle)
		if idle {
			r.courier.wait(ctx, r.mailbox.knocks())
		}
	}
	r.giveUp(ctx)
	return false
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
	var seeks, backward []expand.Task
	for _, received := range batch.Tasks {
		task := expand.Task{State: r.stateOf(received), Kind: received.Kind}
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
			r.seeker.suggest(ctx, task.Node, batch.Told)
		}
	}
	r.router.route(ctx, append(backward, seeks...), batch.Told)
	r.seeker.answer(ctx, seeks)
}

func (r *run) stateOf(task protocol.Task) expand.State {
	return expand.State{Node: r.terms.OfLocal(task.Node), TTL: int32(task.TTL), Leaf: int16(task.Leaf), Pointed: true}
}

// answerProbe reports this server's facts, and those of the servers it points to.
func (r *run) answerProbe(ctx context.Context, batch protocol.Batch) {
	defer r.expander.Begin()()
	states := make([]expand.State, len(batch.Tasks))
	for i, task := range batch.Tasks {
		states[i] = r.stateOf(task)
	}
	facts := r.inquiries.answer(ctx, states, batch)
	for _, node := range r.expander.Abandon() {
		r.ledger.OwnProblem(node, result.ProblemLimit, 0, "the query was stopped")
	}
	for fact := range facts {
		r.ledger.Emit(protocol.Event{Kind: protocol.EventFact, Node: fact.Node, Detail: uint32(fact.Test)})
	}
	r.out.Flush(false)
}

func (r *run) settle() {
	r.expander.Settle()
	r.out.Flush(false)
}

// giveUp says what was left undone, and waits for the open requests to end.
func (r *run) giveUp(ctx context.Context) {
	undone := slices.Concat(r.expander.Abandon(), r.router.unsent(), r.inquiries.undecided())
	for _, batch := range r.mailbox.close() {
		for _, task := range batch.Tasks {
			undone = append(undone, r.terms.OfLocal(task.Node))
		}
	}
	if len(undone) == 0 && r.courier.open == 0 {
		undone = append(undone, r.terms.OfLocal(r.path.Start))
	}
	r.courier.waitForAll()
	for _, node := range undone {
		r.ledger.LeaveUndone(node)
	}
	switch {
	case len(undone) == 0:
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.ledger.OwnProblem(undone[0], result.ProblemLimit, protocol.FlagVague, "the query's time ran out")
	default:
		r.ledger.OwnProblem(undone[0], result.ProblemLimit, protocol.FlagVague|protocol.FlagLost, fmt.Sprintf("the query was stopped: %v", context.Cause(ctx)))
	}
	r.settle()
}

// footprint is a rough count of the bytes that an idle run holds.
func (r *run) footprint() int { return 16<<10 + r.terms.Len()*160 }
