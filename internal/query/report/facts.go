package report

import (
	"context"

	"pets/internal/base/budget"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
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
	held     map[[2]rdf.Term]*timing.Link // in the direction of the walk
	isJoined bool                         // each thing has one name
}

func newFacts(ctx context.Context, plan fetched.Plan) *facts {
	meter := budget.NewMeter(ctx)
	return &facts{Graph: fetched.NewGraph(plan, meter), meter: meter, ends: map[id]string{}, held: map[[2]rdf.Term]*timing.Link{}}
}

func (f *facts) Match(rdf.Term)                 {}
func (f *facts) End(node rdf.Term, home string) { f.ends[f.Add(node)] = home }
func (f *facts) Problem(problem result.Problem) { f.problems = append(f.problems, problem) }
func (f *facts) Warning(warning result.Warning) { f.warnings = append(f.warnings, warning) }

const bytesPerHeld = 320

func (f *facts) Held(from, to rdf.Term, link timing.Link) {
	f.meter.Keep(bytesPerHeld)
	if before := f.held[[2]rdf.Term{from, to}]; before != nil {
		if link.Times = link.With(before.Times); len(before.Levels) > len(link.Levels) {
			link.Levels = before.Levels
		}
	}
	f.held[[2]rdf.Term{from, to}] = &link
}
