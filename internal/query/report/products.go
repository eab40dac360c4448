package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// A bar code with no lot names a product, and events speak only of its lots.
// Taken by itself, it would seem to hold nothing and to be in nothing.

// lotsOf returns the lots and serials of those nodes that are products.
func (a *asker) lotsOf(ctx context.Context, nodes []rdf.Term) (lots []rdf.Term, problems []result.Problem) {
	asked := a.options.Walk(standingPath("^trace:product"))
	asked.Starts, asked.MatchesOnly, asked.TTL = nodes, true, walk.DefaultTTL
	var found result.Result
	a.walk(ctx, asked, &found)
	lots = slices.DeleteFunc(found.Matches, func(lot rdf.Term) bool { return !lot.IsIRI() || slices.Contains(nodes, lot) })
	slices.Sort(lots)
	return lots, found.Problems
}

// withLots makes the recall of a product that of all its lots.
func (a *asker) withLots(ctx context.Context, starts []rdf.Term) ([]rdf.Term, []result.Problem) {
	unsure := slices.DeleteFunc(slices.Clone(starts), func(start rdf.Term) bool { return lotOf(start) != "" })
	if len(unsure) == 0 {
		return starts, nil
	}
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/4)
	defer cancel()
	lots, problems := a.lotsOf(ctx, unsure)
	if lots = slices.DeleteFunc(lots, func(lot rdf.Term) bool { return slices.Contains(starts, lot) }); len(lots) > 0 {
		a.warn(fmt.Sprintf("a product was named, so this is the recall of its %s", plaintext.Count(len(lots), "lot")))
	}
	return append(starts, lots...), problems
}

// takeNewsOfLots notes what the search for lots has met. A refusal matters only to a
// product's bar code, and perhaps to a start that led nowhere.
func (a *asker) takeNewsOfLots(g *gathered, starts []*vertex, problems []result.Problem) {
	ledNowhere := slices.ContainsFunc(starts, func(v *vertex) bool { return len(v.links) == 0 })
	isProduct := slices.ContainsFunc(starts, func(v *vertex) bool {
		gtin, is := strings.CutPrefix(string(v.node), gs1Links+"01/")
		return is && !strings.Contains(gtin, "/")
	})
	for _, problem := range g.news(problems) {
		if !isDenial(problem) || isProduct {
			a.fallShort("a product's lots", problem)
		} else if ledNowhere {
			a.warn(fmt.Sprintf("if a product was named, its lots are missing: server %s does not show them", problem.Server))
		}
	}
}

// hintAtLots is for a trace that found no inputs.
func (a *asker) hintAtLots(ctx context.Context, start *vertex) {
	lots, _ := a.lotsOf(ctx, []rdf.Term{start.node})
	var codes []string
	for _, lot := range lots[:min(len(lots), namedInALine)] {
		codes = append(codes, Code(lot))
	}
	if len(lots) > 0 {
		a.warn(fmt.Sprintf("%s is a product, and only its lots may say what they are made of; trace one of them: %s", start.label, someOf(codes, len(lots), ", ")))
	}
}
