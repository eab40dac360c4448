package walk

import (
	"context"
	"errors"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/walk/protocol"
)

// Serve does a peer's batch. If the job's run is busy it leaves the tasks there
// and returns at once; otherwise it opens a stream for the run's findings. An
// error means that the batch was refused whole.
func (e *Engine) Serve(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (budget.Stats, error) {
	noted := noteBatch(ctx, &batch)
	slot, err := e.deliver(batch)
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
		slot.run = e.newRun(ctx, batch, slot, e.newTerms())
		e.config.Logger.Info("taking part in a query", "query", batch.Job.Query)
	}
	r := slot.run
	r.courier.via = e.viaBehind(batch.Via, slot)
	out := &reporter{terms: r.terms, stream: open(), stop: cancel, acknowledged: batch.Unawaited}
	if noted != nil {
		out.stream = receipt{out.stream, noted}
	}
	r.sendTo(out)
	if batch.Probe {
		// One for a walk that has passed this server is on behalf of that walk's caller too.
		batch.Tasks = heldBy(e.grant, heldBy(e.runs.grantOf(batch.Via), batch.Tasks))
		r.denier.checkBatch(batch)
		r.answerProbe(ctx, batch)
		return e.statsOf(cost), nil
	}
	for !rested {
		if r.sendTo(out); !r.work(ctx) {
			break
		}
		r.sendTo(nil) // an idle run must not hold on to the response
		rested = e.runs.rest(slot, r.footprint())
	}
	return e.statsOf(cost), nil
}

// deliver parses a job's path only for the batch that begins a run.
func (e *Engine) deliver(batch protocol.Batch) (*slot, error) {
	d := delivery{Batch: batch, caller: e.caller, grant: e.grant}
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
