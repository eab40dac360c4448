package query

import (
	"context"
	"fmt"
	"slices"
	"time"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// hintTime bounds the search for near names, which reads much of the data.
const hintTime = 250 * time.Millisecond

// predicatesOf lists, each once, the predicates that some steps follow.
func predicatesOf(steps []evaltree.Step) (predicates []rdf.Term) {
	for _, step := range steps {
		if !step.Negated {
			predicates = append(predicates, step.Predicates...)
		}
	}
	slices.Sort(predicates)
	return slices.Compact(predicates)
}

// HintAtSlips keeps a mistyped predicate from passing as "nothing is affected".
// That this server lacks one is no cause, since others may have it, unless it has
// one that is much like it. It returns the store requests that this cost.
func (s *Service) HintAtSlips(ctx context.Context, steps []evaltree.Step, prefixes rdf.Prefixes, sink result.Sink) (requests int) {
	ctx, cancel := context.WithTimeout(ctx, hintTime)
	defer cancel()
	ctx, cost := budget.WithCost(ctx)
	catalog, names := s.Walker.Catalog(), prefixes.Shortener()
	for _, predicate := range predicatesOf(steps) {
		if used, err := source.Has(ctx, catalog, rdf.Triple{P: predicate}); err != nil || used {
			continue
		}
		for _, near := range source.NearNames(ctx, catalog, predicate) {
			if !predicate.MayBeSlipFor(near) {
				continue
			}
			if used, _ := source.Has(ctx, catalog, rdf.Triple{P: near}); used {
				advice := fmt.Sprintf("server %s has no edge with %s; did you mean %s?", s.Walker.Name(), names.Shorten(predicate), names.Shorten(near))
				sink.Warning(result.Warning{Code: result.Hint, Detail: advice})
				break
			}
		}
	}
	return cost.Stats().StoreRequests
}
