package privacy

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// Catalog implements view.PrivacyFilter.
func (f *Filter) Catalog(data source.Catalog) source.Catalog { return publicCatalog{data, f} }

type publicCatalog struct {
	data   source.Catalog
	filter *Filter
}

func (c publicCatalog) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	// A triple with a public predicate exposes its own ends.
	return listPublic(ctx, c, limit, (*Filter).ClassifyMarks,
		func(limit int) ([]rdf.Triple, error) { return c.data.Match(ctx, pattern, limit) },
		func(t rdf.Triple) []rdf.Term { return []rdf.Term{t.S, t.P, t.O} })
}

func (c publicCatalog) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	return listPublic(ctx, c, search.Limit, (*Filter).Classify,
		func(limit int) ([]rdf.Term, error) { search.Limit = limit; return c.data.Names(ctx, search) },
		func(name rdf.Term) []rdf.Term { return []rdf.Term{name} })
}

type classifier func(*Filter, context.Context, []refs.Ref) error

// listPublic asks for more until it has enough public items, so that a short
// list does not give away that private ones were found.
func listPublic[T any](ctx context.Context, c publicCatalog, limit int, classify classifier, list func(limit int) ([]T, error), termsOf func(T) []rdf.Term) ([]T, error) {
	f := c.filter
	if err := f.Prepare(ctx); err != nil {
		return nil, err
	}
	if !f.hasMarks {
		return list(limit)
	}
	for asked := limit; ; asked *= 4 {
		items, err := list(asked)
		exhausted := asked <= 0 || len(items) < asked
		if err == nil {
			items, err = withoutPrivate(ctx, f, classify, items, termsOf)
		}
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, ctx.Err() // no fault of the source, and it names nothing
		case err != nil:
			c.filter.logger.Error("the data source failed", "error", err)
			return nil, errors.New(f.Describe(err))
		case limit > 0 && len(items) >= limit:
			return items[:limit], nil
		case exhausted:
			return items, nil
		}
	}
}

func withoutPrivate[T any](ctx context.Context, f *Filter, classify classifier, items []T, termsOf func(T) []rdf.Term) ([]T, error) {
	var met []refs.Ref
	for _, item := range items {
		for _, term := range termsOf(item) {
			met = append(met, f.terms.OfLocal(term))
		}
	}
	if err := classify(f, ctx, met); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		return slices.ContainsFunc(termsOf(item), func(term rdf.Term) bool { return f.Hides(f.terms.OfLocal(term)) })
	}), nil
}
