package type1

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
)

// Writing out + and ? repeats parts of a path, so both the work and its result are bounded.
const (
	maxParts = 8 * evaltree.MaxLeaves
	maxText  = 64 << 10
)

var (
	errTooLong = errors.New("the path grows too long when it is written without + and ?")

	builtinNames = rdf.BuiltinPrefixes().Shortener()
)

// errand is a path that brings back every edge which a task could take or test.
// It has only /, | and *, in the forms that the first implementation reads rightly.
type errand struct {
	steps phrase
	// tests is set if the task's path has a guard, and wary if a missing edge could open one.
	tests, wary bool
}

// errandOf spells what is left of a path for a task.
func errandOf(path *evaltree.Path, task protocol.Task, probe bool) errand {
	s := encoder{path: path}
	switch {
	case probe:
		s.steps = s.testsAfter(task.Leaf)
	case task.Kind == protocol.TaskTake:
		s.steps = s.step(task.Leaf).then(s.after(task.Leaf, path.Root, false, phrase{}))
	default:
		s.steps = s.after(task.Leaf, path.Root, false, phrase{})
	}
	return s.errand
}

// payload spells "Query;NextNode;AlongEdge", with the node as the start.
func (e errand) payload(node rdf.Term) (string, error) {
	start := named(node)
	return fmt.Sprintf("%s/%s;%[1]s;0", start.text, e.steps.text[:len(e.steps.text)-e.steps.spare]), cmp.Or(e.steps.err, start.err)
}

func (e errand) isEmpty() bool { return e.steps.text == "" && e.steps.err == nil }

// encoder works from the right: each method is given the phrase that follows.
type encoder struct {
	errand
	path  *evaltree.Path
	parts int
}

// after spells what follows a leaf that lies within n.
func (s *encoder) after(leaf int, n *evaltree.Node, backward bool, rest phrase) phrase {
	if len(n.Children) == 0 {
		return rest
	}
	children := inOrder(n, backward)
	at := slices.IndexFunc(children, func(child *evaltree.Node) bool { return holds(child, leaf) })
	switch n.Op {
	case evaltree.OpInverse:
		backward = !backward
	case evaltree.OpStar, evaltree.OpPlus:
		rest = s.turn(children[0], backward).repeatedBefore(rest)
	case evaltree.OpFilter:
		if !backward {
			rest = s.filter(n.Filter).or(rest)
		}
	case evaltree.OpSequence:
		rest = s.sequence(children[at+1:], backward, rest)
	}
	return s.after(leaf, children[at], backward, rest)
}

func (s *encoder) node(n *evaltree.Node, backward bool, rest phrase) phrase {
	if s.parts++; s.parts > maxParts {
		return phrase{err: errTooLong}
	}
	switch n.Op {
	case evaltree.OpStep:
		return s.step(n.Leaf).then(rest)
	case evaltree.OpInverse:
		return s.node(n.Children[0], !backward, rest)
	case evaltree.OpOptional:
		return s.node(n.Children[0], backward, rest).or(rest)
	case evaltree.OpStar, evaltree.OpPlus:
		if rest = s.turn(n.Children[0], backward).repeatedBefore(rest); mayTakeNoStep(n) {
			return rest
		}
		return s.node(n.Children[0], backward, rest)
	case evaltree.OpFilter:
		if backward {
			return s.filter(n.Filter).or(s.node(n.Children[0], backward, rest))
		}
		return s.node(n.Children[0], backward, s.filter(n.Filter).or(rest))
	case evaltree.OpSequence:
		return s.sequence(inOrder(n, backward), backward, rest)
	default:
		s.noteGuard(n.Op)
		var branches phrase
		for _, child := range n.Children {
			branches = branches.or(s.node(child, backward, phrase{skippable: true}))
		}
		return branches.then(rest)
	}
}

func (s *encoder) sequence(nodes []*evaltree.Node, backward bool, rest phrase) phrase {
	for _, n := range slices.Backward(nodes) {
		rest = s.node(n, backward, rest)
	}
	return rest
}

// turn spells one turn of a loop. It leaves out the loops inside that add nothing,
// for the peer would walk each way to share a route out among them.
func (s *encoder) turn(n *evaltree.Node, backward bool) (turn phrase) {
	switch {
	case n.Op == evaltree.OpStep, n.Op == evaltree.OpFilter, n.Op == evaltree.OpSequence && !mayTakeNoStep(n):
		return s.node(n, backward, phrase{skippable: true})
	case n.Op == evaltree.OpInverse:
		backward = !backward
	}
	s.noteGuard(n.Op)
	for _, child := range n.Children {
		turn = turn.or(s.turn(child, backward))
	}
	return turn
}

func (s *encoder) noteGuard(op evaltree.Op) {
	s.tests = s.tests || op == evaltree.OpAll || op == evaltree.OpOne
	s.wary = s.wary || op == evaltree.OpOne
}

// filter spells a branch that shows the tested edges, and leads no further.
func (s *encoder) filter(filter evaltree.Filter) phrase {
	s.tests, s.wary = true, s.wary || filter.Absent
	return tested(evaltree.Step{Predicates: []rdf.Term{filter.Predicate}}, filter.Comparison).then(named(protocol.Nowhere))
}

func (s *encoder) testsAfter(leaf int) (steps phrase) {
	s.tests, s.wary = true, true
	for _, number := range s.path.After(leaf).Tests {
		steps = steps.or(tested(s.path.Tests[number].Step, s.path.Tests[number].Comparison))
	}
	return steps
}

func (s *encoder) step(leaf int) phrase { return tested(s.path.Steps[leaf], evaltree.Comparison{}) }

func tested(step evaltree.Step, comparison evaltree.Comparison) phrase {
	switch {
	case step.Backward:
		return phrase{err: errors.New("it knows no backward steps")}
	case step.Negated:
		return phrase{err: errors.New("it takes only named predicates, so neither . nor ! can be sent")}
	case comparison.Operator != "":
		return phrase{err: errors.New("it gives values without their types, so they cannot be compared")}
	default:
		return named(step.Predicates[0])
	}
}

func named(term rdf.Term) phrase {
	prefix, local, ok := builtinNames.Split(term)
	if !ok {
		return phrase{err: fmt.Errorf("it knows only names with the built-in prefixes, and not %s", term)}
	}
	return phrase{text: prefix + ":" + local}
}

func inOrder(n *evaltree.Node, backward bool) []*evaltree.Node {
	children := slices.Clone(n.Children)
	if backward {
		slices.Reverse(children)
	}
	return children
}

func holds(n *evaltree.Node, leaf int) bool {
	if len(n.Children) == 0 {
		return n.Leaf == leaf
	}
	return slices.ContainsFunc(n.Children, func(child *evaltree.Node) bool { return holds(child, leaf) })
}

func mayTakeNoStep(n *evaltree.Node) bool {
	switch n.Op {
	case evaltree.OpStar, evaltree.OpOptional:
		return true
	case evaltree.OpSequence:
		return !slices.ContainsFunc(n.Children, func(child *evaltree.Node) bool { return !mayTakeNoStep(child) })
	default:
		return slices.ContainsFunc(n.Children, mayTakeNoStep)
	}
}
