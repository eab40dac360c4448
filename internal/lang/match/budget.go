package match

import (
	"cmp"
	"context"
	"fmt"
)

// Limits bounds what listing paths can cost. A zero field means its default.
type Limits struct {
	Paths int // in one answer
	Steps int // of the search for them
}

// DefaultLimits allows more paths than anyone reads, and a search of some seconds.
func DefaultLimits() Limits { return Limits{Paths: 10_000, Steps: 20_000_000} }

// What is kept in memory is bounded by the steps too, at a higher price.
const (
	stepsPerEdge = 20 // of the answer's routes
	stepsPerMove = 5  // of the graph, or a length that {SHORTEST} remembers
)

// budget bounds the time and memory of a listing. Once it is spent, every loop
// of the search unwinds.
type budget struct {
	ctx    context.Context
	limits Limits
	used   struct{ routes, edges, moves, steps int }
	spent  string // why the listing was stopped
}

func newBudget(ctx context.Context, limits Limits) *budget {
	defaults := DefaultLimits()
	return &budget{ctx: ctx, limits: Limits{Paths: cmp.Or(limits.Paths, defaults.Paths), Steps: cmp.Or(limits.Steps, defaults.Steps)}}
}

// work pays for some steps of the search. Like move and route, it reports
// whether to go on.
func (b *budget) work(steps int) bool {
	const betweenChecks = 1 << 16
	before := b.used.steps
	b.used.steps += steps
	if before/betweenChecks != b.used.steps/betweenChecks && b.spent == "" && b.ctx.Err() != nil {
		b.spent = "the search for paths was stopped: " + context.Cause(b.ctx).Error()
	}
	return b.within(b.used.steps, b.limits.Steps, "the search for paths stopped at its limit of %d steps")
}

func (b *budget) move() bool {
	b.used.moves++
	return b.within(b.used.moves, b.limits.Steps/stepsPerMove, "the graph to search for paths is over the limit of %d links")
}

func (b *budget) route(length int) bool {
	b.used.routes++
	b.used.edges += length
	return b.within(b.used.routes, b.limits.Paths, "there are more paths than the limit of %d; these are the shortest") &&
		b.within(b.used.edges, b.limits.Steps/stepsPerEdge, "the paths have more edges in all than the limit of %d; these are the shortest")
}

func (b *budget) within(used, limit int, complaint string) bool {
	if used > limit && b.spent == "" {
		b.spent = fmt.Sprintf(complaint, limit)
	}
	return b.spent == ""
}
