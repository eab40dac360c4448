// Package match answers MATCH, which lists whole paths, after the path algebra
// of Angles, Bonifati, García and Vrgoč (arXiv 2407.04823).
//
// One ordinary walk fetches the part of the network's graph that the expression
// can touch (fetch, graph). Routes are then sought over it one length at a time,
// shortest first (list, level), guided by distances in the product of the graph
// and the expression (automaton, forward, backward), for only as long as the
// selector wants more (selection).
package match

import (
	"math"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Query is a parsed MATCH. It never changes, so goroutines may share it.
type Query struct {
	Prefixes rdf.Prefixes // those in force where it was parsed

	selector       selector
	restrictor     restrictor
	variable       string // the path's name
	source, target end
	expression     *expression
	steps          []evaltree.Step // by leaf number, from 1
	condition      *condition      // nil if there is none
	comparisons    int             // in the condition
	fetch          fetchPlan
}

// Start returns the node at which every route begins, if the pattern names it.
func (q *Query) Start() rdf.Term { return q.source.name }

// Steps returns the steps of the pattern, by leaf number.
func (q *Query) Steps() []evaltree.Step { return q.steps }

// end is a node pattern. It has a variable, a name or neither.
type end struct {
	variable string
	name     rdf.Term
}

// closed reports whether both ends are one variable, which asks for round trips.
func (q *Query) closed() bool {
	return q.source.variable != "" && q.source.variable == q.target.variable
}

func (q *Query) unanchored() bool { return q.source.name == "" && q.target.name == "" }

// all is the count of a selector that keeps everything.
const all = math.MaxInt

// selector holds the algebra's grouping, order and projection.
type selector struct {
	bySource, byTarget, byLength bool
	partitions, groups, paths    int
	// order is only shown in the plan. Routes are found shortest first, so
	// every level is in order whether or not the query asks for it.
	order []string
}

type restrictor string

const (
	inherited restrictor = "" // of a repeat that takes the query's
	anyWalk   restrictor = "WALK"
	trail     restrictor = "TRAIL"
	acyclic   restrictor = "ACYCLIC"
	simple    restrictor = "SIMPLE"
	shortest  restrictor = "SHORTEST"
)
