// Package query takes a query in any of the languages from its text to a result
// in any of the formats. The command line and the HTTP API both go through it.
package query

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/match"
	"pets/internal/query/render"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// Service answers the queries of one request.
type Service struct {
	Walker      *walk.Walker
	MatchLimits match.Limits
}

// Prepare parses a query. A mistake in it is a *syntax.Error.
func (s *Service) Prepare(ctx context.Context, text string) (*Query, error) {
	prefixes, sourceErr := s.Walker.Prefixes(ctx)
	options := syntax.Options{Prefixes: prefixes, MaxNesting: s.Walker.Limits().Nesting}
	parsed, err := parse(text, options)
	if err != nil && sourceErr != nil {
		options.InventPrefixes = true
		if _, mistake := parse(text, options); mistake == nil {
			return nil, fmt.Errorf("the query needs prefixes from the data source, which failed: %w", sourceErr)
		}
	}
	if err != nil {
		return nil, err
	}
	return &Query{service: s, parsed: parsed, text: text, reading: options}, nil
}

// Query is ready to run.
type Query struct {
	service *Service
	parsed  parsed
	text    string
	reading syntax.Options
}

// Options says how to run a query.
type Options struct {
	ID    uuid.UUID
	TTL   int
	Prune bool
	// Everywhere puts every step to every server.
	Everywhere bool
	// InTime follows containers and vessels only while they hold the goods.
	InTime bool
	Format render.Format
	// BareLines asks for Mermaid with no "graph TD" line, whatever the format.
	BareLines bool
}

// Walk returns the walk of a path on behalf of the caller. Queries and reports
// both begin with it, so what binds a caller is set here.
func (o Options) Walk(path *evaltree.Path) walk.Query {
	return walk.Query{ID: o.ID, Path: path, TTL: o.TTL, Everywhere: o.Everywhere, InTime: o.InTime}
}

// ParseTTL reads a TTL as a user gives it.
func ParseTTL(text string) (int, error) {
	ttl, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0, fmt.Errorf("the TTL must be a whole number from 0 to %d, not %.20q", walk.MaxTTL, text)
	}
	return int(ttl), nil
}

// ParseSwitch reads a parameter that is true, false, or has no value, which is true.
func ParseSwitch(parameters url.Values, name string) (bool, error) {
	if !parameters.Has(name) {
		return false, nil
	}
	on, err := strconv.ParseBool(cmp.Or(parameters.Get(name), "true"))
	if err != nil {
		return false, fmt.Errorf("%s must be true or false, not %.20q", name, parameters.Get(name))
	}
	return on, nil
}

// The values of reach.
const (
	ReachPartners = "partners"
	ReachAll      = "all"
)

// ParseReach reports whether a reach, as a user gives it, is everywhere.
func ParseReach(text string) (everywhere bool, err error) {
	if text != ReachPartners && text != ReachAll {
		return false, fmt.Errorf("the reach is %s or %s, not %.20q", ReachPartners, ReachAll, text)
	}
	return text == ReachAll, nil
}

// Run writes the result as it is found. Its error is that of w, and the first
// such error stops the query.
func (q *Query) Run(ctx context.Context, options Options, w io.Writer) (Outcome, error) {
	ctx, end := q.service.Walker.Begin(ctx)
	defer end()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	w = stoppingWriter{w, stop}

	began := time.Now()
	q = q.respelt(ctx, options)
	header := q.parsed.header
	header.ID, header.Server, header.Meter = options.ID.String(), q.service.Walker.Name(), budget.NewMeter(ctx)
	var writer render.Writer
	if options.BareLines {
		writer = render.NewMermaidLines(w, header)
	} else {
		writer = render.New(options.Format, w, header)
	}
	background := render.InBackground(writer)
	defer background.Wait()
	watched := &watcher{RouteSink: background, parts: background, start: header.Start, outcome: Outcome{names: header.Prefixes}}
	stats := q.answer(ctx, options, watched)
	if !watched.leftStart && watched.outcome.Complete() {
		stats.StoreRequests += q.service.HintAtSlips(ctx, q.parsed.steps, header.Prefixes, watched)
	}
	stats.Elapsed = time.Since(began)
	watched.outcome.Stats = stats
	err := background.Close(stats)
	if header.Meter.IsSpent() {
		watched.outcome.addProblem(result.Problem{Kind: result.ProblemLimit, Server: header.Server, Detail: header.Meter.Why()})
	}
	return watched.outcome, err
}

// answer refuses what the caller's grant, or the format, has no place for.
func (q *Query) answer(ctx context.Context, options Options, sink result.RouteSink) budget.Stats {
	walker, isVerdict := q.service.Walker, options.Format == render.Verdict && !options.BareLines
	switch {
	case walker.GivesOnlyVerdicts() && (!isVerdict || !q.parsed.isPath):
		sink.Problem(result.Problem{Kind: result.ProblemDenied, Server: walker.Name(), Code: result.VerdictsOnly})
	case isVerdict && !q.parsed.isPath:
		sink.Problem(result.Problem{Kind: result.ProblemUnsupported, Server: walker.Name(), Detail: "only a path query has a verdict"})
	case options.InTime && !q.parsed.isPath:
		sink.Problem(result.Problem{Kind: result.ProblemUnsupported, Server: walker.Name(), Detail: "only a path query can keep to time"})
	default:
		return q.parsed.run(ctx, q.service, options, sink)
	}
	return budget.Stats{}
}

type stoppingWriter struct {
	io.Writer
	stop context.CancelCauseFunc
}

func (w stoppingWriter) Write(data []byte) (int, error) {
	written, err := w.Writer.Write(data)
	if err != nil {
		w.stop(err)
	}
	return written, err
}
