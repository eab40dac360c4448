package match

import (
	"cmp"
	"slices"

	"pets/internal/evaltree"
)

// automaton is an expression's position automaton. A state is the leaf that
// was taken last, or 0 before any.
type automaton struct {
	follow  [][]transition // by leaf
	precede [][]int        // follow, turned round
	accepts []bool
	scopes  [][]*scope // by leaf: those around it, the outermost first
	scoped  bool       // there is a scope somewhere
}

// scope is a repeat whose restrictor has to be checked on its own stretch of a path.
type scope struct {
	restrictor restrictor
	unchecked  *expression // the repeat, less that restrictor
	body       *automaton  // of that, once it has been needed
}

// transition leads to a leaf, and says what becomes of the scopes on the way.
type transition struct {
	leaf int
	// kept is how many scopes stay open. The rest close, and the leaf's open.
	kept int
	// settled is how many scopes are in mid-round. The rest have just matched.
	settled int
}

// fragment is how a part of an expression can begin and end.
type fragment struct {
	first, last []int
	empty       bool
}

type compiler struct {
	*automaton
	query *Query
	known map[link]bool
}

type link struct {
	from int
	transition
}

// compile builds the automaton of a query's expression, or of a part of it.
// covered is a restrictor that the caller applies to whole paths, so that repeats
// need not: each part of a trail is a trail, and of a shortest path, shortest.
func compile(q *Query, e *expression, covered restrictor) *automaton {
	states := len(q.steps)
	c := compiler{query: q, known: map[link]bool{}, automaton: &automaton{
		follow:  make([][]transition, states),
		precede: make([][]int, states),
		accepts: make([]bool, states),
		scopes:  make([][]*scope, states),
	}}
	whole := c.fragment(e, nil, covered)
	c.link([]int{0}, whole.first, 0, 0)
	c.accepts[0] = whole.empty
	for _, leaf := range whole.last {
		c.accepts[leaf] = true
	}
	return c.automaton
}

func (c *compiler) fragment(e *expression, around []*scope, covered restrictor) (f fragment) {
	switch e.op {
	case evaltree.OpStep:
		c.scopes[e.leaf] = around
		return fragment{first: []int{e.leaf}, last: []int{e.leaf}}
	case evaltree.OpPlus:
		return c.repeat(e, around, covered)
	case evaltree.OpSequence:
		f.empty = true
		for _, child := range e.children {
			f = c.join(f, c.fragment(child, around, covered), len(around))
		}
	default:
		f.empty = e.op == evaltree.OpOptional
		for _, child := range e.children {
			branch := c.fragment(child, around, covered)
			f = fragment{slices.Concat(f.first, branch.first), slices.Concat(f.last, branch.last), f.empty || branch.empty}
		}
	}
	return f
}

func (c *compiler) join(left, right fragment, depth int) fragment {
	c.link(left.last, right.first, depth, depth)
	joined := fragment{first: left.first, last: right.last, empty: left.empty && right.empty}
	if left.empty {
		joined.first = slices.Concat(left.first, right.first)
	}
	if right.empty {
		joined.last = slices.Concat(left.last, right.last)
	}
	return joined
}

func (c *compiler) repeat(e *expression, around []*scope, covered restrictor) fragment {
	within := around
	if r := cmp.Or(e.restrictor, c.query.restrictor); r != anyWalk && r != covered {
		unchecked := &expression{op: evaltree.OpPlus, children: e.children, restrictor: anyWalk}
		within = append(slices.Clone(around), &scope{restrictor: r, unchecked: unchecked})
		c.scoped = true
		if covered == shortest {
			// A shortcut within this repeat might break its own restrictor.
			covered = anyWalk
		}
	}
	body := c.fragment(e.children[0], within, covered)
	c.link(body.last, body.first, len(within), len(around))
	return body
}

func (c *compiler) link(from, to []int, kept, settled int) {
	for _, a := range from {
		for _, b := range to {
			l := link{a, transition{leaf: b, kept: kept, settled: settled}}
			if c.known[l] {
				continue
			}
			c.known[l] = true
			c.follow[a] = append(c.follow[a], l.transition)
			if !slices.Contains(c.precede[b], a) {
				c.precede[b] = append(c.precede[b], a)
			}
		}
	}
}

func (a *automaton) leads(from, to int) bool {
	return slices.ContainsFunc(a.follow[from], func(t transition) bool { return t.leaf == to })
}
