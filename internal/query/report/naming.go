package report

import (
	"context"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk"
)

const labelSteps = "trace:product?/rdfs:label|a"

// Labels calls nodes what a report would. It leaves out those whose own name is the best that they have.
// If they were found by a path query, along is its text: a role shows a node only to a walk that comes by a delivery.
func Labels(ctx context.Context, queries *query.Service, options query.Options, nodes []rdf.Term, along string) []Named {
	if len(nodes) == 0 {
		return []Named{}
	}
	asked := options.Walk(standingPath(labelSteps))
	asked.Starts = nodes
	named := labelsFrom(ctx, queries, asked, nodes)
	if queries.Walker.NewTrade == nil || along == "" {
		return named
	}
	prefixes, _ := queries.Walker.Prefixes(ctx) // without them, the query had no answer
	path, err := evaltree.Parse(along, syntax.Options{Prefixes: prefixes, MaxNesting: queries.Walker.Limits().Nesting})
	if err == nil {
		path, err = labellingEachStage(path)
	}
	if err != nil {
		return named // a query of another language
	}
	better := labelsFrom(ctx, queries, options.Walk(path), nodes)
	isBettered := map[rdf.Term]bool{}
	better = slices.DeleteFunc(better, func(n Named) bool { return n.Label == Code(n.Node) })
	for _, n := range better {
		isBettered[n.Node] = true
	}
	return append(better, slices.DeleteFunc(named, func(n Named) bool { return isBettered[n.Node] })...)
}

// labellingEachStage makes start/(a/b?)?/labels of start/a/b.
func labellingEachStage(path *evaltree.Path) (*evaltree.Path, error) {
	staged := evaltree.Path{Start: path.Start, Root: path.Root, Steps: path.Steps}
	if path.Root.Op == evaltree.OpSequence {
		stages := path.Root.Children
		rest := fetched.Operation(evaltree.OpOptional, stages[len(stages)-1])
		for _, stage := range slices.Backward(stages[1 : len(stages)-1]) {
			rest = fetched.Operation(evaltree.OpOptional, fetched.Operation(evaltree.OpSequence, stage, rest))
		}
		staged.Root = fetched.Operation(evaltree.OpSequence, stages[0], rest)
	}
	return evaltree.Parse(staged.String()+"/"+labelSteps, syntax.Options{Prefixes: rdf.Prefixes{}.OverData(nil)})
}

func labelsFrom(ctx context.Context, queries *query.Service, asked walk.Query, nodes []rdf.Term) []Named {
	found := newFacts(ctx, fetched.Plan{Path: asked.Path})
	queries.Walker.Walk(ctx, asked, found)
	found.Finish()
	named := []Named{}
	names, types := newNamer(found, found, nil), found.Property(rdf.Type)
	for _, node := range nodes {
		isEvent := slices.ContainsFunc(types.OfTerm(node), func(a arc) bool { return types.Terms[a.To] == rdf.Event })
		if label := names.ofThing(node); label != Code(node) || strings.HasPrefix(string(node), gs1Links) {
			named = append(named, Named{node, label})
		} else if isEvent && strings.HasPrefix(string(node), "<urn:") {
			named = append(named, Named{node, "event"})
		}
	}
	return named
}
