package traverse

import (
	"context"

	"pets/internal/budget"
	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/protocol"
	"pets/internal/result"
)

// Serve does a peer's batch. If the job's run is busy it leaves the tasks there
// and returns at once; otherwise it opens a stream for the run's findings. An
// error means that the batch was refused whole.
func (e *Engine) Serve(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (result.Stats, error) {
	noted := noteBatch(ctx, &batch)
	path, err := e.pathOf(batch.Job)
	if err == nil {
		err = batch.Check(path)
	}
	if err != nil {
		return result.Stats{}, err
	}
	slot, err := e.runs.deliver(delivery{Batch: batch, path: path, caller: e.caller, grant: e.grant}, e.config.Limits)
	if slot == nil {
		return result.Stats{}, err
	}
	rested := false
	defer func() {
		if !rested {
			e.runs.remove(slot)
		}
	}()

	ctx, cost := result.WithCost(ctx)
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
	defer out.release()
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

// pathOf parses a job's path, once for all its batches.
func (e *Engine) pathOf(job protocol.Job) (*evaltree.Path, error) {
	if path := e.runs.path(slotKey{job, e.caller, e.grant}); path != nil {
		return path, nil
	}
	// Spelling a path out in full can add a few levels.
	return evaltree.Parse(job.Path, syntax.Options{MaxNesting: e.config.Limits.Nesting + 4})
}
