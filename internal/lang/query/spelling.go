package query

import (
	"context"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/gs1"
	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// respelt returns the query from the canonical spelling of its start, if that is a
// GS1 identifier. Turtle keeps any spelling as it is, so one that some data has is meant.
func (q *Query) respelt(ctx context.Context, options Options) *Query {
	typed := q.parsed.header.Start
	if !typed.IsIRI() {
		return q
	}
	link, err := gs1.Canonical(typed.Value())
	canonical := rdf.IRI(link)
	if err != nil || canonical == typed || q.isKnownHere(ctx, options, typed) ||
		!q.isKnownHere(ctx, options, canonical) && q.isKnownElsewhere(ctx, options, typed) {
		return q
	}
	again, err := parse(strings.Replace(q.text, string(typed), string(canonical), 1), q.reading)
	if err != nil || again.header.Start != canonical {
		return q
	}
	return &Query{service: q.service, parsed: again}
}

// isKnownHere leaves it to the walk to report a source that fails.
func (q *Query) isKnownHere(ctx context.Context, options Options, name rdf.Term) bool {
	catalog := q.service.Catalog(options)
	return slices.ContainsFunc([]rdf.Triple{{S: name}, {O: name}}, func(pattern rdf.Triple) bool {
		has, _ := source.Has(ctx, catalog, pattern)
		return has
	})
}

// isKnownElsewhere walks the path that is only the name, which warns if no server knows it.
func (q *Query) isKnownElsewhere(ctx context.Context, options Options, name rdf.Term) bool {
	path, err := evaltree.Parse(string(name), q.reading)
	if err != nil {
		return true
	}
	// A silent server must leave time for the query itself.
	ctx, cancel := context.WithTimeout(ctx, q.service.Engine.Limits().Timeout/2)
	defer cancel()
	var found result.Result
	q.service.Engine.Walk(ctx, options.Walk(path), &found)
	return len(found.Matches) > 0 && ctx.Err() == nil && !slices.ContainsFunc(found.Warnings, result.IsOfUnknownStart)
}
