package nettest

import (
	"maps"
	"slices"
	"strconv"

	"pets/internal/rdf"
)

// Expected is the right result of a query, each list sorted.
type Expected struct {
	Edges, Pruned       []rdf.Triple
	Matches, Ends, Cuts []rdf.Term
}

// naiveWalk evaluates straight from the definitions, on one graph, with no
// thought of speed. A nil one lets every guard pass.
type naiveWalk struct{ graph []rdf.Triple }

// arrival is a node and the step that led to it, which is nil for the start.
type arrival struct {
	node rdf.Term
	step *Expression
}

type move struct {
	from, to arrival
	edge     rdf.Triple
}

// Evaluate walks an expression over a merged graph, a level at a time.
func Evaluate(graph []rdf.Triple, start rdf.Term, expression *Expression, ttl int) Expected {
	w, root := &naiveWalk{graph}, expression.oriented(false)
	matching, taken, cut := map[arrival]bool{}, map[arrival]bool{}, map[rdf.Term]bool{}
	seen := map[arrival]bool{{node: start}: true}
	var moves []move
	for depth, level := 0, []arrival{{node: start}}; len(level) > 0; depth++ {
		var next []arrival
		for _, from := range level {
			var steps []*Expression
			steps, matching[from] = w.after(root, from)
			for _, step := range steps {
				for _, m := range w.moves(from, step) {
					if depth == ttl && !taken[arrival{from.node, step}] {
						cut[from.node] = true
						continue
					}
					taken[arrival{from.node, step}] = true
					if moves = append(moves, m); !seen[m.to] {
						seen[m.to] = true
						next = append(next, m.to)
					}
				}
			}
		}
		level = next
	}
	return summarise(matching, cut, moves)
}

func summarise(matching map[arrival]bool, cut map[rdf.Term]bool, moves []move) Expected {
	matches, ends := map[rdf.Term]bool{}, map[rdf.Term]bool{}
	for at, isMatch := range matching {
		if isMatch {
			matches[at.node] = true
		}
		if !cut[at.node] {
			ends[at.node] = true
		}
	}
	leadsToMatch := maps.Clone(matching)
	edges, pruned := map[rdf.Triple]bool{}, map[rdf.Triple]bool{}
	for grew := true; grew; {
		grew = false
		for _, m := range moves {
			edges[m.edge] = true
			delete(ends, m.from.node)
			if leadsToMatch[m.to] {
				grew = grew || !leadsToMatch[m.from]
				pruned[m.edge], leadsToMatch[m.from] = true, true
			}
		}
	}
	return Expected{
		Edges:   slices.SortedFunc(maps.Keys(edges), rdf.Triple.Compare),
		Pruned:  slices.SortedFunc(maps.Keys(pruned), rdf.Triple.Compare),
		Matches: slices.Sorted(maps.Keys(matches)),
		Ends:    slices.Sorted(maps.Keys(ends)),
		Cuts:    slices.Sorted(maps.Keys(cut)),
	}
}

func (w *naiveWalk) moves(from arrival, step *Expression) (moves []move) {
	for _, edge := range w.graph {
		near, far := edge.S, edge.O
		if step.backward {
			near, far = far, near
		}
		if near == from.node && (edge.P == Name(step.predicate)) == (step.operator == "step") {
			moves = append(moves, move{from, arrival{far, step}, edge})
		}
	}
	return moves
}

// after returns the steps that may follow an arrival, and whether it is a match.
func (w *naiveWalk) after(root *Expression, at arrival) (steps []*Expression, match bool) {
	if at.step == nil {
		return w.first(root, at.node)
	}
	for done := at.step; done.parent != nil; done = done.parent {
		switch parent := done.parent; parent.operator {
		case "*", "+":
			again, _ := w.first(done, at.node)
			steps = append(steps, again...)
		case "/":
			rest, mayEnd := w.firstOfSequence(parent.parts[slices.Index(parent.parts, done)+1:], at.node)
			if steps = append(steps, rest...); !mayEnd {
				return steps, false
			}
		}
	}
	return steps, true
}

// first returns the steps that e can begin with at a node, and whether it can be empty there.
func (w *naiveWalk) first(e *Expression, node rdf.Term) (steps []*Expression, empty bool) {
	switch e.operator {
	case "step", "!":
		return []*Expression{e}, false
	case "[":
		return nil, w == nil || w.passes(e, node)
	case "/":
		return w.firstOfSequence(e.parts, node)
	}
	for _, branch := range w.chosen(e, node) {
		more, mayBeEmpty := w.first(branch, node)
		steps, empty = append(steps, more...), empty || mayBeEmpty
	}
	return steps, empty || e.operator == "*" || e.operator == "?"
}

func (w *naiveWalk) firstOfSequence(parts []*Expression, node rdf.Term) (steps []*Expression, empty bool) {
	for _, part := range parts {
		more, mayBeEmpty := w.first(part, node)
		if steps = append(steps, more...); !mayBeEmpty {
			return steps, false
		}
	}
	return steps, true
}

func (w *naiveWalk) chosen(e *Expression, node rdf.Term) []*Expression {
	if w == nil || e.operator != "&" && e.operator != "^" {
		return e.parts
	}
	open := slices.DeleteFunc(slices.Clone(e.parts), func(branch *Expression) bool {
		steps, _ := w.first(branch, node)
		return !slices.ContainsFunc(steps, func(step *Expression) bool { return w.moves(arrival{node: node}, step) != nil })
	})
	if e.operator == "&" && len(open) == len(e.parts) || e.operator == "^" && len(open) == 1 {
		return open
	}
	return nil
}

func (w *naiveWalk) passes(filter *Expression, node rdf.Term) bool {
	found := slices.ContainsFunc(w.graph, func(edge rdf.Triple) bool {
		value, err := strconv.Atoi(edge.O.Value())
		isNumber, bound := err == nil, filter.value
		return edge.S == node && edge.P == Name(filter.predicate) && map[string]bool{
			"": true, "!": true,
			"=": isNumber && value == bound, "!=": !isNumber || value != bound,
			"<": isNumber && value < bound, "<=": isNumber && value <= bound,
			">": isNumber && value > bound, ">=": isNumber && value >= bound,
		}[filter.comparison]
	})
	return found != (filter.comparison == "!")
}
