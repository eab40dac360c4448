package query

import (
	"context"

	"pets/internal/match"
	"pets/internal/render"
	"pets/internal/syntax"
	"pets/internal/traverse"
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
		run: func(ctx context.Context, s *Service, o Options, sink traverse.RouteSink) traverse.Stats {
			return query.Run(ctx, s.Engine, match.Options{ID: o.ID, TTL: o.TTL, Private: o.Private, Limits: s.MatchLimits}, sink)
		},
	}, nil
}
