package walk

import (
	"context"
	"slices"

	"pets/internal/policy/privacy"
	"pets/internal/walk/expand"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// newRun makes the parts of a run. The batch is the first that the run gets.
func (e *Engine) newRun(ctx context.Context, first protocol.Batch, slot *slot, terms *refs.Terms) *run {
	config, data := &e.config, e.walked()
	job := e.jobBehind(first.Job, slot)
	var veil *privacy.Veil
	if !job.Private {
		veil = privacy.NewVeil(data, terms)
	}
	r := &run{path: slot.path, terms: terms, mailbox: mailbox{e.runs, slot}}
	r.ledger = expand.NewLedger(config.Name, job, terms, func(err error) string {
		config.Logger.Error("the data source failed", "query", job.Query, "error", err)
		return veil.Describe(err)
	})
	directory := peers.NewDirectory(peers.Config{
		Self: config.Name, Network: config.Network, Job: job,
		Data: data, Terms: terms, Veil: veil, Grant: e.grant, Holdings: e.holdings, Warn: r.ledger.Warn,
	})
	if e.GivesOnlyVerdicts() {
		first.Tickets = nil
	}
	var circle peers.Circle
	if config.Partners != nil {
		circle = config.Partners(ctx, first.Tickets)
	}
	circle, shunned := e.circleBehind(circle, first, slot.entry)
	directory.Meet(circle)
	r.expander = expand.New(expand.Config{
		Job: job, Path: r.path, Terms: terms, Veil: veil, Homes: directory, Ledger: r.ledger, MaxStates: config.Limits.States,
	})
	r.courier = &courier{
		self: config.Name, job: job, path: r.path, terms: terms, ledger: r.ledger, shunned: shunned,
		limits: config.Limits, failures: e.failures, logger: config.Logger, replies: make(chan func(), replyBacklog), knock: slot.knock,
	}
	r.courier.tickets = append(slices.Clip(first.Tickets), circle.Tickets...)
	if e.GivesOnlyVerdicts() {
		r.courier.shunnedName = e.caller
	}
	r.router = &router{self: e.instance, job: job, path: r.path, directory: directory, ledger: r.ledger, courier: r.courier}
	r.inquiries = &inquiries{inquired: e.inquired, expander: r.expander, router: r.router, courier: r.courier}
	finder := privacy.Finder{Data: data, Public: veil.Catalog(config.Source, config.Logger), Terms: terms, Veil: veil, Grant: e.grant}
	r.seeker = &seeker{self: config.Name, job: job, finder: finder, directory: directory, terms: terms, ledger: r.ledger, expander: r.expander, router: r.router}
	if job.Verdict && (!slot.entry || e.GivesOnlyVerdicts()) {
		r.concealer = newConcealer(config.Name, terms, first.Probe, e.GivesOnlyVerdicts())
	}
	if e.grant != nil {
		r.denier = &denier{
			self: config.Name, grant: e.grant, job: first.Job, path: r.path, terms: terms, warn: r.ledger.Warn,
			out: func() outlet { return r.concealer.past(r.out) }, after: map[int]bool{}, checked: map[protocol.Step]bool{},
		}
	}
	return r
}
