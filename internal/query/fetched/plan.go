// Package fetched holds the edges that one walk brought back, indexed, for those
// who go on to search them: reports and MATCH. Each builds one path for all that
// it needs (plan), walks it into a Graph (graph), and reads that by node (index).
package fetched

import (
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// Origin is the step of a query that a leaf of a plan stands for.
// The zero Origin marks a leaf that only fetches something on the side.
type Origin struct {
	Path *evaltree.Path // tells apart the paths of one query
	Leaf int
}

// Plan is a path to walk, with the origin of each of its leaves.
type Plan struct {
	Path    *evaltree.Path
	Origins []Origin
}

// Builder makes a Plan. Leaves must be made in the order in which they stand in the path.
type Builder struct {
	steps   []evaltree.Step
	origins []Origin
}

// Operation returns a node of the path's tree.
func Operation(op evaltree.Op, children ...*evaltree.Node) *evaltree.Node {
	return &evaltree.Node{Op: op, Children: children}
}

// Leaf adds a step. It goes backward only within an OpInverse.
func (b *Builder) Leaf(step evaltree.Step, origin Origin) *evaltree.Node {
	b.steps, b.origins = append(b.steps, step), append(b.origins, origin)
	return &evaltree.Node{Op: evaltree.OpStep, Leaf: len(b.steps)}
}

// Extra adds a step that has no origin.
func (b *Builder) Extra(predicate rdf.Term) *evaltree.Node {
	return b.Leaf(evaltree.Step{Predicates: []rdf.Term{predicate}}, Origin{})
}

// Build returns the plan that takes some parts in sequence from a start.
// It fails if they are more than one path may hold.
func (b *Builder) Build(start rdf.Term, prefixes rdf.Prefixes, parts ...*evaltree.Node) (Plan, error) {
	root := Operation(evaltree.OpSequence, Operation(evaltree.OpStart))
	root.Children = append(root.Children, parts...)
	tree := evaltree.Path{Start: start, Root: root, Steps: append([]evaltree.Step{{}}, b.steps...)}
	path, err := evaltree.Parse(tree.String(), syntax.Options{Prefixes: prefixes})
	return Plan{path, append([]Origin{{}}, b.origins...)}, err
}
