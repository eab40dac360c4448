package traverse

import (
	"context"

	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/protocol"
	"pets/internal/result"
)

// Serve does a peer's batch. If the job's run is busy it leaves the tasks there
// and returns at once; otherwise it opens a stream for the run's findings. An
// error means that the batch was refused whole.
func (e *Engine) Serve(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (result.Stats, error) {
	path, err := e.pathOf(batch.Job)
	if err != nil {
		return result.Stats{}, err
	}
	for _, task := range batch.Tasks {
		if err := task.Check(path); err != nil {
			return result.Stats{}, err
		}
	}
	delivery := batch
	if batch.Probe {
		// A job of its own: a probe counts as work, but joins no other.
		delivery = protocol.Batch{Job: batch.Job}
		delivery.Job.Attempt = protocol.FirstAttempt()
	}
	slot, err := e.runs.deliver(delivery, path, e.config.Limits)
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
	ctx, cancel := context.WithTimeout(ctx, min(batch.TimeLeft, e.config.Limits.Timeout))
	defer cancel()
	if slot.run == nil {
		slot.run = e.newRun(batch.Job, slot, e.newTerms())
		e.config.Logger.Info("taking part in a query", "query", batch.Job.Query)
	}
	r := slot.run
	out := &reporter{terms: r.terms, stream: open(), stop: cancel}
	if batch.Probe {
		r.sendTo(out)
		r.answerProbe(ctx, batch)
		return cost.Stats(), nil
	}
	for !rested {
		if r.sendTo(out); !r.work(ctx) {
			break
		}
		r.sendTo(nil) // an idle run must not hold on to the response
		rested = e.runs.rest(slot, r.footprint())
	}
	return cost.Stats(), nil
}

// pathOf parses a job's path, once for all its batches.
func (e *Engine) pathOf(job protocol.Job) (*evaltree.Path, error) {
	if path := e.runs.path(job); path != nil {
		return path, nil
	}
	// Spelling a path out in full can add a few levels.
	return evaltree.Parse(job.Path, syntax.Options{MaxNesting: e.config.Limits.Nesting + 4})
}
