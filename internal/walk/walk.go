package walk

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/collect"
	"pets/internal/walk/expand"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// DefaultTTL is the most edges from the start, unless a query says otherwise.
const DefaultTTL = 100

// MaxTTL is the most that a query may set.
const MaxTTL = protocol.MaxTTL

// maxRecoveries is how often a query is walked again after results were lost.
const maxRecoveries = 2

// Query is a walk that begins on this server.
type Query struct {
	ID   uuid.UUID // made up if zero
	Path *evaltree.Path
	TTL  int

	// Starts, if not nil, replace the path's own start.
	Starts []rdf.Term
	// Known, if set, is told each start that some server has, perhaps more than once.
	Known func(rdf.Term)
	// Resume, if set, is where another server left off, in place of any start.
	Resume *Resumption

	Prune       bool // keep only the edges on a way to a match
	MatchesOnly bool // leave out edges and ends
	Everywhere  bool // put every step to every server
	// Verdict stops at the first match, which may be protocol.Nowhere: no name comes back from other servers.
	Verdict  bool
	EachLeaf bool // report a hiddenPath edge once for each FromLeaf and ToLeaf
	// WantsOneState warns of each server that may show another state of its data to the next walk.
	WantsOneState bool
	// WantsAges has each server say, in a warning, when it last loaded data.
	WantsAges bool

	// InTime follows containers and vessels only while they hold the goods.
	InTime bool
	// WantsTimes gives a result.TimeSink those of the edges.
	WantsTimes bool
	// Days binds some starts, if they are containers or vessels, to what they held then.
	Days        timing.Span
	DatedStarts []rdf.Term
}

// Resumption says that the walk has just reached Node along Leaf.
type Resumption struct {
	Node rdf.Term
	Leaf int
}

// Walk answers a query across the network. Whatever goes wrong on the way, the
// end of the context included, reaches the sink as a Problem.
//
// Most queries take one attempt. Another follows if a peer failed while it may
// have carried others' results, or if the TTL cut an attempt that did not keep
// to the shortest ways. The sink gets each part once all the same.
func (w *Walker) Walk(ctx context.Context, query Query, sink result.Sink) budget.Stats {
	ctx, cost := budget.WithCost(ctx)
	ctx, end := w.Begin(ctx)
	defer end()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	if w.GivesOnlyVerdicts() && !query.Verdict {
		sink.Problem(result.Problem{Kind: result.ProblemDenied, Server: w.Name(), Code: result.VerdictsOnly})
		return budget.Stats{}
	}
	if query.Verdict {
		query.MatchesOnly, sink = true, &untilMatch{Sink: sink, stop: cancel}
	}

	job := protocol.Job{
		Query:         cmp.Or(query.ID, uuid.New()),
		Attempt:       protocol.FirstAttempt(),
		Path:          query.Path.String(),
		Private:       w.Private,
		MatchesOnly:   query.MatchesOnly,
		Prune:         query.Prune && !query.MatchesOnly,
		Everywhere:    query.Everywhere,
		Verdict:       query.Verdict,
		WantsOneState: query.WantsOneState, WantsAges: query.WantsAges,
		InTime:     query.InTime,
		WantsTimes: query.InTime && query.WantsTimes,
		ExactTTL:   query.TTL < DefaultTTL, // whoever lowers the TTL expects it to cut
	}
	if query.Resume == nil {
		job.Attempt = protocol.OwnAttempt(job.Query)
	}
	trade := w.newTrade()
	terms := w.newTerms(trade)
	found := collect.New(ctx, collect.Options{Server: w.Name(), Path: query.Path, TTL: query.TTL, Prune: query.Prune, EachLeaf: query.EachLeaf}, terms, sink)
	for recoveries := 0; w.attempt(ctx, job, query, terms, trade, found); job.Attempt++ {
		if found.WasCut() && !job.ExactTTL {
			job.ExactTTL = true
		} else if recoveries++; !found.LostResults() || recoveries > maxRecoveries {
			break
		}
	}
	found.Finish()
	return w.statsOf(cost)
}

// untilMatch ends a walk at its first match, after which nothing else matters.
type untilMatch struct {
	result.Sink
	stop    func()
	matched bool
}

func (u *untilMatch) Match(node rdf.Term) {
	if !u.matched {
		u.matched = true
		u.Sink.Match(node)
		u.stop()
	}
}

func (u *untilMatch) Problem(problem result.Problem) {
	if !u.matched {
		u.Sink.Problem(problem)
	}
}

// attempt reports false if the context ended first.
func (w *Walker) attempt(ctx context.Context, job protocol.Job, query Query, terms *refs.Terms, trade view.Trade, found *collect.Collector) bool {
	found.BeginAttempt()
	slot := w.engine.runs.open(job, query.Path, w.CallerView)
	defer w.engine.runs.remove(slot)
	r := w.newRun(ctx, protocol.Batch{Job: job}, slot, terms, trade)
	defer w.dismissLater(r)
	r.dispatcher.via, r.dispatcher.queryEnd = w.viaBehind(nil, slot), queryEnd(ctx)
	r.sendTo(found)
	if query.Resume != nil {
		r.stepChecker.checkAfter(query.Resume.Leaf)
		r.dealer.admitStarts(ctx, []expand.State{{Node: terms.OfLocal(query.Resume.Node)}})
		r.expander.Visit(r.stateOf(terms.OfLocal(query.Resume.Node), &protocol.Task{Leaf: query.Resume.Leaf, TTL: query.TTL}))
		r.expander.Strays() // type 1 has no way to say that a node is unknown
		return r.workToTheEnd(ctx)
	}
	r.stepChecker.checkAfter(0)
	return r.walkFromStarts(ctx, query, found)
}

// date gives the dated starts the days that were asked about.
func (r *run) date(starts []expand.State, query Query) {
	if r.keeper == nil || len(query.DatedStarts) == 0 {
		return
	}
	days, dated := r.keeper.Number(timing.Times{Held: timing.Spans{query.Days}, Standing: timing.Asked}), map[refs.Ref]bool{}
	for _, name := range query.DatedStarts {
		dated[r.terms.OfLocal(name)] = true
	}
	for i := range starts {
		if dated[starts[i].Node] {
			starts[i].When = days
		}
	}
}

// walkFromStarts walks from each start, having looked for those that this server
// does not describe.
func (r *run) walkFromStarts(ctx context.Context, query Query, found *collect.Collector) bool {
	names := query.Starts
	if names == nil {
		names = []rdf.Term{query.Path.Start}
	}
	starts := make([]expand.State, len(names))
	for i, name := range names {
		starts[i] = expand.State{Node: r.terms.OfLocal(name), TTL: int32(query.TTL)}
	}
	r.date(starts, query)
	r.dealer.admitStarts(ctx, starts)
	r.starts = starts
	sought := r.startFinder.seek(ctx, starts)
	for _, start := range starts {
		r.expander.Visit(start)
	}
	if !r.workToTheEnd(ctx) {
		return false
	}

	if query.Known != nil {
		tellKnown(query.Known, names, starts, sought, found)
	}
	// A start that has no home anywhere has no edges, which guards can now go by.
	for _, start := range sought {
		if r.path.After(0).Guarded() && !found.IsDescribed(start.Node) && !r.expander.IsElsewhere(start.Node) && !found.Doubt(start.Node) {
			r.expander.Judge(start.State, func(int) evaltree.Truth { return evaltree.No })
		}
	}
	unknown := query.Starts == nil && len(sought) > 0 && !found.KnowsAStart()
	if unknown {
		r.startFinder.suggest(ctx, starts[0])
	}
	finished := r.workToTheEnd(ctx)
	if unknown {
		found.WarnOfUnknownStart(starts[0].Node)
	}
	return finished
}
