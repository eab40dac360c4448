package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/query/report/fsma"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// Under a grant, a walk takes the steps that it may and gets an error for each other.
// What such an error costs a report depends on the need that has the step.

// refusals are the steps of needs that each server does not grant.
type refusals map[string][]protocol.Step

// stepsOf lists what a path asks a grant for.
func stepsOf(path *evaltree.Path) (steps []protocol.Step) {
	leaves := slices.Clone(path.Steps)
	for _, test := range path.Tests {
		leaves = append(leaves, test.Step)
	}
	for _, leaf := range leaves {
		if !leaf.Negated && len(leaf.Predicates) > 0 {
			steps = append(steps, protocol.Step{Predicate: leaf.Predicates[0], Backward: leaf.Backward})
		}
	}
	return steps
}

// take returns the problems that are not refusals of a step of the needs.
func (r refusals) take(problems []result.Problem, needs []*need) []result.Problem {
	steps := map[string]protocol.Step{}
	for _, need := range needs {
		for _, step := range stepsOf(need.path) {
			steps[step.String()] = step
		}
	}
	return slices.DeleteFunc(problems, func(problem result.Problem) bool {
		step, isOfNeed := steps[problem.Subject]
		if isOfNeed = isOfNeed && problem.Code == result.NotGranted; isOfNeed && !slices.Contains(r[problem.Server], step) {
			r[problem.Server] = append(r[problem.Server], step)
		}
		return isOfNeed
	})
}

func (r refusals) servers() []string { return slices.Sorted(maps.Keys(r)) }

// of lists the steps of a need that a server refuses.
func (r refusals) of(server string, need *need) []protocol.Step {
	return slices.DeleteFunc(stepsOf(need.path), func(step protocol.Step) bool { return !slices.Contains(r[server], step) })
}

// refuser returns a server that refuses one of some predicates, if there is one.
func (r refusals) refuser(predicates ...rdf.Term) string {
	for _, server := range slices.Sorted(maps.Keys(r)) {
		if slices.ContainsFunc(r[server], func(step protocol.Step) bool { return slices.Contains(predicates, step.Predicate) }) {
			return server
		}
	}
	return ""
}

// tellOfRefusals gives an error for what was asked for, and a warning for all that only adorns it.
func (a *asker) tellOfRefusals(g *gathered) {
	type loss struct{ needs, steps string }
	var losses []loss
	refusers := map[loss][]string{}
	for _, server := range slices.Sorted(maps.Keys(g.refused)) {
		var names []string
		var adorning []protocol.Step
		for _, need := range g.needs() {
			switch steps := g.refused.of(server, need); {
			case len(steps) == 0, g.isMoot(need, server):
			case need.essential:
				a.fallShort(need.name, result.Problem{Kind: result.ProblemDenied, Code: result.NotGranted, Server: server, Detail: "it does not grant " + g.spellSteps(steps)})
			default:
				names, adorning = append(names, need.name), append(adorning, steps...)
			}
		}
		if len(names) > 0 {
			lost := loss{strings.Join(names, ", "), g.spellSteps(adorning)}
			if refusers[lost] = append(refusers[lost], server); len(refusers[lost]) == 1 {
				losses = append(losses, lost)
			}
		}
	}
	for _, lost := range losses {
		a.warn(fmt.Sprintf("%s may be missing: not granted by %s (%s)", lost.needs, someOf(refusers[lost], len(refusers[lost]), ", "), lost.steps))
	}
}

// isOfAGrant tells a step that is refused whatever the data from a refusal at one node.
func isOfAGrant(problem result.Problem) bool { return isDenial(problem) && problem.Node == "" }

// isMoot spares a reader the details that a server keeps back, if it shows no event or there are none. A total gives its own reason.
func (g *gathered) isMoot(need *need, server string) bool {
	if need != g.papers && need != g.amounts {
		return need == g.lists
	}
	return slices.Contains(g.refused[server], protocol.Step{Predicate: rdf.InEvent}) || g.about[g.times] != nil && g.about[g.times].ID(rdf.InEvent) == 0
}

func (p *plan) spellSteps(steps []protocol.Step) string {
	short := p.reading.Prefixes.Over(fsma.Prefixes).Shortener()
	var texts []string
	for _, step := range steps {
		if text := strings.Replace(step.String(), string(step.Predicate), short.Shorten(step.Predicate), 1); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, ", ")
}
