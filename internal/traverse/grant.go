package traverse

import (
	"errors"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/protocol"
	"pets/internal/result"
	"pets/internal/traverse/expand"
)

// ErrOnlyVerdicts refuses a walk that would bring back more than its caller was granted.
var ErrOnlyVerdicts = errors.New("this caller is granted only verdicts: ask with format=verdict")

func (e *Engine) givesOnlyVerdicts() bool { return e.grant != nil && e.grant.VerdictsOnly }

// jobBehind returns a job as it goes on from the run in a slot.
func (e *Engine) jobBehind(job protocol.Job, slot *slot) protocol.Job {
	if e.grant == nil {
		return job
	}
	steps := e.grant.Steps.UsedBy(slot.path)
	if job.IsGranted() {
		steps = steps.Within(job.Steps)
	}
	// The start may be something that the servers behind this one are not to know.
	job.Branch, job.Steps, job.Path = slot.mark, steps, slot.path.From(protocol.Nowhere)
	return job
}

// viaBehind returns the runs that wait for what the run in a slot sends.
func (e *Engine) viaBehind(via []protocol.Mark, slot *slot) []protocol.Mark {
	if e.givesOnlyVerdicts() {
		via = nil // no node may find its way back into them
	}
	return append(slices.Clip(via), slot.mark)
}

// reportGrant says what of a path the caller's grant lacks, whatever the data.
func (e *Engine) reportGrant(r *run) {
	if e.grant == nil {
		return
	}
	for _, step := range e.grant.Steps.Lacking(r.path) {
		denial := protocol.NewProblem(r.terms.OfLocal(protocol.Nowhere), result.ProblemDenied, 0, r.terms.OfText(e.Name()), r.terms.OfText(expand.NotGranted(step)))
		r.concealer.past(r.out).Emit(denial)
	}
	if slices.ContainsFunc(r.path.Steps, func(step evaltree.Step) bool { return step.Negated }) {
		r.ledger.Warn("at server " + e.Name() + " and behind it, a step along any predicate takes only those that are granted")
	}
}
