package evaltree

import (
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// junction is a point of the automaton that the tree compiles to. Only a step
// uses up an edge; all the others are passed while standing on one node.
type junction struct {
	kind junctionKind
	next []*junction

	leaf   int       // of a step
	test   int       // of a filter, or of a step that can open a branch
	absent bool      // of a filter: go on if the test fails
	exit   *junction // of & and ^: where their branches meet again
	tests  []int     // of a guard: the tests that its own verdict turns on
}

type junctionKind uint8

const (
	atFork junctionKind = iota
	atStep
	atMatch
	atFilter
	atAll
	atOne
)

func (j *junction) isGuard() bool { return j.kind >= atFilter }

// explore visits each junction that can be reached without taking a step, once.
// onward says where to go on from one.
func explore(from *junction, onward func(*junction) []*junction) {
	seen := map[*junction]bool{from: true}
	for queue := []*junction{from}; len(queue) > 0; queue = queue[1:] {
		for _, next := range onward(queue[0]) {
			if !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
}

type compiler struct {
	path    *Path
	scanner *syntax.Scanner // to report a refused branch at its place
	after   []*junction     // by leaf number
}

// compile reports whether the path leaves its start, and only along edges out of it.
func compile(path *Path, scanner *syntax.Scanner) (leavesForward bool) {
	c := compiler{path: path, scanner: scanner, after: make([]*junction, len(path.Steps))}
	c.node(path.Root, false, &junction{kind: atMatch})
	path.after = positions(c.after)
	leavesBackward := false
	explore(c.after[0], func(j *junction) []*junction {
		backward := j.kind == atStep && path.Steps[j.leaf].Backward
		leavesBackward = leavesBackward || backward
		leavesForward = leavesForward || j.kind == atFilter || j.kind == atStep
		return j.next
	})
	return leavesForward && !leavesBackward
}

// node returns the junction that runs n and then goes on to next.
func (c *compiler) node(n *Node, backward bool, next *junction) *junction {
	switch n.Op {
	case OpStart, OpStep:
		c.path.Steps[n.Leaf].Backward = backward
		c.after[n.Leaf] = next
		return &junction{kind: atStep, leaf: n.Leaf, test: -1}
	case OpInverse:
		return c.node(n.Children[0], !backward, next)
	case OpOptional:
		return &junction{next: []*junction{c.node(n.Children[0], backward, next), next}}
	case OpStar, OpPlus:
		loop := &junction{}
		body := c.node(n.Children[0], backward, loop)
		loop.next = []*junction{body, next}
		if n.Op == OpPlus {
			return body
		}
		return loop
	case OpFilter:
		if backward {
			return c.filter(n.Filter, c.node(n.Children[0], backward, next))
		}
		return c.node(n.Children[0], backward, c.filter(n.Filter, next))
	case OpSequence:
		children := slices.Clone(n.Children)
		if !backward {
			slices.Reverse(children)
		}
		for _, child := range children {
			next = c.node(child, backward, next)
		}
		return next
	default:
		return c.branches(n, backward, next)
	}
}

func (c *compiler) filter(filter Filter, next *junction) *junction {
	step := Step{Predicates: []rdf.Term{filter.Predicate}}
	test := c.addTest(Test{Step: step, Comparison: filter.Comparison, OfFilter: true})
	return &junction{kind: atFilter, test: test, tests: []int{test}, absent: filter.Absent, next: []*junction{next}}
}

func (c *compiler) branches(n *Node, backward bool, next *junction) *junction {
	fork := &junction{exit: &junction{next: []*junction{next}}}
	for _, child := range n.Children {
		fork.next = append(fork.next, c.node(child, backward, fork.exit))
	}
	if n.Op == OpEither {
		return fork
	}
	fork.kind = atAll
	if n.Op == OpOne {
		fork.kind = atOne
	}
	for i, branch := range fork.next {
		for _, step := range firstSteps(branch, fork.exit) {
			if c.path.Steps[step.leaf].Backward {
				c.scanner.FailAt(n.Children[i].offset, "a branch of %q cannot begin with a backward step: "+
					"edges into a node can be on any server, so no one server can judge it", symbols[n.Op])
			}
			if step.test < 0 {
				step.test = c.addTest(Test{Step: c.path.Steps[step.leaf]})
			}
			fork.tests = append(fork.tests, step.test)
		}
	}
	return fork
}

func (c *compiler) addTest(test Test) int {
	c.path.Tests = append(c.path.Tests, test)
	return len(c.path.Tests) - 1
}

// firstSteps lists the steps that a branch could begin with at some node.
func firstSteps(branch, exit *junction) (steps []*junction) {
	explore(branch, func(j *junction) []*junction {
		if j == exit {
			return nil
		}
		if j.kind == atStep {
			steps = append(steps, j)
		}
		return j.next
	})
	return steps
}
