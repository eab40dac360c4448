package traverse

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Catalog returns the server's data as a caller may see it.
func (e *Engine) Catalog(private bool) source.Catalog {
	if private {
		return e.config.Source
	}
	return publicCatalog{engine: e}
}

func (r *run) catalog() source.Catalog {
	if r.veil == nil {
		return r.engine.config.Source
	}
	return publicCatalog{engine: r.engine, shared: r.veil}
}

// publicCatalog leaves out every triple that has a private term.
type publicCatalog struct {
	engine *Engine
	shared *veil // a run's own, if a run is asking
}

func (c publicCatalog) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return listPublic(ctx, c, limit,
		func(limit int) ([]rdf.Triple, error) { return c.engine.config.Source.Match(ctx, pattern, limit) },
		func(t rdf.Triple) []rdf.Term { return []rdf.Term{t.S, t.P, t.O} })
}

func (c publicCatalog) Names(ctx context.Context, fragment string, limit int) ([]rdf.Term, error) {
	return listPublic(ctx, c, limit,
		func(limit int) ([]rdf.Term, error) { return c.engine.config.Source.Names(ctx, fragment, limit) },
		func(name rdf.Term) []rdf.Term { return []rdf.Term{name} })
}

// listPublic asks for more until it has enough public items, so that a short
// list does not give away that private ones were found.
func listPublic[T any](ctx context.Context, c publicCatalog, limit int, list func(limit int) ([]T, error), termsOf func(T) []rdf.Term) ([]T, error) {
	v := c.shared
	if v == nil {
		v = newVeil(c.engine.config.Source, c.engine.newTerms())
	}
	if err := v.prepare(ctx); err != nil {
		return nil, err
	}
	if !v.drawn {
		return list(limit)
	}
	for asked := limit; ; asked *= 4 {
		items, err := list(asked)
		exhausted := asked <= 0 || len(items) < asked
		if err == nil {
			items, err = withoutPrivate(ctx, v, items, termsOf)
		}
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, ctx.Err() // no fault of the source, and it names nothing
		case err != nil:
			c.engine.config.Logger.Error("the data source failed", "error", err)
			return nil, errors.New(v.describe(err))
		case limit > 0 && len(items) >= limit:
			return items[:limit], nil
		case exhausted:
			return items, nil
		}
	}
}

func withoutPrivate[T any](ctx context.Context, v *veil, items []T, termsOf func(T) []rdf.Term) ([]T, error) {
	var refs []Ref
	for _, item := range items {
		for _, term := range termsOf(item) {
			refs = append(refs, v.terms.ofLocal(term))
		}
	}
	if err := v.classify(ctx, refs); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		return slices.ContainsFunc(termsOf(item), func(term rdf.Term) bool { return v.hides(v.terms.ofLocal(term)) })
	}), nil
}
