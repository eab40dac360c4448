package query

import (
	"context"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/match"
	"pets/internal/query/render"
	"pets/internal/walk/result"
)

func parseMatch(text string, options syntax.Options) (parsed, error) {
	query, err := match.Parse(text, options)
	if err != nil {
		return parsed{}, err
	}
	return parsed{
		header:  render.Header{Start: query.Start(), Prefixes: query.Prefixes, Routes: true},
		steps:   query.Steps(),
		explain: query.Explain,
		run: func(ctx context.Context, s *Service, o Options, sink result.RouteSink) budget.Stats {
			return query.Run(ctx, s.Walker, match.Options{ID: o.ID, TTL: o.TTL, Everywhere: o.Everywhere, Limits: s.MatchLimits}, sink)
		},
	}, nil
}
