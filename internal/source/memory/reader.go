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

// reader hands out the store's own IDs, and numbers the terms that the
// store lacks after them.
type reader struct {
	memory  *Data
	known   rdf.ID
	foreign rdf.Dictionary
}

func (r *reader) ID(term rdf.Term) rdf.ID {
	if id, known := r.Find(term); known {
		return id
	}
	return r.Beyond(term)
}

func (r *reader) Edition() source.Edition { return r.memory.edition }

func (r *reader) Find(term rdf.Term) (rdf.ID, bool) { return r.memory.dictionary.Find(term) }

func (r *reader) Beyond(term rdf.Term) rdf.ID { return r.known + r.foreign.ID(term) }

func (r *reader) Term(id rdf.ID) rdf.Term {
	if id < r.known {
		return r.memory.dictionary.Term(id)
	}
	return r.foreign.Term(id - r.known)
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
		if node < r.known {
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
