package reshape

import (
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

type script struct {
	text     string
	prefixes rdf.Prefixes // declared or passed in
	reads    []*read
	warnings []*syntax.Error // that need no data
}

type read struct {
	contexts []*context
	items    []item
	// sought are the IRIs that it compares with, but does not itself write.
	sought []*node
}

// context is one file within one READ.
type context struct {
	name, path string
	offset     int
	// triples may be shared with another READ, so an item replaces the slice.
	triples []rdf.Triple
}

// item is a bare condition, or else an IF.
type item struct {
	condition *node
	branch    *branch
	// contexts are those that it acts on; none means that it names none.
	contexts []*context
	// joins are its comparisons that look into a second context.
	joins []*node
}

type branch struct {
	condition       *node
	then, otherwise []action
}

type action struct {
	verb    string   // CHANGE, INSERT, DROP or IF
	operand [3]*node // of CHANGE and INSERT
	branch  *branch  // of IF
}

type kind int

const (
	constant kind = iota
	subject
	predicate
	object
	arithmetic
	comparison
	logic
)

// node is part of an expression.
type node struct {
	kind        kind
	offset      int // where it starts
	term        rdf.Term
	operator    string
	operatorAt  int
	left, right *node
	// context is the first that it names, if any.
	context *context
	// partners is set for a join before its item runs.
	partners *partners

	isBareNumber bool // a constant such as 00417, which may be a code
}

func (n *node) isJoin() bool {
	return n.kind == comparison && n.right.context != nil && n.right.context != n.context
}

func (n *node) isEquality() bool { return n.operator == "=" || n.operator == "!=" }

// comparisons lists those of a condition from left to right.
func (n *node) comparisons(found []*node) []*node {
	switch n.kind {
	case logic:
		return n.right.comparisons(n.left.comparisons(found))
	case comparison:
		return append(found, n)
	default:
		return found
	}
}

// conjuncts lists what a condition joins by AND at its top.
func (n *node) conjuncts(found []*node) []*node {
	if n.operator == "AND" {
		return n.right.conjuncts(n.left.conjuncts(found))
	}
	return append(found, n)
}

// about leaves out of a condition what concerns other contexts. It returns
// nil if that is all of it.
func (n *node) about(c *context) *node {
	if n.kind != logic {
		if n.context == nil || n.context == c {
			return n
		}
		return nil
	}
	switch left, right := n.left.about(c), n.right.about(c); {
	case left == nil:
		return right
	case right == nil:
		return left
	default:
		return &node{kind: logic, operator: n.operator, left: left, right: right}
	}
}
