package check

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// maxIdleMarks bounds the marks that are looked into one by one.
const maxIdleMarks = 100

// idleMarks warns of each private mark on a name that no other triple has. It
// may be waiting for its data, but more often the name is misspelt.
func (c *checker) idleMarks(ctx context.Context) (warnings []string, err error) {
	data := c.data
	marks, err := data.Match(ctx, rdf.Triple{P: rdf.Private}, 0)
	if err != nil {
		return nil, err
	}
	var lone []rdf.Term
	for chunk := range slices.Chunk(marks, nodesAtOnce) {
		found, err := withNoEdges(ctx, data.NewReader(), chunk)
		if err != nil {
			return nil, err
		}
		lone = append(lone, found...)
	}
	slices.Sort(lone)
	for _, name := range slices.Compact(lone[:min(len(lone), maxIdleMarks)]) {
		used, err := source.Has(ctx, data, rdf.Triple{P: name})
		if err != nil {
			return nil, err
		}
		if !used {
			warnings = append(warnings, fmt.Sprintf("the private mark on %s hides nothing: no other triple has that name", c.names.Shorten(name)))
		}
	}
	return warnings, nil
}

// withNoEdges picks the marked IRIs that are neither subject nor object elsewhere.
func withNoEdges(ctx context.Context, reader source.Reader, marks []rdf.Triple) (lone []rdf.Term, err error) {
	var nodes []rdf.ID
	for _, mark := range marks {
		if mark.S.IsIRI() {
			nodes = append(nodes, reader.ID(mark.S))
		}
	}
	private := reader.ID(rdf.Private)
	for _, backward := range []bool{false, true} {
		if len(nodes) == 0 {
			break
		}
		arcs, err := reader.Arcs(ctx, source.Frontier{Nodes: nodes, Backward: backward}, nil)
		used := map[rdf.ID]bool{}
		if unreadable, ok := errors.AsType[*source.UnreadableError](err); ok {
			for _, at := range unreadable.At {
				used[nodes[at]] = true
			}
		} else if err != nil {
			return nil, err
		}
		for _, arc := range arcs {
			used[nodes[arc.At]] = used[nodes[arc.At]] || arc.Predicate != private
		}
		nodes = slices.DeleteFunc(nodes, func(node rdf.ID) bool { return used[node] })
	}
	for _, node := range nodes {
		lone = append(lone, reader.Term(node))
	}
	return lone, nil
}
