package walk

import (
	"cmp"
	"context"
	"errors"
	"time"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/walk/protocol"
)

// Serve does a peer's batch. If the job's run is busy it leaves the tasks there
// and returns at once; otherwise it opens a stream for the run's findings. An
// error means that the batch was refused whole.
func (w *Walker) Serve(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (budget.Stats, error) {
	e := w.engine
	batch.Job.Private, batch.Caller = batch.Job.Private && w.Private, cmp.Or(w.Caller, "anonymous")
	slot, err := w.deliver(batch)
	if slot == nil {
		return budget.Stats{}, err
	}
	rested := false
	defer func() {
		if !rested {
			e.runs.remove(slot)
		}
	}()

	ctx, cost := budget.WithCost(ctx)
	ctx, closeAccount := e.config.Memory.Open(ctx)
	defer closeAccount()
	budget.Backdate(ctx, e.config.Limits.Timeout-batch.TimeLeft)
	ctx, cancel := context.WithTimeout(ctx, min(batch.TimeLeft, e.config.Limits.Timeout))
	defer cancel()
	isNew := slot.run == nil
	if isNew {
		trade := w.newTrade()
		slot.run = w.newRun(ctx, batch, slot, w.newTerms(trade), trade)
		e.config.Logger.Info("taking part in a query", "query", batch.Job.Query)
	}
	r := slot.run
	r.dispatcher.via, r.dispatcher.queryEnd = w.viaBehind(batch.Via, slot), time.Now().Add(batch.QueryTimeLeft)
	out := &reporter{terms: r.terms, stream: open(), stop: cancel, acknowledged: batch.Unawaited}
	r.sendTo(out)
	if batch.Probe {
		// One for a walk that has passed this server is on behalf of that walk's caller too.
		batch.Tasks = heldBy(w.Grant, heldBy(e.runs.grantOf(batch.Via), batch.Tasks))
		if r.dealer.hasScope() {
			r.dealer.admit(ctx, &batch)
		}
		r.stepChecker.checkBatch(batch)
		r.answerProbe(ctx, batch)
		return w.statsOf(cost), nil
	}
	for !rested {
		if r.sendTo(out); !r.work(ctx) {
			break
		}
		r.sendTo(nil) // an idle run must not hold on to the response
		rested = e.runs.rest(slot, r.footprint())
	}
	return w.statsOf(cost), nil
}

// deliver parses a job's path only for the batch that begins a run.
func (w *Walker) deliver(batch protocol.Batch) (*slot, error) {
	d := delivery{Batch: batch, view: w.CallerView}
	e := w.engine
	slot, err := e.runs.deliver(d, e.config.Limits)
	if !errors.Is(err, errNoPath) {
		return slot, err
	}
	// Spelling a path out in full can add a few levels.
	if d.path, err = evaltree.Parse(batch.Job.Path, syntax.Options{MaxNesting: e.config.Limits.Nesting + 4}); err != nil {
		return nil, err
	}
	return e.runs.deliver(d, e.config.Limits)
}
