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
		explain: query.Explain,
		run: func(ctx context.Context, engine *traverse.Engine, o Options, sink traverse.RouteSink) traverse.Stats {
			return query.Run(ctx, engine, match.Options{ID: o.ID, TTL: o.TTL, Private: o.Private}, sink)
		},
	}, nil
}
