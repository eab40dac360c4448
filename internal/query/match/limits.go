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

// limiter bounds the time and memory of a listing, within the query's budget. Once it is spent, every loop
// of the search unwinds.
type limiter struct {
	meter  *budget.Meter
	limits Limits
	used   struct{ routes, edges, moves, steps, searched int }
	spent  string // why the listing was stopped
}

func newLimiter(ctx context.Context, limits Limits) *limiter {
	defaults := DefaultLimits()
	return &limiter{meter: budget.NewMeter(ctx), limits: Limits{Paths: cmp.Or(limits.Paths, defaults.Paths), Steps: cmp.Or(limits.Steps, defaults.Steps)}}
}

// work pays for some steps of the search. Like move and route, it reports
// whether to go on.
func (l *limiter) work(steps int) bool {
	l.used.steps += steps
	return l.unlimitedWork(steps) && l.within(l.used.steps, l.limits.Steps, "the search for paths stopped at its limit of %d steps")
}

// unlimitedWork pays for work that only the query's budget bounds.
func (l *limiter) unlimitedWork(steps int) bool {
	if !l.meter.Work(steps) && l.spent == "" {
		l.spent = l.meter.Why()
	}
	return l.spent == ""
}

// searched pays for the states and moves of a search, if none before had as many.
func (l *limiter) searched(size int) {
	if size > l.used.searched {
		l.meter.Keep((size - l.used.searched) * bytesPerSearched)
		l.used.searched = size
	}
}

func (l *limiter) move() bool {
	l.used.moves++
	l.meter.Keep(bytesPerMove)
	return l.unlimitedWork(1) && l.within(l.used.moves, l.limits.Steps/stepsPerMove, "the graph to search for paths is over the limit of %d links")
}

func (l *limiter) route(length int) bool {
	l.used.routes++
	l.used.edges += length
	l.meter.Keep((1 + length) * bytesPerRouteStep)
	return l.within(l.used.routes, l.limits.Paths, "there are more paths than the limit of %d; these are the shortest") &&
		l.within(l.used.edges, l.limits.Steps/stepsPerEdge, "the paths have more edges in all than the limit of %d; these are the shortest")
}

func (l *limiter) within(used, limit int, complaint string) bool {
	if used > limit && l.spent == "" {
		l.spent = fmt.Sprintf(complaint, limit)
	}
	return l.spent == ""
}
