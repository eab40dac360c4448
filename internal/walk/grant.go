package walk

import (
	"errors"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/walk/intime"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// Refusals of a caller that lacks the right read.
var (
	ErrOnlyVerdicts = errors.New(result.Denial(result.VerdictsOnly, "").Message())
	ErrNoRights     = errors.New("this caller lacks the right read, and has no grant in force")
)

func (w *Walker) hasRole() bool { return w.Grant != nil && w.Grant.IsRole }

// statsOf is empty under a grant: the count of requests tells who else has a node.
func (w *Walker) statsOf(cost *budget.Cost) budget.Stats {
	if w.Grant != nil {
		return budget.Stats{}
	}
	return cost.Stats()
}

// jobBehind returns a job as it goes on from the run in a slot.
func (w *Walker) jobBehind(job protocol.Job, slot *slot) protocol.Job {
	if w.Grant == nil {
		return job
	}
	steps := w.Grant.Steps.UsedBy(slot.path)
	if job.InTime = job.InTime || w.hasRole(); job.InTime {
		steps = w.Grant.Steps.UsedBy(slot.path, intime.Steps()...)
	}
	if job.IsGranted() {
		steps = steps.Within(job.Steps)
	}
	// The start may be something that the servers behind this one are not to know.
	job.Branch, job.Steps, job.Path = slot.mark, steps, slot.path.From(protocol.Nowhere)
	return job
}

// viaBehind returns the runs that wait for what the run in a slot sends.
func (w *Walker) viaBehind(via []protocol.Mark, slot *slot) []protocol.Mark {
	if w.GivesOnlyVerdicts() {
		via = nil // no node may find its way back into them
	}
	return append(slices.Clip(via), slot.mark)
}

// partnersBehind returns the partners that a run goes by, and the servers that it must hand no node.
func (w *Walker) partnersBehind(partnerSet peers.PartnerSet, first protocol.Batch, entry bool) (_ peers.PartnerSet, shunned []protocol.Instance) {
	shunned = slices.Clip(first.Shunned)
	if w.hasRole() && entry { // whoever asks with a partner's token is shown this server's side
		partnerSet.Partners = slices.DeleteFunc(slices.Clone(partnerSet.Partners), func(p peers.Partner) bool { return p.Name() == w.Caller })
	}
	if w.hasRole() {
		partnerSet.Tickets = nil // they would tell of other partners
		return partnerSet, shunned
	}
	if w.GivesOnlyVerdicts() && first.Sender() != 0 {
		shunned = append(shunned, first.Sender())
	}
	for i := range partnerSet.Partners {
		partner := &partnerSet.Partners[i]
		isCaller := (w.Grant != nil || !entry) && !partner.Guest && partner.Name() == w.Caller
		if isCaller && w.GivesOnlyVerdicts() && partner.Instance() != 0 {
			shunned = append(shunned, partner.Instance())
		}
		isGuest := slices.ContainsFunc(partnerSet.Partners, func(other peers.Partner) bool { return other.Guest && other.Instance() == partner.Instance() })
		// A caller that shows this server nothing is handed all back, or has no say in the answer.
		if isCaller && w.GivesOnlyVerdicts() && entry || (isCaller || isGuest) && partner.Unlisted != nil && partner.Unlisted.Kind == result.ProblemDenied {
			*partner = peers.Partner{Peer: partner.Peer, Guest: !isGuest && !entry && !w.GivesOnlyVerdicts()}
		}
	}
	return partnerSet, shunned
}
