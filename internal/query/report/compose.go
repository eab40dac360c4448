package report

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
)

// composer makes one path of a step and some needs: START/{step}*/{need|need|…}.
//
// A walk gives edges, and the report then follows each path through those. So
// the walk must also give the edges that filters, & and ^ were judged on.
type composer struct{ fetched.Builder }

func compose(start rdf.Term, step *evaltree.Path, ties *tiePaths, needs []*need, withLabels bool) (fetched.Plan, error) {
	var c composer
	steps := c.steps(step, ties)
	if len(needs) == 0 {
		return c.Build(start, nil, steps)
	}
	branches := fetched.Operation(evaltree.OpEither)
	add := func(to *evaltree.Node, need *need, path *evaltree.Path) {
		if path == nil {
			return
		}
		branch := c.whole(path)
		if need.labelled && withLabels {
			branch = fetched.Operation(evaltree.OpSequence, branch, fetched.Operation(evaltree.OpOptional, c.Extra(rdf.Label)))
		}
		to.Children = append(to.Children, branch)
	}
	for _, need := range needs {
		if add(branches, need, need.ofThings); need.ofEvents == nil {
			add(branches, need, need.path)
		}
	}
	if slices.ContainsFunc(needs, func(need *need) bool { return need.ofEvents != nil }) {
		toEvents, ofEvents := c.Extra(rdf.InEvent), fetched.Operation(evaltree.OpEither)
		for _, need := range needs {
			add(ofEvents, need, need.ofEvents)
		}
		branches.Children = append(branches.Children, fetched.Operation(evaltree.OpSequence, toEvents, ofEvents))
	}
	return c.Build(start, nil, steps, branches)
}

func (c *composer) copy(path *evaltree.Path, n *evaltree.Node, backward bool) *evaltree.Node {
	if n.Op == evaltree.OpStep {
		return c.Leaf(path.Steps[n.Leaf], fetched.Origin{Path: path, Leaf: n.Leaf})
	}
	copied := &evaltree.Node{Op: n.Op, Filter: n.Filter}
	for _, child := range n.Children {
		if child.Op != evaltree.OpStart {
			copied.Children = append(copied.Children, c.copy(path, child, backward != (n.Op == evaltree.OpInverse)))
		}
	}
	switch {
	case n.Op == evaltree.OpAll || n.Op == evaltree.OpOne:
		copied.Op = evaltree.OpEither
	case n.Op == evaltree.OpFilter && backward:
		return fetched.Operation(evaltree.OpSequence, copied, fetched.Operation(evaltree.OpInverse, c.fetchOnly(n.Filter.Predicate)))
	case n.Op == evaltree.OpFilter:
		copied.Children[0] = fetched.Operation(evaltree.OpSequence, slices.Concat(copied.Children, []*evaltree.Node{c.fetchOnly(n.Filter.Predicate)})...)
	}
	return copied
}

// fetchOnly is {p[p][!p]}?, which brings a node's edges with p into the result and never goes on from them.
func (c *composer) fetchOnly(predicate rdf.Term) *evaltree.Node {
	n := c.Extra(predicate)
	for _, absent := range []bool{false, true} {
		n = fetched.Operation(evaltree.OpFilter, n)
		n.Filter = evaltree.Filter{Predicate: predicate, Absent: absent}
	}
	return fetched.Operation(evaltree.OpOptional, n)
}
