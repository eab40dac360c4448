package walk

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"pets/internal/source"
	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// newRun makes the parts of a run. The batch is the first that the run gets.
func (w *Walker) newRun(ctx context.Context, first protocol.Batch, slot *slot, terms *refs.Terms, trade view.Trade) *run {
	e, config := w.engine, &w.engine.config
	job := w.jobBehind(first.Job, slot)
	scope := scopeOf(trade)
	shown, filter := within(w.CallerView, scope), view.NoFilter
	if !job.Private {
		filter = w.NewFilter(shown.Data, terms)
	}
	r := &run{path: slot.path, terms: terms, mailbox: mailbox{e.runs, slot}}
	r.ledger = expand.NewLedger(config.Name, job, terms, func(err error) string {
		config.Logger.Error("the data source failed", "query", job.Query, "error", err)
		return filter.Describe(err)
	})
	directory := peers.NewDirectory(peers.Config{
		Self: config.Name, Network: config.Network, Job: job,
		Data: shown.Data, Terms: terms, Filter: filter, Grant: shown.Grant, Trade: trade, Holdings: e.holdings, Warn: r.ledger.Warn,
		FallShort: func(problem result.Problem) {
			r.ledger.Emit(protocol.ProblemEvent(terms, problem, 0).At(terms.OfLocal(protocol.Nowhere)))
		},
	})
	if w.GivesOnlyVerdicts() {
		first.Tickets = nil
	}
	var partnerSet peers.PartnerSet
	if config.Partners != nil {
		partnerSet = config.Partners(ctx, first.Tickets)
	}
	if trade != nil {
		end := cmp.Or(queryEnd(ctx), time.Now().Add(first.QueryTimeLeft))
		trade.Meet(job.Query, traders{partnerSet.Partners, job.Query, end, config.Instance}, wayOf(r.path))
	}
	partnerSet, shunned := w.partnersBehind(partnerSet, first, slot.entry)
	directory.Meet(partnerSet)
	if job.InTime {
		r.keeper = intime.New(intime.Config{Job: job, Data: w.Data, IsInScope: scope != nil, Terms: terms, Filter: filter, Others: directory})
	}
	if trade != nil {
		r.dealer = &dealer{trade: trade, scope: scope, terms: terms, ledger: r.ledger, keeper: r.keeper, directory: directory, isForRows: job.WantsAges}
	}
	r.expander = expand.New(expand.Config{
		Job: job, Path: r.path, Terms: terms, Filter: filter, Homes: directory, Ledger: r.ledger, MaxStates: config.Limits.States, Keeper: r.keeper,
	})
	r.dispatcher = &dispatcher{
		self: config.Name, job: job, path: r.path, terms: terms, ledger: r.ledger, keeper: r.keeper, shunned: shunned,
		limits: config.Limits, failures: e.failures, logger: config.Logger, replies: make(chan func(), replyBacklog), knock: slot.knock,
	}
	r.dispatcher.tickets = append(slices.Clip(first.Tickets), partnerSet.Tickets...)
	if w.GivesOnlyVerdicts() {
		r.dispatcher.shunnedName = w.Caller
	}
	r.router = &router{self: config.Instance, job: job, path: r.path, directory: directory, ledger: r.ledger, dispatcher: r.dispatcher, dealer: r.dealer}
	r.inquiries = &inquiries{probeLog: e.probeLog, expander: r.expander, keeper: r.keeper, router: r.router, dispatcher: r.dispatcher}
	finder := view.Finder{Data: shown.Data, Public: filter.Catalog(w.Listed), Terms: terms, Filter: filter, Grant: shown.Grant}
	if scope != nil && !slot.entry {
		finder.Public = scope
	}
	r.startFinder = &startFinder{self: config.Name, job: job, finder: finder, directory: directory, terms: terms, ledger: r.ledger, expander: r.expander, router: r.router}
	if job.Verdict && (!slot.entry || w.GivesOnlyVerdicts()) {
		r.verdictFilter = newVerdictFilter(config.Name, terms, first.Probe, w.GivesOnlyVerdicts())
	}
	if w.Grant != nil {
		r.stepChecker = &stepChecker{
			self: config.Name, grant: shown.Grant, job: first.Job, path: r.path, terms: terms, warn: r.ledger.Warn,
			out: func() outlet { return r.verdictFilter.past(r.out) }, after: map[int]bool{}, checked: map[protocol.Step]bool{},
		}
	}
	if job.WantsOneState && w.Data.Revision() == source.Unversioned {
		r.dispatcher.warnOfNoSnapshot(config.Name)
	}
	w.tellAge(r, first, slot.entry)
	return r
}

// tellAge names no server that is only asked on the chance, where a grant does not tell who is asked.
func (w *Walker) tellAge(r *run, first protocol.Batch, isEntry bool) {
	server := w.Name()
	if first.Job.IsGranted() && first.Blind && !w.hasRole() {
		server = ""
	}
	// The time of the last load would tell of writes outside a grant's view.
	if first.Job.WantsAges && !first.Job.Verdict && w.Grant == nil && !first.Job.IsGranted() && !w.Age.Loaded.IsZero() {
		r.ledger.Warn(result.Warning{Code: result.LoadedAt, Server: server, Subject: w.Age.Loaded.UTC().Format(time.RFC3339)})
	}
	if w.Age.Stale == nil || w.Grant != nil && w.Grant.AsksNothing {
		return
	}
	problem := result.Problem{Kind: result.ProblemStore, Code: result.Stale, Server: server}
	if isEntry && w.Grant == nil { // a file's name may be a customer's
		problem.Detail = strings.Join(w.Age.Stale, "; ")
	}
	r.ledger.Emit(protocol.ProblemEvent(r.terms, problem, 0).At(r.terms.OfLocal(protocol.Nowhere)))
}
