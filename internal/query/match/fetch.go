package match

import (
	"cmp"
	"slices"
	"strconv"

	"pets/internal/evaltree"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// nowhere is an IRI that no data uses. As a step, it ends a branch of a walk.
const nowhere rdf.Term = "<urn:pets:nowhere>"

// fetchPlan is the one walk that brings all that a query needs: the edges of its
// expression and, on side branches, the properties that its condition reads.
// The walk thus reads each at the node's home, a blank node's too.
type fetchPlan struct {
	fetched.Plan
	backward        bool // it starts at the pattern's far end
	readsProperties bool
}

func planFetch(q *Query) (plan fetchPlan, err error) {
	start, e := q.source.name, q.expression
	near, between, far := q.condition.properties()
	plan = fetchPlan{backward: q.walksBackward(), readsProperties: len(near)+len(between)+len(far) > 0}
	if plan.backward {
		start, e, near, far = q.target.name, e.reversed(), far, near
	}
	b := fetchBuilder{between: between}
	whole := b.anyOf(slices.Concat(near, between))
	route := fetched.Operation(evaltree.OpSequence, b.expression(e))
	if far != nil {
		route.Children = append(route.Children, fetched.Operation(evaltree.OpOptional, b.anyOf(far)))
	}
	whole.Children = append(whole.Children, route)
	plan.Plan, err = b.Build(cmp.Or(start, nowhere), q.Prefixes, whole)
	return plan, err
}

// walksBackward prefers forward steps where both ends are named, since a
// backward one is put to every server.
func (q *Query) walksBackward() bool {
	hasForwardStep := slices.ContainsFunc(q.steps[1:], func(s evaltree.Step) bool { return !s.Backward })
	return q.target.name != "" && (q.source.name == "" || !hasForwardStep)
}

// properties lists the predicates that are read at a path's first node, at any
// other by its number, and at its last.
func (c *condition) properties() (first, between, last []rdf.Term) {
	for _, s := range c.subjects() {
		list := &between
		if s.place == placeLast {
			list = &last
		} else if s.index == 0 {
			list = &first
		}
		if s.property != "" && !slices.Contains(*list, s.property) {
			*list = append(*list, s.property)
		}
	}
	return first, between, last
}

type fetchBuilder struct {
	fetched.Builder
	between []rdf.Term // the properties to read after every step
}

func (b *fetchBuilder) anyOf(properties []rdf.Term) *evaltree.Node {
	either := fetched.Operation(evaltree.OpEither)
	for _, predicate := range properties {
		either.Children = append(either.Children, b.Extra(predicate))
	}
	return either
}

func (b *fetchBuilder) expression(e *expression) *evaltree.Node {
	if e.op == evaltree.OpStep {
		return b.step(e)
	}
	n := fetched.Operation(e.op)
	for _, child := range e.children {
		n.Children = append(n.Children, b.expression(child))
	}
	if e.op == evaltree.OpOptional && n.Children[0].Op == evaltree.OpPlus {
		return fetched.Operation(evaltree.OpStar, n.Children[0].Children...)
	}
	return n
}

func (b *fetchBuilder) step(e *expression) *evaltree.Node {
	step := b.Leaf(e.step, fetched.Origin{Leaf: e.leaf})
	if e.step.Backward {
		step = fetched.Operation(evaltree.OpInverse, step)
	}
	if b.between == nil {
		return step
	}
	branch := fetched.Operation(evaltree.OpSequence, b.anyOf(b.between), b.Extra(nowhere))
	return fetched.Operation(evaltree.OpSequence, step, fetched.Operation(evaltree.OpOptional, branch))
}

// fetchSink gives the walk's edges to a graph. Problems and warnings pass straight through.
type fetchSink struct {
	result.Sink
	graph *fetched.Graph
	plan  *fetchPlan
	ttl   int
}

func (f fetchSink) Edge(edge result.Edge) { f.graph.Edge(edge) }
func (f fetchSink) Match(rdf.Term)        {}
func (f fetchSink) End(rdf.Term, string)  {}

func (f fetchSink) Problem(problem result.Problem) {
	if problem.Kind == result.ProblemTTL && f.plan.readsProperties {
		problem.Subject = strconv.Itoa(f.ttl) // the walk had one more, for the properties
	}
	f.Sink.Problem(problem)
}
