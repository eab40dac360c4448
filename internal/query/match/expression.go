package match

import (
	"slices"

	"pets/internal/evaltree"
)

// expression is a regular path query. As in the algebra, x* is (x+)?.
type expression struct {
	op         operator
	children   []*expression
	step       evaltree.Step // of opStep
	leaf       int           // of opStep
	restrictor restrictor    // of opRepeat
}

type operator uint8

const (
	opStep operator = iota
	opSequence
	opUnion
	opOptional
	opRepeat
)

func combine(op operator, children ...*expression) *expression {
	if len(children) == 1 && (op == opSequence || op == opUnion) {
		return children[0]
	}
	return &expression{op: op, children: children}
}

// mapSteps returns a copy in which each step is replaced.
func (e *expression) mapSteps(replace func(step *expression) *expression) *expression {
	if e.op == opStep {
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
	turned.step.Backward = e.op == opStep && !e.step.Backward
	turned.children = nil
	for _, child := range e.children {
		turned.children = append(turned.children, child.reversed())
	}
	if e.op == opSequence {
		slices.Reverse(turned.children)
	}
	return &turned
}

// undirected lets each step go either way.
func (e *expression) undirected() *expression {
	return e.mapSteps(func(step *expression) *expression { return combine(opUnion, step, step.reversed()) })
}
