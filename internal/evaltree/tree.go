// Package evaltree turns the text of a path into a tree, and answers the one
// question that a walk has: having come along this leaf to a node with these
// edges, which leaves are next? It does no I/O.
//
// The stages are a file each: parse, compile, position, judge, print.
package evaltree

import (
	"slices"

	"pets/internal/rdf"
)

// Path is a parsed query. It never changes, so goroutines may share it.
type Path struct {
	Start    rdf.Term
	Root     *Node
	Prefixes rdf.Prefixes // those in force where it was parsed

	// Steps is indexed by leaf number. Leaf 0 is the start, and has no step.
	Steps []Step
	// Tests holds every fact about a node that a filter, & or ^ turns on.
	Tests []Test

	after []*Position // by leaf number
}

// Op says what a node of the tree does.
type Op uint8

// The operators.
const (
	OpStart    Op = iota // leaf 0
	OpStep               // any other leaf
	OpInverse            // ^x
	OpStar               // x*
	OpPlus               // x+
	OpOptional           // x?
	OpFilter             // x[p]
	OpSequence           // x/y
	OpAll                // x & y
	OpOne                // x ^ y
	OpEither             // x | y
)

// Node is a part of the tree, as it was written.
type Node struct {
	Op       Op
	Children []*Node
	Leaf     int    // of an OpStep
	Filter   Filter // of an OpFilter

	offset int
}

// Step is the set of edges that a leaf may take.
type Step struct {
	Predicates []rdf.Term // the one to take or, if Negated, those to leave
	Negated    bool
	Backward   bool // with every enclosing ^ applied
}

// Excluded lists the predicates that a negated step leaves: those that it
// names, and those that only tie servers together.
func (s Step) Excluded() []rdf.Term {
	return slices.Concat(s.Predicates, []rdf.Term{rdf.PointsToServer, rdf.HasIP})
}

// Filter is the condition in x[…].
type Filter struct {
	Predicate  rdf.Term
	Absent     bool
	Comparison Comparison
}

// Test asks whether a node has a forward edge of some kind.
type Test struct {
	Step       Step
	Comparison Comparison
	OfFilter   bool // else it asks whether a branch of & or ^ is open
}

// Comparison is the "= v" of a filter. The zero value accepts every value.
type Comparison struct {
	Operator string
	Value    rdf.Term
}

// operators lists each symbol before any that it begins with.
var operators = []string{"!=", "<=", ">=", "=", "<", ">"}

// Accepts reports whether the object of an edge satisfies the comparison.
func (c Comparison) Accepts(object rdf.Term) bool {
	if c.Operator == "" {
		return true
	}
	value := c.Value
	switch isEquality := c.Operator == "=" || c.Operator == "!="; {
	case !isEquality:
		value = value.AsNumberBeside(object)
	case rdf.SpellsCode(object, value):
		return c.Operator == "="
	}
	if order, ordered := rdf.CompareValues(object, value); ordered {
		return Holds(c.Operator, order)
	}
	return c.Operator == "=" && object == c.Value || c.Operator == "!=" && object != c.Value
}

// Holds applies a comparison's operator to the sign of an ordering.
func Holds(operator string, order int) bool {
	switch operator {
	case "=":
		return order == 0
	case "!=":
		return order != 0
	case "<":
		return order < 0
	case "<=":
		return order <= 0
	case ">":
		return order > 0
	default:
		return order >= 0
	}
}
