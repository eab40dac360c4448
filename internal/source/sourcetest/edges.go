package sourcetest

import (
	"context"
	"errors"
	"fmt"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Name returns an IRI in the namespace of test data.
func Name(local string) rdf.Term { return rdf.IRI("http://example.org/test#" + local) }

// Edges calls Arcs with terms, and returns the triples of each node in turn.
// It fails if the reader breaks the rules for IDs, the buffer or the order.
func Edges(ctx context.Context, reader source.Reader, nodes []rdf.Term, backward bool, predicates ...rdf.Term) ([][]rdf.Triple, error) {
	frontier := source.Frontier{Nodes: idsOf(reader, nodes), Backward: backward, Predicates: idsOf(reader, predicates)}
	earlier := source.Arc{At: -1}
	arcs, err := reader.Arcs(ctx, frontier, []source.Arc{earlier})
	if err != nil && !errors.As(err, new(*source.UnreadableError)) {
		return nil, err
	}
	if len(arcs) == 0 || arcs[0] != earlier {
		return nil, errors.New("the reader lost what its buffer held")
	}
	edges := make([][]rdf.Triple, len(nodes))
	for i, arc := range arcs[1:] {
		edge := rdf.Triple{S: reader.Term(frontier.Nodes[arc.At]), P: reader.Term(arc.Predicate), O: reader.Term(arc.Other)}
		if arc.At < arcs[i].At || reader.ID(edge.O) != arc.Other || reader.ID(edge.P) != arc.Predicate {
			return nil, fmt.Errorf("the arc %v is out of order, or a term of it has two IDs", edge)
		}
		if backward {
			edge.S, edge.O = edge.O, edge.S
		}
		edges[arc.At] = append(edges[arc.At], edge)
	}
	return edges, err
}

func idsOf(reader source.Reader, terms []rdf.Term) []rdf.ID {
	ids := make([]rdf.ID, len(terms))
	for i, term := range terms {
		ids[i] = reader.ID(term)
	}
	return ids
}
