package report

import (
	"context"

	"pets/internal/base/budget"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// Short names for what nearly every file here reads.
type (
	id       = fetched.ID
	arc      = fetched.Arc
	property = fetched.Property
)

// facts is the result.Sink of one walk.
type facts struct {
	*fetched.Graph
	meter    *budget.Meter
	ends     map[id]string // with its home, if it was handed over
	problems []result.Problem
	warnings []result.Warning
	isJoined bool // each thing has one name
}

func newFacts(ctx context.Context, plan fetched.Plan) *facts {
	meter := budget.NewMeter(ctx)
	return &facts{Graph: fetched.NewGraph(plan, meter), meter: meter, ends: map[id]string{}}
}

func (f *facts) Match(rdf.Term)                 {}
func (f *facts) End(node rdf.Term, home string) { f.ends[f.Add(node)] = home }
func (f *facts) Problem(problem result.Problem) { f.problems = append(f.problems, problem) }
func (f *facts) Warning(warning result.Warning) { f.warnings = append(f.warnings, warning) }
