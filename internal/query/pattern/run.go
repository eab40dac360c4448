package pattern

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// Run sends the answer to a sink, distinct and sorted: values as matches, and
// triples as edges of the named server. It reads at most limit triples, if that
// is above 0. What cuts the answer short goes to the sink as a problem.
func (q *Query) Run(ctx context.Context, catalog source.Catalog, server string, limit int, sink result.Sink) {
	fetch := 0
	if limit > 0 {
		fetch = limit + 1
	}
	triples, err := catalog.Match(ctx, q.Pattern, fetch)
	switch {
	case err != nil && ctx.Err() != nil:
		sink.Problem(result.Problem{Kind: result.ProblemLimit, Server: server, Detail: budget.Why(ctx)})
		return
	case err != nil:
		sink.Problem(result.Problem{Kind: result.ProblemStore, Server: server, Detail: err.Error()})
		return
	case limit > 0 && len(triples) > limit:
		triples = triples[:limit]
		message := fmt.Sprintf("more than %d triples fit the pattern; the answer comes from that many of them", limit)
		defer sink.Problem(result.Problem{Kind: result.ProblemLimit, Server: server, Detail: message})
	}
	meter := budget.NewMeter(ctx)
	if q.Selection == Triples {
		eachSorted(meter, slices.Clone(triples), rdf.Triple.Compare, func(triple rdf.Triple) { sink.Edge(result.Edge{Triple: triple, Server: server}) })
	} else {
		eachSorted(meter, q.Selection.values(triples), cmp.Compare, sink.Match)
	}
	if meter.IsSpent() {
		sink.Problem(result.Problem{Kind: result.ProblemLimit, Server: server, Detail: meter.Why()})
	}
}

// eachSorted passes each distinct item, until the meter is spent.
func eachSorted[T comparable](meter *budget.Meter, items []T, compare func(a, b T) int, each func(T)) {
	budget.Sort(meter, items, compare)
	for i := 0; i < len(items) && meter.Work(1); i++ {
		if i == 0 || items[i] != items[i-1] {
			each(items[i])
		}
	}
}

func (s Selection) values(triples []rdf.Triple) []rdf.Term {
	values := make([]rdf.Term, len(triples))
	for i, triple := range triples {
		switch s {
		case Subjects:
			values[i] = triple.S
		case Predicates:
			values[i] = triple.P
		default:
			values[i] = triple.O
		}
	}
	return values
}
