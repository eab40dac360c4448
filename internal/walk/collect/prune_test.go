package collect_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/collect"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// counted is a context that counts the looks at it, one for each stride of work, and ends after so many.
type counted struct {
	context.Context
	looks, lasts int
	cancel       func()
}

func (c *counted) Err() error {
	if c.looks++; c.looks > c.lasts {
		c.cancel()
	}
	return c.Context.Err()
}

// pruneARing takes each of a ring's edges by each of 200 leaves.
func pruneARing(t *testing.T, lasts int) (found result.Result, events, work int) {
	const nodes, steps = 2000, 200
	ctx := &counted{lasts: lasts}
	ctx.Context, ctx.cancel = context.WithCancel(t.Context())
	defer ctx.cancel()
	terms := refs.NewTerms(memory.New(nil, nil).NewReader(), "")
	c := collect.New(ctx, collect.Options{Path: sketch.Path(t, "n0"+strings.Repeat("/p", steps)), Prune: true}, terms, &found)
	var ring []refs.Ref
	for i := range nodes {
		ring = append(ring, terms.OfLocal(sketch.Name(fmt.Sprint("n", i))))
	}
	for leaf := uint32(1); leaf <= steps; leaf++ {
		for i, node := range ring {
			c.Emit(protocol.Event{Kind: protocol.EventEdge, Node: node, Predicate: ring[0], Other: ring[(i+1)%nodes], Leaf: leaf, Detail: leaf})
		}
	}
	c.Finish()
	return found, nodes * steps, ctx.looks * budget.Stride
}

func TestPruneTakesAFewStepsForEachEvent(t *testing.T) {
	if found, events, work := pruneARing(t, 1000); !found.Complete() || len(found.Edges) != 2000 || work < events || work > 4*events {
		t.Errorf("%d edges and %v, in %d steps for %d events", len(found.Edges), found.Problems, work, events)
	}
}

func TestPruneStopsWithItsQueryAndSaysSo(t *testing.T) {
	if found, _, work := pruneARing(t, 2); found.Complete() || found.Problems[0].Kind != result.ProblemLimit || work > 8*budget.Stride {
		t.Errorf("%v after %d steps", found.Problems, work)
	}
}
