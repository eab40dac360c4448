package report

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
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
	isAsked := setOf(nodes)
	lots = slices.DeleteFunc(found.Matches, func(lot rdf.Term) bool { return !lot.IsIRI() || isAsked[lot] })
	slices.Sort(lots)
	return lots, found.Problems
}

// lotsByName finds those of this server that only their names tie to a product.
func (a *asker) lotsByName(ctx context.Context, nodes []rdf.Term) []rdf.Term {
	var links []string
	keys := map[string]bool{}
	for _, node := range nodes {
		if isProduct(node) {
			links, keys[node.Value()] = append(links, node.Value()), true
		}
	}
	isAsked := setOf(nodes)
	lots, cut := a.namesThatFit(ctx, links, keys, a.queries.Walker.Limits().States, func(name rdf.Term) bool {
		product, found := productOf(name)
		return found && isAsked[product]
	})
	if cut != "" {
		a.fallShort("a product's lots", result.Problem{Kind: result.ProblemLimit, Server: a.queries.Walker.Name(), Detail: cut})
	}
	return lots
}

func isProduct(node rdf.Term) bool { return isGS1(node) && gs1.IsProduct(node.Value()) }

func productOf(node rdf.Term) (rdf.Term, bool) {
	if product, found := gs1.Product(node.Value()); found && node.IsIRI() {
		return rdf.IRI(product), true
	}
	return "", false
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
	isStart := setOf(starts)
	lots = slices.Compact(slices.Sorted(slices.Values(append(lots, a.lotsByName(ctx, unsure)...))))
	if lots = slices.DeleteFunc(lots, func(lot rdf.Term) bool { return isStart[lot] }); len(lots) > 0 {
		a.warn("a product was named, so this is the recall of its " + countMembers(lots))
	}
	return append(starts, lots...), problems
}

func countMembers(members []rdf.Term) string {
	counts := map[string]int{}
	for _, member := range members {
		if isGS1(member) && lotOf(member) == "" {
			counts["serial"]++
		} else {
			counts["lot"]++
		}
	}
	var texts []string
	for _, noun := range slices.Sorted(maps.Keys(counts)) {
		texts = append(texts, plaintext.Count(counts[noun], noun))
	}
	return strings.Join(texts, " and ")
}

// takeNewsOfLots notes what the search for lots has met. A refusal matters only to a
// product's bar code, and perhaps to a start that led nowhere.
func (a *asker) takeNewsOfLots(g *gathered, starts []*vertex, problems []result.Problem) {
	ledNowhere := slices.ContainsFunc(starts, func(v *vertex) bool { return len(v.links) == 0 })
	hasProduct := slices.ContainsFunc(starts, func(v *vertex) bool { return isProduct(v.node) })
	for _, problem := range g.news(problems) {
		if !isDenial(problem) || hasProduct {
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
