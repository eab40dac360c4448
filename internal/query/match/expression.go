package match

import (
	"slices"

	"pets/internal/evaltree"
)

// expression is a regular path query. As in the algebra, x* is (x+)?.
type expression struct {
	op         evaltree.Op
	children   []*expression
	step       evaltree.Step // of an OpStep
	leaf       int           // of an OpStep
	restrictor restrictor    // of an OpPlus
}

func combine(op evaltree.Op, children ...*expression) *expression {
	if len(children) == 1 && (op == evaltree.OpSequence || op == evaltree.OpEither) {
		return children[0]
	}
	return &expression{op: op, children: children}
}

// mapSteps returns a copy in which each step is replaced.
func (e *expression) mapSteps(replace func(step *expression) *expression) *expression {
	if e.op == evaltree.OpStep {
		return replace(e)
	}
	mapped := &expression{op: e.op, restrictor: e.restrictor}
	for _, child := range e.children {
		mapped.children = append(mapped.children, child.mapSteps(replace))
	}
	return mapped
}

// reversed returns the expression read from its far end. Leaves keep their numbers.
func (e *expression) reversed() *expression {
	turned := *e
	turned.step.Backward = e.op == evaltree.OpStep && !e.step.Backward
	turned.children = nil
	for _, child := range e.children {
		turned.children = append(turned.children, child.reversed())
	}
	if e.op == evaltree.OpSequence {
		slices.Reverse(turned.children)
	}
	return &turned
}

// undirected lets each step go either way.
func (e *expression) undirected() *expression {
	return e.mapSteps(func(step *expression) *expression { return combine(evaltree.OpEither, step, step.reversed()) })
}
