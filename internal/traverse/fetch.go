package traverse

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// frontierSize bounds one request to the source, and with it the memory in use.
const frontierSize = 4096

// fetch gets the edges of many states, and calls use for each state whose edges
// it got. A forward fetch also learns which nodes are false.
func (r *run) fetch(ctx context.Context, states []state, backward bool, predicates []rdf.ID, use func(state, []source.Arc)) {
	for chunk := range slices.Chunk(states, frontierSize) {
		if ctx.Err() != nil {
			r.abandoned = append(r.abandoned, nodesOf(chunk)...)
			continue
		}
		r.frontier = r.frontier[:0]
		for _, s := range chunk {
			r.frontier = append(r.frontier, r.terms.ids[s.node])
		}
		arcs, unreadable, err := r.read(ctx, source.Frontier{Nodes: r.frontier, Backward: backward, Predicates: predicates})
		if err != nil {
			r.storeProblem(ctx, nodesOf(chunk), err)
			continue
		}
		for i, s := range chunk {
			var own []source.Arc
			own, arcs = cutArcs(arcs, i)
			if r.veil.hides(s.node) && !r.has(s.node, isHidden) {
				own = nil // a private node that someone named looks like one that is not here
			} else if unreadable != nil && slices.Contains(unreadable.At, int32(i)) {
				r.ownProblem(s.node, result.ProblemUnsupported, 0, r.veil.describe(unreadable))
				continue
			}
			if !backward && r.mark(s.node, isInspected) {
				r.noteHomes(s.node, own)
			}
			use(s, own)
		}
	}
}

// read gets a frontier's arcs, and all that is needed to follow them.
func (r *run) read(ctx context.Context, frontier source.Frontier) (arcs []source.Arc, unreadable *source.UnreadableError, err error) {
	if err := r.veil.prepare(ctx); err != nil {
		return nil, nil, err
	}
	arcs, err = r.terms.reader.Arcs(ctx, frontier, r.arcs[:0])
	if err != nil && !errors.As(err, &unreadable) {
		return nil, nil, err
	}
	r.arcs = arcs
	if err := r.veil.classifyArcs(ctx, frontier.Nodes, arcs); err != nil {
		return nil, nil, err
	}
	return arcs, unreadable, r.learnServers(ctx, arcs)
}

// cutArcs splits off the leading arcs that belong to one node of the frontier.
func cutArcs(arcs []source.Arc, at int) (own, rest []source.Arc) {
	count := 0
	for count < len(arcs) && int(arcs[count].At) == at {
		count++
	}
	return arcs[:count], arcs[count:]
}
