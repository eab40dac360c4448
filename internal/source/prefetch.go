package source

import (
	"context"
	"iter"
	"slices"

	"pets/internal/rdf"
)

// Prefetcher is a Snapshot for which each read is a round trip. A source need not offer it.
type Prefetcher interface {
	// Prefetch reads at once what Match and FeedsOf are about to be asked of some nodes.
	Prefetch(ctx context.Context, nodes []rdf.Term)
}

// Prefetched lists some nodes, for a caller that asks the data about each.
func Prefetched(ctx context.Context, data Matcher, nodes []rdf.Term) iter.Seq2[int, rdf.Term] {
	afar, isAfar := data.(Prefetcher)
	if !isAfar {
		return slices.All(nodes)
	}
	return func(yield func(int, rdf.Term) bool) {
		for i, node := range nodes {
			if i%FrontierSize == 0 {
				afar.Prefetch(ctx, nodes[i:min(i+FrontierSize, len(nodes))])
			}
			if !yield(i, node) {
				return
			}
		}
	}
}
