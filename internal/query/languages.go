package query

import (
	"context"
	"fmt"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/match"
	"pets/internal/query/pattern"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// parsed is a query of any language.
type parsed struct {
	header  render.Header
	steps   []evaltree.Step
	isPath  bool
	explain func() string
	run     func(ctx context.Context, s *Service, options Options, sink result.RouteSink) budget.Stats
}

// parse lets the first word pick the language, unless the word begins a path.
func parse(text string, options syntax.Options) (parsed, error) {
	scanner := syntax.NewScanner(text, options)
	scanner.Declarations()
	word := scanner.Word()
	scanner.Accept(word)
	if parseLanguage := languages[word]; parseLanguage != nil && !scanner.Sees("/") {
		return parseLanguage(text, options)
	}
	return parsePath(text, options)
}

type language func(text string, options syntax.Options) (parsed, error)

var languages = map[string]language{
	"MATCH": parseMatch, "match": pathOr(parseMatch), "SELECT": parseSelect,
	"select": pathOr(parseSelect), "ASK": pathOr(parseSelect), "CONSTRUCT": pathOr(parseSelect), "DESCRIBE": pathOr(parseSelect),
}

// pathOr leaves it to another language to say what is wrong with a text that is no path.
func pathOr(other language) language {
	return func(text string, options syntax.Options) (parsed, error) {
		if path, err := parsePath(text, options); err == nil {
			return path, nil
		}
		return other(text, options)
	}
}

func parsePath(text string, options syntax.Options) (parsed, error) {
	path, err := evaltree.Parse(text, options)
	if err != nil {
		return parsed{}, err
	}
	return parsed{
		header:  render.Header{Start: path.Start, Prefixes: path.Prefixes},
		steps:   path.Steps,
		isPath:  true,
		explain: path.Explain,
		run: func(ctx context.Context, s *Service, o Options, sink result.RouteSink) budget.Stats {
			asked := o.Walk(path)
			asked.Prune, asked.MatchesOnly, asked.Verdict = o.Prune, o.Format.MatchesOnly(), o.Format == render.Verdict
			return s.Walker.Walk(ctx, asked, sink)
		},
	}, nil
}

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

// Explain shows how a query is understood. With no data to take prefixes from,
// it leaves those that it does not know as they are written.
func Explain(text string, prefixes rdf.Prefixes) (string, error) {
	parsed, err := parse(text, syntax.Options{Prefixes: prefixes.Over(rdf.BuiltinPrefixes()), InventPrefixes: true})
	if err != nil {
		return "", err
	}
	return parsed.explain(), nil
}
