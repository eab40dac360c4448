package report

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// origin is the leaf of a plan's path that a leaf of a walked path was copied from.
type origin struct {
	path *evaltree.Path // nil for a leaf that was added
	leaf int
}

// composer makes one path of a step and some needs: START/{step}*/{need|need|…}.
//
// A walk gives edges, and the report then follows each path through those. So
// the walk must also give the edges that filters, & and ^ were judged on.
type composer struct {
	steps   []evaltree.Step
	origins []origin
}

func compose(start rdf.Term, step *evaltree.Path, needs []*need, withLabels bool) (*evaltree.Path, []origin, error) {
	c := composer{steps: make([]evaltree.Step, 1), origins: make([]origin, 1)}
	root := operation(evaltree.OpSequence, operation(evaltree.OpStart), operation(evaltree.OpStar, c.copy(step, step.Root, false)))
	branches := operation(evaltree.OpEither)
	for _, need := range needs {
		branch := c.copy(need.path, need.path.Root, false)
		if need.labelled && withLabels {
			branch = operation(evaltree.OpSequence, branch, operation(evaltree.OpOptional, c.added(rdf.Label)))
		}
		branches.Children = append(branches.Children, branch)
	}
	if len(needs) > 0 {
		root.Children = append(root.Children, branches)
	}
	tree := evaltree.Path{Start: start, Root: root, Steps: c.steps}
	path, err := evaltree.Parse(tree.String(), syntax.Options{})
	return path, c.origins, err
}

func operation(op evaltree.Op, children ...*evaltree.Node) *evaltree.Node {
	return &evaltree.Node{Op: op, Children: children}
}

// copy numbers leaves in the order of the text, as the parser will.
func (c *composer) copy(path *evaltree.Path, n *evaltree.Node, backward bool) *evaltree.Node {
	if n.Op == evaltree.OpStep {
		return c.leaf(path.Steps[n.Leaf], origin{path, n.Leaf})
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
		return operation(evaltree.OpSequence, copied, operation(evaltree.OpInverse, c.glance(n.Filter.Predicate)))
	case n.Op == evaltree.OpFilter:
		copied.Children[0] = operation(evaltree.OpSequence, slices.Concat(copied.Children, []*evaltree.Node{c.glance(n.Filter.Predicate)})...)
	}
	return copied
}

// glance is {p[p][!p]}?, which brings a node's edges with p into the result and never goes on from them.
func (c *composer) glance(predicate rdf.Term) *evaltree.Node {
	n := c.added(predicate)
	for _, absent := range []bool{false, true} {
		n = operation(evaltree.OpFilter, n)
		n.Filter = evaltree.Filter{Predicate: predicate, Absent: absent}
	}
	return operation(evaltree.OpOptional, n)
}

func (c *composer) added(predicate rdf.Term) *evaltree.Node {
	return c.leaf(evaltree.Step{Predicates: []rdf.Term{predicate}}, origin{})
}

func (c *composer) leaf(step evaltree.Step, from origin) *evaltree.Node {
	c.steps, c.origins = append(c.steps, step), append(c.origins, from)
	return &evaltree.Node{Op: evaltree.OpStep, Leaf: len(c.steps) - 1}
}
