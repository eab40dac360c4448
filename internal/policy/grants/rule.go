// Package grants makes the view that each grant of an access file gives of a
// server's data, and keeps it up with the writes to that data.
//
// A view is a set of members, through which the data is read as a source of its own.
// Nothing outside it may bear on an answer, nor on the order of one.
package grants

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
)

// rule is a grant with its names read.
type rule struct {
	*access.Grant
	from  []*evaltree.Path
	steps protocol.Steps

	positions  [][]*evaltree.Position // of each query of from
	predicates []rdf.Term             // of the steps, in order
	ways       map[rdf.Term]ways
	goesBack   bool // any step does
}

// ways are those in which a predicate may be followed.
type ways struct{ forward, backward bool }

func (w ways) has(backward bool) bool { return backward && w.backward || !backward && w.forward }

func positionsOf(path *evaltree.Path) (positions []*evaltree.Position) {
	for leaf := range path.Steps {
		if position := path.After(leaf); position.Leaf == leaf {
			positions = append(positions, position)
		}
	}
	return positions
}

func readRule(grant *access.Grant, reading syntax.Options) (rule, error) {
	read := rule{Grant: grant, ways: map[rdf.Term]ways{}}
	for _, from := range grant.From {
		path, err := evaltree.Parse(from.Text, reading)
		if err != nil {
			return read, access.MistakeAt(from.Line, "from %q: %s", from.Text, messageOf(err))
		}
		read.from, read.positions = append(read.from, path), append(read.positions, positionsOf(path))
	}
	var steps []protocol.Step
	for _, step := range grant.Steps {
		path, err := evaltree.Parse(string(protocol.Nowhere)+"/"+step.Text, reading)
		if err != nil {
			return read, access.MistakeAt(step.Line, "the step %q: %s", step.Text, messageOf(err))
		}
		if !isOneStep(path) {
			return read, access.MistakeAt(step.Line, "a step is one predicate, such as madeFrom or ^madeFrom, not %q", step.Text)
		}
		steps = append(steps, protocol.Step{Predicate: path.Steps[1].Predicates[0], Backward: path.Steps[1].Backward})
	}
	for _, step := range steps {
		before := read.ways[step.Predicate]
		read.ways[step.Predicate] = ways{before.forward || !step.Backward, before.backward || step.Backward}
		read.goesBack = read.goesBack || step.Backward
	}
	read.steps, read.predicates = protocol.NewSteps(steps...), slices.Sorted(maps.Keys(read.ways))
	return read, nil
}

func isOneStep(path *evaltree.Path) bool {
	if len(path.Steps) != 2 || path.Steps[1].Negated {
		return false
	}
	step := path.Root.Children[1]
	if step.Op == evaltree.OpInverse {
		step = step.Children[0]
	}
	return step.Op == evaltree.OpStep
}

// messageOf leaves out a place in the query, which would pass for one in the file.
func messageOf(err error) string {
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		return mistake.Message
	}
	return err.Error()
}

// granted returns the grant of each caller that has one, by its name.
func granted(policy *access.Policy) map[string]*access.Grant {
	grants := map[string]*access.Grant{}
	for _, caller := range policy.Callers {
		if caller.Grant != nil && caller.Grant.Role == nil {
			grants[caller.Name] = caller.Grant
		}
	}
	return grants
}

// Check reports a query or a step of a policy that cannot be read, with its line.
// The prefixes outrank those of the data, which may bring any if it is empty or does not answer.
func Check(ctx context.Context, policy *access.Policy, data source.Source, prefixes rdf.Prefixes) error {
	grants := granted(policy)
	if len(grants) == 0 {
		return nil
	}
	reading := syntax.Options{Prefixes: prefixes.OverData(nil), InventPrefixes: true}
	_ = source.Read(ctx, data, func(now source.Snapshot) error {
		ofData, err := now.Prefixes(ctx)
		filled, _ := source.Has(ctx, now, rdf.Triple{})
		reading = syntax.Options{Prefixes: prefixes.OverData(ofData), InventPrefixes: err != nil || !filled}
		return err
	})
	for _, name := range slices.Sorted(maps.Keys(grants)) {
		if _, err := readRule(grants[name], reading); err != nil {
			return fmt.Errorf("%w (in the grant of %s)", err, name)
		}
	}
	return nil
}
