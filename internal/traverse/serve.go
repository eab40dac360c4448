package traverse

import (
	"context"
	"fmt"
	"math"

	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/result"
)

// MaxTTL is the most that a wire header can hold.
const MaxTTL = math.MaxUint16

// Serve does a peer's batch. If the job's run is busy it leaves the tasks there
// and returns at once; otherwise it opens a stream for the run's findings. An
// error means that the batch was refused whole.
func (e *Engine) Serve(ctx context.Context, batch Batch, open func() Stream) (result.Stats, error) {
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
		delivery = Batch{Job: batch.Job}
		delivery.Job.Attempt = firstAttempt()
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
		slot.run = e.newRun(batch.Job, path, e.newTerms())
		slot.run.slot = slot
		e.config.Logger.Info("taking part in a query", "query", batch.Job.Query)
	}
	r := slot.run
	out := &reporter{terms: r.terms, stream: open(), stop: cancel}
	if batch.Probe {
		r.out = out
		r.answerProbe(ctx, batch)
		return cost.Stats(), nil
	}
	for !rested {
		if r.out = out; !r.work(ctx) {
			break
		}
		r.out = nil // an idle run must not hold on to the response
		rested = e.runs.rest(slot, r.footprint())
	}
	return cost.Stats(), nil
}

// pathOf parses a job's path, once for all its batches.
func (e *Engine) pathOf(job Job) (*evaltree.Path, error) {
	if path := e.runs.path(job); path != nil {
		return path, nil
	}
	// Spelling a path out in full can add a few levels.
	return evaltree.Parse(job.Path, syntax.Options{MaxNesting: e.config.Limits.Nesting + 4})
}

// Check reports why a task from outside cannot belong to a path.
func (t Task) Check(path *evaltree.Path) error {
	switch {
	case t.Kind < TaskReached || t.Kind > TaskSuggest:
		return fmt.Errorf("there is no task of kind %d", t.Kind)
	case t.Leaf < 0 || t.Leaf >= len(path.Steps) || t.Kind == TaskTake && t.Leaf == 0:
		return fmt.Errorf("leaf %d is out of range: the query's last leaf is %d", t.Leaf, len(path.Steps)-1)
	case t.TTL < 0 || t.TTL > MaxTTL:
		return fmt.Errorf("TTL %d is out of range", t.TTL)
	case t.Node.IsBlank():
		return fmt.Errorf("the blank node %s cannot be handed to another server", t.Node)
	}
	return nil
}
