package match

import (
	"cmp"
	"context"
	"fmt"

	"pets/internal/base/budget"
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

// What a MATCH keeps besides the fetched graph, with the room that lists and maps leave to grow.
const (
	bytesPerEdge      = 24
	bytesPerNode      = 96
	bytesPerMove      = 64
	bytesPerSearched  = 128 // in the search from the sources, and in the one back
	bytesPerRouteStep = 96
)

// allowance bounds the time and memory of a listing, within the query's budget. Once it is spent, every loop
// of the search unwinds.
type allowance struct {
	meter  *budget.Meter
	limits Limits
	used   struct{ routes, edges, moves, steps, searched int }
	spent  string // why the listing was stopped
}

func newAllowance(ctx context.Context, limits Limits) *allowance {
	defaults := DefaultLimits()
	return &allowance{meter: budget.NewMeter(ctx), limits: Limits{Paths: cmp.Or(limits.Paths, defaults.Paths), Steps: cmp.Or(limits.Steps, defaults.Steps)}}
}

// work pays for some steps of the search. Like move and route, it reports
// whether to go on.
func (b *allowance) work(steps int) bool {
	b.used.steps += steps
	return b.heed(steps) && b.within(b.used.steps, b.limits.Steps, "the search for paths stopped at its limit of %d steps")
}

// heed pays for work that only the query's budget bounds.
func (b *allowance) heed(steps int) bool {
	if !b.meter.Work(steps) && b.spent == "" {
		b.spent = b.meter.Why()
	}
	return b.spent == ""
}

// searched pays for the states and moves of a search, if none before had as many.
func (b *allowance) searched(size int) {
	if size > b.used.searched {
		b.meter.Keep((size - b.used.searched) * bytesPerSearched)
		b.used.searched = size
	}
}

func (b *allowance) move() bool {
	b.used.moves++
	b.meter.Keep(bytesPerMove)
	return b.heed(1) && b.within(b.used.moves, b.limits.Steps/stepsPerMove, "the graph to search for paths is over the limit of %d links")
}

func (b *allowance) route(length int) bool {
	b.used.routes++
	b.used.edges += length
	b.meter.Keep((1 + length) * bytesPerRouteStep)
	return b.within(b.used.routes, b.limits.Paths, "there are more paths than the limit of %d; these are the shortest") &&
		b.within(b.used.edges, b.limits.Steps/stepsPerEdge, "the paths have more edges in all than the limit of %d; these are the shortest")
}

func (b *allowance) within(used, limit int, complaint string) bool {
	if used > limit && b.spent == "" {
		b.spent = fmt.Sprintf(complaint, limit)
	}
	return b.spent == ""
}
