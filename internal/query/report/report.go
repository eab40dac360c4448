// Package report answers "what is this made of" and "what holds this" with a
// row for each thing. It knows the data only by walks on the caller's behalf.
//
// A report passes through plan (its paths), find (its starts), gather (two
// walks), things (the graph), rows, goods, shipments and totals, and then a format.
package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/query/report/balance"
	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/fsma"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// Service makes reports as one server.
type Service struct {
	Queries *query.Service
	// Along is one step down, for a request that names none.
	Along string
	// LeftOut is what the server's data lacks of its files.
	LeftOut []source.LeftOut
	// Feeds is set for a caller that may be told which of them has a row.
	Feeds source.Fed
}

// Report is the things that a request leads to, ready to be written.
type Report struct {
	graph
	asked      Request
	server     string
	time       time.Time
	prefixes   rdf.Prefixes
	named      []rdf.Term // the things that were asked for
	passed     []rdf.Term // by the walk of the links
	hasHolders bool       // a supplier has said that a start is in its deliveries
	hasEvents  bool
	hasRoles   bool // some partner of the server has one
	sum        *sum
	moves      []*deliveries.Delivery
	shipments  []shipment
	forFDA     *fsma.Workbook
	size       *size
	balance    []*balance.Line
	outside    []Outsider
	beyond     map[string]Beyond // by server
	secretive  []string          // servers whose private data a balance leaves out

	problems []shortfall
	tally    result.Tally
	gaps     []Gap
	warnings []string
	ages     []Age
	feeds    map[*vertex][]string // if they were asked for
	stats    budget.Stats
}

// Make answers a request that has passed its Check. A mistake in a path is a
// *syntax.Error, and a text that fits no thing, or several, is a *ThingError.
func (s *Service) Make(ctx context.Context, request Request, options query.Options) (*Report, error) {
	began, walker := time.Now(), s.Queries.Walker
	ctx, end := walker.Begin(ctx)
	defer end()
	prefixes, err := s.Queries.Walker.Prefixes(ctx)
	if err != nil {
		return nil, fmt.Errorf("the data source failed: %w", err)
	}
	prefixes = request.Prefixes.Over(prefixes)
	p, err := newPlan(request, s.Along, syntax.Options{Prefixes: prefixes, MaxNesting: walker.Limits().Nesting}, func(name rdf.Term) bool {
		has, _ := source.Has(ctx, walker.Catalog(), rdf.Triple{P: name}) // the walks will meet a failure too
		return has
	})
	if err != nil {
		return nil, err
	}
	options.InTime = false // the plan says which walks keep to time
	a := &asker{queries: s.Queries, options: options}
	a.tellOfLeftOut(s.LeftOut)
	starts, err := a.startsOf(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &Report{asked: p.Request, server: walker.Name(), time: began.UTC().Truncate(time.Second), prefixes: prefixes, hasRoles: walker.NewTrade != nil}
	a.named, r.named = slices.Clone(starts), slices.Clone(starts)
	if p.Kind == Recall && !p.WereDelivered {
		a.findHolders(ctx, starts)
		r.hasHolders = len(a.holders) > 0
	}
	var ofLots []result.Problem
	if len(starts) > 0 && p.hasDays() {
		starts = a.chooseByDays(ctx, p, starts)
	} else if p.Kind == Recall {
		starts, ofLots = a.withLots(ctx, starts)
	}
	if len(starts) > 0 {
		found, err := a.gatherBySBOM(ctx, p, starts)
		if err != nil {
			return nil, err
		}
		a.tellOfScout(found)
		r.passed = slices.DeleteFunc(slices.Clone(found.links.Terms), func(term rdf.Term) bool { return !term.IsIRI() })
		found.joinNames()
		if err := r.fill(ctx, a, found); err != nil {
			return nil, err
		}
		if request.ForFDA {
			if err := r.gatherForFDA(ctx, a, found); err != nil {
				return nil, err
			}
		}
		a.takeNewsOfLots(found, r.things[:r.starts], ofLots)
		a.tellOfRefusedTies(found, r.things)
		a.tellOfTwins(r.graph)
		r.tellOfUnrecorded(ctx, a, found, a.named)
		r.tellOfUnboundStarts(a, found)
		r.tellOfNames(found.names)
	}
	if request.Feeds && s.Feeds == nil {
		a.warn("no feeds are named: that needs a store, and the right write or private")
	} else if request.Feeds {
		if err := r.fillFeeds(ctx, s.Feeds, walker.Local); err != nil {
			return nil, fmt.Errorf("the feeds of the rows could not be read: %w", err)
		}
	}
	r.problems, r.warnings, r.stats, r.ages = a.problems, a.warnings, a.stats, a.ages()
	for _, problem := range r.problems {
		r.tally.Add(problem.Problem)
	}
	if r.gaps = r.findGaps(); request.Top {
		r.keepTops()
	}
	r.stats.Elapsed = time.Since(began)
	return r, nil
}

// What a row keeps, as it is made and written.
const (
	bytesPerRow  = 1536
	bytesPerCell = 192
	bytesPerLink = 128
	stepsPerRow  = 16
)

// fill fails if the query is stopped first: rows that are half made could mislead.
func (r *Report) fill(ctx context.Context, a *asker, found *gathered) error {
	meter, rows := budget.NewMeter(ctx), len(found.links.Terms)
	meter.Keep(rows*(bytesPerRow+len(found.columns)*bytesPerCell) + len(found.links.Out.Arcs)*bytesPerLink)
	found.links.meter = meter
	for _, about := range found.about {
		about.meter = meter
	}
	if meter.Work(rows * stepsPerRow) {
		r.fillRows(ctx, a, found)
	}
	if meter.IsSpent() {
		return fmt.Errorf("the report could not be finished: %s", meter.Why())
	}
	return nil
}

func (r *Report) fillRows(ctx context.Context, a *asker, found *gathered) {
	limit := a.queries.Walker.Limits().States
	checkBudget := func(f *follower, name string) {
		if f.isSpent() {
			message := fmt.Sprintf("%s takes more than %d steps over all the things", name, limit)
			a.fallShort("", result.Problem{Kind: result.ProblemLimit, Server: r.server, Detail: message})
		}
	}
	steps := newFollower(found.links, found.step, limit)
	a.judgeHoldings(found, newFollower(found.links, found.step, limit))
	if r.graph = tieGraph(found, steps); !steps.meter.Work(len(r.vertices) * stepsPerRow) {
		return
	}
	if checkBudget(steps, found.Along); steps.isSpent() {
		found.doubts = append(found.doubts, a.problems[len(a.problems)-1].Problem)
	}
	r.fillServers(found)
	r.fillCuts(found)
	r.fillBeyond(found.links.warnings)
	r.markUncertain(a.doubtedStarts)
	r.fillHoldingDoubts(found, a.doubtedStarts)
	reader := r.fillGoods(found)
	if r.hasEvents = reader != nil; r.hasEvents {
		r.fillTimes(found)
		r.fillMoves(found)
	}
	if len(r.vertices) == r.starts && len(a.problems) == 0 {
		if a.hintAtStep(ctx, found.plan); found.Kind == Trace {
			a.hintAtLots(ctx, r.things[0])
		}
	}
	for i, column := range found.columns {
		values := newFollower(found.about[column], column.path, limit)
		if !r.fillColumn(i, len(found.columns), values) {
			a.warn("no thing has a value for " + column.name)
			a.hintAtSlips(ctx, found.plan, column.path)
		}
		checkBudget(values, column.name)
	}
	if found.Kind == Recall || !steps.meter.Work(len(r.vertices)*stepsPerRow) {
		return
	}
	if r.weighLinks(found); r.hasEvents && !found.AnyTime {
		r.weighPackings(found, reader)
		r.weighBatches(ctx, a, reader)
	}
	for place, total := range r.totals(func(*vertex) bool { return false }, found.doubts) {
		r.vertices[place].total = total
	}
	if found.sum != nil {
		values := newFollower(found.about[found.sum], found.sum.path, limit)
		if r.sum = r.addUp(found, values); r.sum.counted == 0 {
			a.hintAtSlips(ctx, found.plan, found.sum.path)
		}
		checkBudget(values, found.Sum)
	}
}

func (a *asker) hintAtSlips(ctx context.Context, p *plan, path *evaltree.Path) {
	var hints result.Result
	a.stats.StoreRequests += a.queries.HintAtSlips(ctx, path.Steps, p.reading.Prefixes, &hints)
	a.passOn(hints.Warnings)
}

// hintAtStep keeps data in another vocabulary from passing as "nothing is affected".
func (a *asker) hintAtStep(ctx context.Context, p *plan) {
	isUsed := func(step evaltree.Step) bool {
		return step.Negated || slices.ContainsFunc(step.Predicates, func(predicate rdf.Term) bool {
			used, err := source.Has(ctx, a.queries.Walker.Catalog(), rdf.Triple{P: predicate})
			return used || err != nil
		})
	}
	// A firm that only buys and sells has events, and no step.
	hasEvents := func() bool {
		return p.Along == DefaultAlong && isUsed(evaltree.Step{Predicates: []rdf.Term{rdf.InEvent}})
	}
	if !slices.ContainsFunc(p.step.Steps, isUsed) && !hasEvents() {
		a.warn(fmt.Sprintf("server %s has no edge along %s; if its data has other words for a step down, give them as along",
			a.queries.Walker.Name(), p.Along))
	}
	a.hintAtSlips(ctx, p, p.step)
}

// Complete reports whether nothing was cut short.
func (r *Report) Complete() bool { return r.tally.Complete() }

// Outcome is how the report went, in brief.
func (r *Report) Outcome() query.Outcome {
	warnings := r.warnings
	if r.sum != nil && len(r.sum.unknown) > 0 {
		warnings = slices.Concat(warnings, []string{"the sum leaves out " + plaintext.Count(len(r.sum.unknown), "thing")})
	}
	return query.OutcomeOf(r.tally, r.whyIncomplete(), warnings, r.stats)
}

// FileName is a name to save the report under.
func (r *Report) FileName(format Format) string {
	words := []string{string(r.asked.Kind)}
	if len(r.things) > 0 {
		code := []rune(r.things[0].code)
		words = append(words, strings.FieldsFunc(string(code[max(len(code)-60, 0):]), func(r rune) bool { return !rdf.IsNameChar(r) })...)
	}
	if !r.Complete() {
		words = append(words, "incomplete")
	}
	if format == FSMA204 {
		words, format = append(words, string(format)), XLSX
	}
	return strings.Join(words, "-") + "." + string(format)
}
