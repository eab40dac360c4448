package pattern

import (
	"context"
	"fmt"
	"slices"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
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
	if err != nil {
		kind := result.ProblemStore
		if ctx.Err() != nil {
			kind = result.ProblemLimit
		}
		sink.Problem(result.Problem{Kind: kind, Server: server, Message: err.Error()})
		return
	}
	if limit > 0 && len(triples) > limit {
		triples = triples[:limit]
		message := fmt.Sprintf("more than %d triples fit the pattern; the answer comes from that many of them", limit)
		defer sink.Problem(result.Problem{Kind: result.ProblemLimit, Server: server, Message: message})
	}
	if q.Selection == Triples {
		for _, triple := range slices.SortedFunc(slices.Values(triples), rdf.Triple.Compare) {
			sink.Edge(result.Edge{Triple: triple, Server: server})
		}
		return
	}
	for _, value := range q.Selection.values(triples) {
		sink.Match(value)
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
	slices.Sort(values)
	return slices.Compact(values)
}
