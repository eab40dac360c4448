package report

import (
	"context"
	"fmt"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// The gaps of a thing that was asked for, and of which there is nothing to say.
const (
	GapUnknown     GapCode = "unknown"
	GapNotRecorded GapCode = "not-recorded"
)

const problemUnknown result.ProblemKind = "unknown"

const nothingRecorded = "nothing is recorded about it"

func (a *asker) addGap(gap Gap) {
	gap.Reason, gap.Server = result.Code(gap.Code), a.queries.Walker.Name()
	problem := result.Problem{Kind: problemUnknown, Code: gap.Reason, Node: gap.Node, Server: gap.Server, Detail: gap.Detail}
	a.problems = append(a.problems, shortfall{Problem: problem, gap: &gap})
}

// missThing notes that one of several things was not found.
func (a *asker) missThing(refusal *ThingError) {
	advice := "Check its spelling, or give its whole bar code."
	if len(refusal.Candidates) > 0 {
		var labels []string
		for _, candidate := range refusal.Candidates {
			labels = append(labels, candidate.Label)
		}
		advice = "Did you mean " + someOf(labels, len(labels), "; or ") + "?"
	}
	text := fmt.Sprintf("%q was not found, so the report says nothing about it. %s", strings.TrimSpace(refusal.Thing), advice)
	a.addGap(Gap{Code: GapUnknown, Thing: refusal.Thing, Candidates: refusal.Candidates, Text: text, Detail: refusal.Message})
}

// tellOfUnrecorded keeps a name that has no link and no event, such as a word from a cell, from getting an all-clear.
func (r *Report) tellOfUnrecorded(ctx context.Context, a *asker, g *gathered, asked []rdf.Term) {
	if len(g.links.problems) > 0 || g.refused.refuser(rdf.InEvent) != "" {
		return // the records may lie in what was not heard or shown, which is told already
	}
	isRecorded := g.recorded(r.things)
	isAsked := map[rdf.Term]bool{}
	for _, node := range asked {
		isAsked[g.names.of(node)] = true
	}
	var bare []*vertex
	for _, start := range r.things[:r.starts] {
		if !isRecorded[start.node] && isAsked[start.node] {
			bare = append(bare, start)
		}
	}
	if len(bare) == 1 && g.Kind == Trace && a.isHeld(ctx, g, bare[0].node) {
		return
	}
	for _, start := range bare {
		start.notes = append(start.notes, nothingRecorded)
		a.addGap(Gap{
			Code: GapNotRecorded, Node: start.node, Nodes: []rdf.Term{start.node}, Detail: fmt.Sprintf("%s has no link and no event: %s", start.node, nothingRecorded),
			Text: fmt.Sprintf("%s is only a name here: %s, so this is no all-clear. Check that it is the thing you mean, and that its records are loaded.", start.label, nothingRecorded),
		})
	}
}

// recorded has the things with a link either way or an event, and their products.
func (g *gathered) recorded(things []*vertex) map[rdf.Term]bool {
	isRecorded := map[rdf.Term]bool{}
	for _, edge := range g.below.Edges {
		isRecorded[g.names.of(edge.S)], isRecorded[g.names.of(edge.O)] = true, true
	}
	events, products := g.about[g.receivers].Property(rdf.InEvent), g.about[g.products].Property(rdf.Product)
	for _, v := range things {
		if v.level > 0 {
			break
		}
		if isRecorded[v.node] || len(v.links)+len(v.parents)+len(v.notes)+len(v.senders)+len(v.receivers)+len(events.OfTerm(v.node)) > 0 {
			isRecorded[v.node] = true
			for _, a := range products.OfTerm(v.node) {
				isRecorded[products.Terms[a.To]] = true
			}
			product, _ := productOf(v.node)
			isRecorded[product] = true
		}
	}
	return isRecorded
}

// isHeld tells a raw material, or a product with lots, from a mere name.
func (a *asker) isHeld(ctx context.Context, g *gathered, start rdf.Term) bool {
	names := append([]rdf.Term{start}, g.names.others[start]...)
	// A grant may show the link and still refuse the step back along it.
	for _, step := range stepsOf(g.down) {
		if holders, _ := a.queries.Walker.SubjectsOf(ctx, step.Predicate, names); len(holders) > 0 && !step.Backward {
			return true
		}
	}
	up, err := parseSteps("along", fmt.Sprintf("^{%s}|^%s", g.Along, rdf.Product), g.reading)
	if err != nil {
		return false
	}
	// A silent server must leave time to write the report.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/8)
	defer cancel()
	asked := a.options.Walk(up)
	asked.Starts, asked.MatchesOnly, asked.TTL = names, true, walk.DefaultTTL
	var found result.Result
	a.walk(ctx, asked, &found)
	return len(found.Matches) > 0
}
