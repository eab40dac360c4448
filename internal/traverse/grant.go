package traverse

import (
	"errors"
	"slices"
	"strings"

	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
	"pets/internal/view"
)

// Refusals of a caller that lacks the right read.
var (
	ErrOnlyVerdicts = errors.New("this caller is granted only verdicts: ask a path query with format=verdict")
	ErrNoRights     = errors.New("this caller lacks the right read, and has no grant in force")
)

// For returns the engine as it serves one request of a named caller. What that
// caller asks for is kept apart from what others do. With a grant, it is as if the
// server held nothing but the grant's view.
func (e *Engine) For(caller string, grant *view.Grant) *Engine {
	own := *e
	own.caller, own.grant, own.config.Source = caller, grant, source.Pinned(e.config.Source)
	if grant != nil {
		own.config.Source = grant.Listed
	}
	return &own
}

// GivesOnlyVerdicts reports whether the caller's grant is for verdicts alone.
func (e *Engine) GivesOnlyVerdicts() bool { return e.grant != nil && e.grant.VerdictsOnly }

// Local spells a term of a result as this server's data does.
func (e *Engine) Local(term rdf.Term) rdf.Term {
	if label, own := strings.CutPrefix(string(term), e.blankScope); own {
		return rdf.Blank(label)
	}
	return term
}

// walked returns the data with the rows that tie it to other servers.
func (e *Engine) walked() source.Source {
	if e.grant != nil {
		return e.grant.Data
	}
	return e.config.Source
}

// statsOf is empty under a grant: the count of requests tells who else has a node.
func (e *Engine) statsOf(cost *result.Cost) result.Stats {
	if e.grant != nil {
		return result.Stats{}
	}
	return cost.Stats()
}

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
	if e.GivesOnlyVerdicts() {
		via = nil // no node may find its way back into them
	}
	return append(slices.Clip(via), slot.mark)
}

// circleBehind returns the partners that a run goes by, and the servers that it must hand no node.
func (e *Engine) circleBehind(circle peers.Circle, first protocol.Batch, entry bool) (_ peers.Circle, shunned []protocol.Instance) {
	shunned = slices.Clip(first.Shunned)
	if e.GivesOnlyVerdicts() && first.Sender() != 0 {
		shunned = append(shunned, first.Sender())
	}
	for i := range circle.Partners {
		partner := &circle.Partners[i]
		isCaller := (e.grant != nil || !entry) && !partner.Guest && partner.Name() == e.caller
		if isCaller && e.GivesOnlyVerdicts() && partner.Instance() != 0 {
			shunned = append(shunned, partner.Instance())
		}
		isGuest := slices.ContainsFunc(circle.Partners, func(other peers.Partner) bool { return other.Guest && other.Instance() == partner.Instance() })
		// A caller that shows this server nothing is handed all back, or has no say in the answer.
		if isCaller && e.GivesOnlyVerdicts() && entry || (isCaller || isGuest) && partner.Unlisted != nil && partner.Unlisted.Kind == result.ProblemDenied {
			*partner = peers.Partner{Peer: partner.Peer, Guest: !isGuest && !entry && !e.GivesOnlyVerdicts()}
		}
	}
	return circle, shunned
}
