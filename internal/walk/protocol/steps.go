package protocol

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Step is a predicate, and the direction to follow it in.
type Step struct {
	Predicate rdf.Term
	Backward  bool
}

func (s Step) String() string {
	if s.Backward {
		return "^" + string(s.Predicate)
	}
	return string(s.Predicate)
}

// Steps is a set of steps, sorted and parted by spaces, so that equal sets are equal texts.
type Steps string

// NewSteps returns the set of some steps.
func NewSteps(steps ...Step) Steps {
	texts := make([]string, len(steps))
	for i, step := range steps {
		texts[i] = step.String()
	}
	slices.Sort(texts)
	return Steps(strings.Join(slices.Compact(texts), " "))
}

// List returns the steps of the set.
func (s Steps) List() (steps []Step) {
	for text := range strings.SplitSeq(string(s), " ") {
		if predicate, backward := strings.CutPrefix(text, "^"); predicate != "" {
			steps = append(steps, Step{rdf.Term(predicate), backward})
		}
	}
	return steps
}

// Check reports why a set from outside is not one.
func (s Steps) Check() error {
	for _, step := range s.List() {
		if term, err := rdf.ParseTerm(string(step.Predicate)); err != nil || !term.IsIRI() {
			return fmt.Errorf("%.80q is not a step", step.Predicate)
		}
	}
	return nil
}

// Within returns the steps that another set has too.
func (s Steps) Within(other Steps) Steps {
	allowed := other.List()
	return NewSteps(slices.DeleteFunc(s.List(), func(step Step) bool { return !slices.Contains(allowed, step) })...)
}

// Allowed returns the predicates that a leaf of a path may follow.
func (s Steps) Allowed(leaf evaltree.Step) (predicates []rdf.Term) {
	named := leaf.Predicates
	if leaf.Negated {
		named = leaf.Excluded()
	}
	for _, step := range s.List() {
		if step.Backward == leaf.Backward && slices.Contains(named, step.Predicate) != leaf.Negated {
			predicates = append(predicates, step.Predicate)
		}
	}
	return predicates
}

// UsedBy leaves out the steps that a path has no use for, which are no one else's business.
func (s Steps) UsedBy(path *evaltree.Path, besides ...Step) Steps {
	used := NewSteps(besides...).Within(s).List()
	for _, leaf := range leavesAndTests(path) {
		for _, predicate := range s.Allowed(leaf) {
			used = append(used, Step{predicate, leaf.Backward})
		}
	}
	return NewSteps(used...)
}

func leavesAndTests(path *evaltree.Path) []evaltree.Step {
	steps := slices.Clone(path.Steps[1:])
	for _, test := range path.Tests {
		steps = append(steps, test.Step)
	}
	return steps
}
