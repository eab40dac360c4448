package report

import (
	"context"
	"slices"
	"strings"

	"pets/internal/query"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
)

// Labels calls nodes what a report would. It leaves out those whose own name is the best that they have.
func Labels(ctx context.Context, queries *query.Service, options query.Options, nodes []rdf.Term) []Named {
	named := []Named{}
	if len(nodes) == 0 {
		return named
	}
	asked := options.Walk(standingPath("trace:product?/rdfs:label|a"))
	asked.Starts = nodes
	found := newFacts(ctx, fetched.Plan{Path: asked.Path})
	queries.Walker.Walk(ctx, asked, found)
	found.Finish()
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
