package query

import (
	"context"
	"fmt"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/pattern"
	"pets/internal/query/render"
	"pets/internal/walk/result"
)

func parseSelect(text string, options syntax.Options) (parsed, error) {
	query, err := pattern.Parse(text, options)
	if err != nil {
		return parsed{}, err
	}
	return parsed{
		header:  render.Header{Prefixes: query.Prefixes},
		explain: query.Explain,
		run: func(ctx context.Context, s *Service, o Options, sink result.RouteSink) budget.Stats {
			ctx, cost := budget.WithCost(ctx)
			query.Run(ctx, s.Walker.Catalog(), s.Walker.Name(), s.Walker.Limits().States, sink)
			if better := betterFormat(query.Selection, o.Format); better != "" {
				advice := fmt.Sprintf("the format %s has no place for what SELECT %s finds; use %s or json", o.Format, query.Selection, better)
				sink.Warning(result.Warning{Code: result.Hint, Detail: advice})
			}
			return cost.Stats()
		},
	}, nil
}

// betterFormat keeps an answer that a format cannot show from passing as empty.
func betterFormat(selection pattern.Selection, format render.Format) render.Format {
	switch {
	case selection == pattern.Triples && format == render.Nodes:
		return render.Turtle
	case selection != pattern.Triples && (format == render.CSV || format == render.Turtle):
		return render.Nodes
	default:
		return ""
	}
}
