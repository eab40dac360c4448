package traverse

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	suggestions          = 3
	suggestionCandidates = 2000
	longestComparedName  = 200
)

// suggest offers this server's names that are like one which no server knows,
// and asks the others for theirs.
func (r *run) suggest(ctx context.Context, node Ref, told []Instance) {
	unknown := r.terms.local(node)
	if !unknown.IsIRI() || !r.mark(node, isSuggested) {
		return
	}
	r.tellAll(ctx, []task{{state: state{node: node}, kind: TaskSuggest}}, told)

	for _, near := range NearNames(ctx, r.catalog(), unknown) {
		r.out.emit(Event{Kind: EventNear, Node: r.terms.ofLocal(near)})
	}
}

// NearNames returns the few names of some data that someone may have meant by an IRI.
func NearNames(ctx context.Context, catalog source.Catalog, unknown rdf.Term) []rdf.Term {
	// A slip leaves the beginning or the end of a name whole.
	name := []rune(unknown.LocalName())
	part := min(len(name), max(len(name)/3, 2))
	var candidates []rdf.Term
	for _, fragment := range [][]rune{name[:part], name[len(name)-part:]} {
		// Suggestions are a courtesy: a source that fails here has failed the walk too.
		names, _ := catalog.Names(ctx, string(fragment), suggestionCandidates)
		candidates = append(candidates, names...)
	}
	return nearest(unknown, candidates)
}

// nearest picks the few candidates that someone may have meant by a name.
func nearest(unknown rdf.Term, candidates []rdf.Term) []rdf.Term {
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
