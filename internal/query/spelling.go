package query

import (
	"context"
	"slices"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// respelt returns the query from the canonical spelling of its start, if that is a
// GS1 identifier. Turtle keeps any spelling as it is, so one that some data has is meant.
func (q *Query) respelt(ctx context.Context, options Options) *Query {
	typed := q.parsed.header.Start
	if !typed.IsIRI() {
		return q
	}
	link, err := gs1.Canonical(typed.Value())
	// An earlier release may have stored it under a name that it shares with others.
	if stored, _ := gs1.Frozen(typed.Value()); err != nil && stored != "" && q.isKnownHere(ctx, rdf.IRI(stored)) {
		link, err = stored, nil
	}
	canonical := rdf.IRI(link)
	if err != nil || canonical == typed || q.isKnownHere(ctx, typed) ||
		!q.isKnownHere(ctx, canonical) && q.isKnownElsewhere(ctx, options, typed) {
		return q
	}
	again, err := parse(strings.Replace(q.text, string(typed), string(canonical), 1), q.reading)
	if err != nil || again.header.Start != canonical {
		return q
	}
	return &Query{service: q.service, parsed: again}
}

// isKnownHere leaves it to the walk to report a source that fails.
func (q *Query) isKnownHere(ctx context.Context, name rdf.Term) bool {
	has, _ := q.service.HasNode(ctx, name)
	return has
}

func (q *Query) isKnownElsewhere(ctx context.Context, options Options, name rdf.Term) bool {
	// A silent server must leave time for the query itself.
	ctx, cancel := context.WithTimeout(ctx, q.service.Walker.Limits().Timeout/2)
	defer cancel()
	isKnown, _, _ := q.service.LookUp(ctx, options, name, q.reading)
	return isKnown
}

// HasNode reports whether a name is that of a node of this server.
func (s *Service) HasNode(ctx context.Context, name rdf.Term) (bool, error) {
	return source.Has(ctx, s.Walker.Catalog(), rdf.Triple{S: name}, rdf.Triple{O: name})
}

// LookUp walks the path that is only a name, which warns if no server knows it.
func (s *Service) LookUp(ctx context.Context, options Options, name rdf.Term, reading syntax.Options) (isKnown bool, found result.Result, stats budget.Stats) {
	path, err := evaltree.Parse(string(name), reading)
	if err != nil {
		return false, found, stats
	}
	stats = s.Walker.Walk(ctx, options.Walk(path), &found)
	return len(found.Matches) > 0 && ctx.Err() == nil && !slices.ContainsFunc(found.Warnings, IsOfUnknownStart), found, stats
}

// IsOfUnknownStart reports whether a warning says that no server has a walk's start.
func IsOfUnknownStart(warning result.Warning) bool {
	return warning.Code == result.UnknownStart || warning.Code == result.UnheardStart
}

// LookUpAll asks all servers, in one walk, which of some names they know.
func (s *Service) LookUpAll(ctx context.Context, options Options, names []rdf.Term) (known map[rdf.Term]bool, problems []result.Problem, stats budget.Stats) {
	known = map[rdf.Term]bool{}
	path, err := evaltree.Parse(string(rdf.Type), syntax.Options{}) // any name will do, since the starts replace it
	if err != nil || len(names) == 0 {
		return known, nil, stats
	}
	asked := options.Walk(path)
	asked.Starts, asked.MatchesOnly, asked.Known = names, true, func(name rdf.Term) { known[name] = true }
	var found result.Result
	stats = s.Walker.Walk(ctx, asked, &found)
	return known, found.Problems, stats
}
