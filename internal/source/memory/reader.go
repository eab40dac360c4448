package memory

import (
	"context"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// searchAbove is the number of edges past which a search beats a scan.
const searchAbove = 16

type reader struct {
	source.Numbering
	memory *Data
}

func (r *reader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	if err := ctx.Err(); err != nil {
		return buffer, err
	}
	budget.CountStoreRequest(ctx)
	edges := &r.memory.orders[index.SPO]
	if frontier.Backward {
		edges = &r.memory.ops
	}
	for at, node := range frontier.Nodes {
		if node < edges.IDCount() {
			buffer = appendArcs(buffer, int32(at), edges.Of(node), frontier.Predicates)
		}
	}
	return buffer, nil
}

// appendArcs takes one node's edges, sorted by predicate.
func appendArcs(buffer []source.Arc, at int32, edges []index.Tail, predicates []rdf.ID) []source.Arc {
	if len(predicates) == 0 {
		for _, edge := range edges {
			buffer = append(buffer, source.Arc{At: at, Predicate: edge.Second, Other: edge.Third})
		}
	}
	for _, wanted := range predicates {
		rest := edges
		if len(rest) > searchAbove {
			rest = index.From(rest, index.Tail{Second: wanted})
		}
		for _, edge := range rest {
			if edge.Second == wanted {
				buffer = append(buffer, source.Arc{At: at, Predicate: wanted, Other: edge.Third})
			} else if edge.Second > wanted {
				break
			}
		}
	}
	return buffer
}
