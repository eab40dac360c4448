package grants

import (
	"context"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/source"
)

// This file follows the queries of from over all of this server's data, and no other's. Unlike a
// walk, it remembers where it has been, so that a new edge can take it on from there.

// place is a node that a query of from has come to.
type place struct {
	query    int
	position *evaltree.Position
	node     rdf.Term
}

func placeFact(query int, position *evaltree.Position) fact {
	return firstPlace + fact(query)<<32 + fact(position.Leaf)
}

func (g *growth) arrive(query, leaf int, node rdf.Term) {
	path := g.rule.from[query]
	position := path.After(leaf)
	if isEnd := !position.Guarded() && len(position.Plain.Next) == 0; isEnd && node != path.Start {
		g.match(query, node)
	} else if g.facts.set(placeFact(query, position), node, true) {
		g.places = append(g.places, place{query, position, node})
	}
}

func (g *growth) match(query int, node rdf.Term) {
	g.matches[query], g.matched[query] = true, true
	g.begin(node)
}

// takes reports whether a step may go along a predicate.
func takes(step evaltree.Step, predicate rdf.Term) bool {
	if step.Negated {
		return !slices.Contains(step.Excluded(), predicate)
	}
	return slices.Contains(step.Predicates, predicate)
}

func predicatesOf(step evaltree.Step) []rdf.Term {
	if step.Negated {
		return nil
	}
	return step.Predicates
}

func passes(test evaltree.Test, edge rdf.Triple) bool {
	return takes(test.Step, edge.P) && test.Comparison.Accepts(edge.O)
}

// ends returns where a step along an edge begins, and where it leads.
func ends(step evaltree.Step, edge rdf.Triple) (from, to rdf.Term) {
	if step.Backward {
		return edge.O, edge.S
	}
	return edge.S, edge.O
}

func (g *growth) goOn(ctx context.Context, places []place) error {
	reader := g.data.NewReader()
	for len(places) > 0 {
		first, nodes := places[0], []rdf.Term(nil)
		places = slices.DeleteFunc(places, func(p place) (alike bool) {
			if alike = p.query == first.query && p.position == first.position; alike {
				nodes = append(nodes, p.node)
			}
			return alike
		})
		if err := g.goOnFrom(ctx, reader, first.query, first.position, nodes); err != nil {
			return err
		}
	}
	return nil
}

func (g *growth) goOnFrom(ctx context.Context, reader source.Reader, query int, position *evaltree.Position, nodes []rdf.Term) error {
	path := g.rule.from[query]
	passed := map[[2]int]evaltree.Truth{} // by node and test
	for _, test := range position.Tests {
		err := read(ctx, reader, nodes, false, predicatesOf(path.Tests[test].Step), func(at int, edge rdf.Triple) {
			if passes(path.Tests[test], edge) {
				passed[[2]int{at, test}] = evaltree.Yes
			}
		})
		if err != nil {
			return err
		}
	}
	leaving := make([][]rdf.Term, len(path.Steps))
	for at, node := range nodes {
		outlook := position.Plain
		if position.Guarded() {
			outlook = position.Judge(func(test int) evaltree.Truth { return passed[[2]int{at, test}] })
		}
		for _, leaf := range outlook.Next {
			leaving[leaf] = append(leaving[leaf], node)
		}
		if outlook.Match && node == path.Start { // a name alone matches itself, even if it is misspelt
			var err error
			if outlook.Match, err = g.dataHas(ctx, node); err != nil {
				return err
			}
		}
		if outlook.Match {
			g.match(query, node)
		}
	}
	for leaf, step := range path.Steps {
		err := read(ctx, reader, leaving[leaf], step.Backward, predicatesOf(step), func(_ int, edge rdf.Triple) {
			if _, to := ends(step, edge); takes(step, edge.P) {
				g.arrive(query, leaf, to)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *growth) dataHas(ctx context.Context, node rdf.Term) (bool, error) {
	return source.Has(ctx, g.data, rdf.Triple{S: node}, rdf.Triple{O: node})
}

// startsHold reports whether all that the queries have come to is sure to stand after some changes.
func (g *growth) startsHold(ctx context.Context, changes []source.Change) (bool, error) {
	for query, path := range g.rule.from {
		startTouched := false
		for _, change := range changes {
			startTouched = startTouched || change.S == path.Start || change.O == path.Start
			for _, position := range g.rule.positions[query] {
				if g.mayUndo(query, position, change) {
					return false, nil
				}
			}
		}
		if first := path.After(0); startTouched && (first.Guarded() || first.Plain.Match) {
			if has, err := g.dataHas(ctx, path.Start); !has || err != nil {
				return false, err
			} else if first.Guarded() || !g.matches[query] || !g.holds(path.Start) || g.rule.VerdictsOnly || path.Start.IsLiteral() {
				g.places = append(g.places, place{query, first, path.Start})
			}
		}
	}
	return true, nil
}

func (g *growth) mayUndo(query int, position *evaltree.Position, change source.Change) bool {
	path, here := g.rule.from[query], placeFact(query, position)
	return slices.ContainsFunc(position.Tests, func(test int) bool { return passes(path.Tests[test], change.Triple) && g.facts.had(here, change.S) }) ||
		change.Removed && slices.ContainsFunc(position.Possible, func(leaf int) bool {
			from, _ := ends(path.Steps[leaf], change.Triple)
			return takes(path.Steps[leaf], change.P) && g.facts.had(here, from)
		})
}

// extendStarts takes a new edge from wherever a query had come to.
func (g *growth) extendStarts(edge rdf.Triple) {
	for query, path := range g.rule.from {
		for _, position := range g.rule.positions[query] {
			for _, leaf := range position.Possible {
				from, to := ends(path.Steps[leaf], edge)
				switch {
				case !takes(path.Steps[leaf], edge.P) || !g.facts.had(placeFact(query, position), from):
				case slices.Contains(position.Plain.Next, leaf):
					g.arrive(query, leaf, to)
				default: // a guard has the say
					g.places = append(g.places, place{query, position, from})
				}
			}
		}
	}
}
