package expand

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// plan is a path in the IDs of one reader, with what to fetch at each point.
type plan struct {
	pointers []rdf.ID        // the one predicate that makes a node false
	steps    []stepPlan      // by leaf
	tests    []predicateSet  // by test
	after    []*positionPlan // by leaf
}

type stepPlan struct {
	predicateSet
	backward bool
	fetch    []rdf.ID
	// timed is set if the walk is in time, and a node's times can bear on the step. packs is that of an intime.Move.
	timed, packs bool
	listings     []rdf.ID // fetched for the keeper
}

type positionPlan struct {
	*evaltree.Position
	forward, backward []int // the plain leaves
	// needsHome is set if something here turns on the edges out of the node.
	needsHome bool
	fetch     []rdf.ID
	// guarded lists the forward leaves that turn on a guard. fetchGuarded is fetch with theirs.
	guarded      []int
	fetchGuarded []rdf.ID
	// curtailed is set if a grant forbids a step from here, so that no node here is an end.
	curtailed bool
}

type predicateSet struct {
	ids     []rdf.ID
	negated bool
}

func (s *predicateSet) holds(predicate rdf.ID) bool {
	return slices.Contains(s.ids, predicate) != s.negated
}

func (s *predicateSet) isForbidden() bool { return len(s.ids) == 0 && !s.negated }

func newPlan(path *evaltree.Path, job protocol.Job, terms *refs.Terms) plan {
	p := plan{pointers: terms.IDsOf(rdf.PointsToServer)}
	setOf := func(step evaltree.Step) predicateSet {
		if job.IsGranted() {
			return predicateSet{ids: terms.IDsOf(job.Steps.Allowed(step)...)}
		}
		if step.Negated {
			return predicateSet{ids: terms.IDsOf(step.Excluded()...), negated: true}
		}
		return predicateSet{ids: terms.IDsOf(step.Predicates...)}
	}
	for _, step := range path.Steps {
		planned := stepPlan{predicateSet: setOf(step), backward: step.Backward}
		if !step.Backward {
			planned.fetch = p.withPointers(planned.predicateSet)
		} else if !planned.negated {
			planned.fetch = planned.ids
		}
		p.steps = append(p.steps, planned)
	}
	for _, test := range path.Tests {
		p.tests = append(p.tests, setOf(test.Step))
	}
	for leaf := range path.Steps {
		if position := path.After(leaf); position.Leaf < leaf {
			p.after = append(p.after, p.after[position.Leaf])
		} else {
			p.after = append(p.after, p.planPosition(position))
		}
	}
	return p
}

func (p *plan) planPosition(position *evaltree.Position) *positionPlan {
	planned := &positionPlan{Position: position}
	var wanted []predicateSet
	for _, leaf := range position.Plain.Next {
		switch {
		case p.steps[leaf].isForbidden():
			planned.curtailed = true
		case p.steps[leaf].backward:
			planned.backward = append(planned.backward, leaf)
		default:
			planned.forward = append(planned.forward, leaf)
			wanted = append(wanted, p.steps[leaf].predicateSet)
		}
	}
	for _, test := range position.Tests {
		wanted = append(wanted, p.tests[test])
	}
	planned.needsHome = len(wanted) > 0
	planned.fetch = p.withPointers(wanted...)
	for _, leaf := range position.Possible {
		if !p.steps[leaf].backward && !slices.Contains(position.Plain.Next, leaf) {
			planned.guarded = append(planned.guarded, leaf)
			wanted = append(wanted, p.steps[leaf].predicateSet)
		}
	}
	planned.fetchGuarded = p.withPointers(wanted...)
	return planned
}

// withPointers lists the predicates of a forward frontier, which also learns
// which of its nodes are false. It returns none, meaning all, for a negated set.
func (p *plan) withPointers(sets ...predicateSet) []rdf.ID {
	ids := slices.Clone(p.pointers)
	for _, set := range sets {
		if set.negated {
			return nil
		}
		ids = append(ids, set.ids...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
