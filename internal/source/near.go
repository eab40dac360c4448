package source

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"pets/internal/rdf"
)

const (
	suggestions          = 3
	suggestionCandidates = 2000
	longestComparedName  = 200
)

// NearNames returns the few names of some data that someone may have meant by an IRI.
func NearNames(ctx context.Context, catalog Catalog, unknown rdf.Term) []rdf.Term {
	// A slip leaves the beginning or the end of a name whole.
	name := []rune(unknown.LocalName())
	part := min(len(name), max(len(name)/3, 2))
	var candidates []rdf.Term
	for _, fragment := range [][]rune{name[:part], name[len(name)-part:]} {
		// Suggestions are a courtesy: a source that fails here has failed the walk too.
		names, _ := catalog.Names(ctx, Search{Fragment: string(fragment), Limit: suggestionCandidates})
		candidates = append(candidates, names...)
	}
	return Nearest(unknown, candidates)
}

// Nearest picks the few candidates that someone may have meant by a name.
func Nearest(unknown rdf.Term, candidates []rdf.Term) []rdf.Term {
	name := strings.ToLower(unknown.LocalName())
	distances := map[rdf.Term]int{}
	var near []rdf.Term
	for _, candidate := range candidates {
		other := strings.ToLower(candidate.LocalName())
		if _, seen := distances[candidate]; seen || candidate == unknown || max(len(name), len(other)) > longestComparedName {
			continue
		}
		distances[candidate] = levenshtein.ComputeDistance(name, other)
		if distances[candidate] <= max(len(name)/3, 1) || len(name) > 2 && strings.Contains(other, name) {
			near = append(near, candidate)
		}
	}
	slices.SortFunc(near, func(a, b rdf.Term) int { return cmp.Or(distances[a]-distances[b], cmp.Compare(a, b)) })
	return near[:min(len(near), suggestions)]
}
