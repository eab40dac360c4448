package expand

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// fetcher gets the edges of many nodes at once, and all that is needed to follow them.
type fetcher struct {
	*buffers
	terms  *refs.Terms
	filter view.PrivacyFilter
	homes  Homes
	ledger *Ledger
	// charge is told of the arcs that are about to be followed.
	charge func(arcs int)
}

type buffers struct {
	frontier []rdf.ID
	arcs     []source.Arc
}

// fetch calls use for each state whose edges it got. A forward fetch also learns
// which nodes are false.
func (f *fetcher) fetch(ctx context.Context, states []State, backward bool, predicates []rdf.ID, use func(State, []source.Arc)) {
	for chunk := range slices.Chunk(states, source.FrontierSize) {
		if ctx.Err() != nil {
			f.ledger.abandoned = append(f.ledger.abandoned, NodesOf(chunk)...)
			continue
		}
		f.frontier = f.frontier[:0]
		for _, s := range chunk {
			f.frontier = append(f.frontier, f.terms.ID(s.Node))
		}
		arcs, unreadable, err := f.read(ctx, source.Frontier{Nodes: f.frontier, Backward: backward, Predicates: predicates})
		if err != nil {
			f.ledger.StoreProblem(ctx, NodesOf(chunk), err)
			continue
		}
		unpaid := 0
		for i, s := range chunk {
			var own []source.Arc
			own, arcs = source.CutArcs(arcs, i)
			if unpaid += len(own); unpaid >= arcsPerCharge {
				f.charge(unpaid)
				if unpaid = 0; ctx.Err() != nil {
					f.ledger.abandoned = append(f.ledger.abandoned, NodesOf(chunk[i:])...)
					break
				}
			}
			if f.filter.Hides(s.Node) && !f.ledger.has(s.Node, isHidden) {
				own = nil // a private node that someone named looks like one that is not here
			} else if unreadable != nil && slices.Contains(unreadable.At, int32(i)) {
				f.ledger.OwnProblem(result.Problem{Kind: result.ProblemUnsupported, Detail: f.filter.Describe(unreadable)}, 0, s.Node)
				continue
			}
			if !backward && f.ledger.mark(s.Node, isInspected) {
				f.notePointers(s.Node, own)
			}
			use(s, own)
		}
		f.charge(unpaid)
	}
}

func (f *fetcher) read(ctx context.Context, frontier source.Frontier) (arcs []source.Arc, unreadable *source.UnreadableError, err error) {
	if err := f.filter.Prepare(ctx); err != nil {
		return nil, nil, err
	}
	arcs, err = f.terms.Arcs(ctx, frontier, f.arcs[:0])
	if err != nil && !errors.As(err, &unreadable) {
		return nil, nil, err
	}
	f.arcs = arcs
	if err := f.filter.ClassifyArcs(ctx, frontier.Nodes, arcs); err != nil {
		return nil, nil, err
	}
	return arcs, unreadable, f.homes.Learn(ctx, arcs)
}

func (f *fetcher) notePointers(node refs.Ref, arcs []source.Arc) {
	switch count := f.homes.Note(node, arcs); {
	case count > 1:
		f.ledger.mark(node, isFalse|isSpread)
	case count == 1:
		f.ledger.mark(node, isFalse)
	}
}
