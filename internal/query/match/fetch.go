package match

import (
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// nowhere is an IRI that no data uses. As a step, it ends a branch of a walk.
const nowhere rdf.Term = "<urn:pets:nowhere>"

// fetchPlan is the one walk that brings all that a query needs: the edges of its
// expression and, on side branches, the properties that its condition reads.
// The walk thus reads each at the node's home, a blank node's too.
type fetchPlan struct {
	path            *evaltree.Path
	backward        bool  // it starts at the pattern's far end
	leaves          []int // the pattern's leaf for each of the walk's; 0 on a side branch
	readsProperties bool
}

func planFetch(q *Query) (fetchPlan, error) {
	w := walkWriter{fetchPlan: fetchPlan{backward: q.walksBackward(), leaves: make([]int, 1)}}
	start, e := q.source.name, q.expression
	near, between, far := q.condition.properties()
	w.readsProperties = len(near)+len(between)+len(far) > 0
	if w.backward {
		start, e, near, far = q.target.name, e.reversed(), far, near
	}
	if start == "" {
		start = nowhere
	}
	w.between = between
	w.write(string(start), "/{")
	if w.properties(slices.Concat(near, between)) {
		w.write("|")
	}
	w.expression(e)
	if far != nil {
		w.write("/{")
		w.properties(far)
		w.write("}?")
	}
	w.write("}")

	var err error
	if w.path, err = evaltree.Parse(w.text.String(), syntax.Options{Prefixes: q.Prefixes}); err != nil {
		return fetchPlan{}, err
	}
	return w.fetchPlan, nil
}

// walksBackward prefers forward steps where both ends are named, since a
// backward one is put to every server.
func (q *Query) walksBackward() bool {
	hasForwardStep := slices.ContainsFunc(q.steps[1:], func(s evaltree.Step) bool { return !s.Backward })
	return q.target.name != "" && (q.source.name == "" || !hasForwardStep)
}

// properties lists the predicates that are read at a path's first node, at any
// other by its number, and at its last.
func (c *condition) properties() (first, between, last []rdf.Term) {
	for _, s := range c.subjects() {
		list := &between
		if s.place == placeLast {
			list = &last
		} else if s.index == 0 {
			list = &first
		}
		if s.property != "" && !slices.Contains(*list, s.property) {
			*list = append(*list, s.property)
		}
	}
	return first, between, last
}

type walkWriter struct {
	fetchPlan
	text    strings.Builder
	between []rdf.Term
}

func (w *walkWriter) write(parts ...string) {
	for _, part := range parts {
		w.text.WriteString(part)
	}
}

func (w *walkWriter) properties(predicates []rdf.Term) bool {
	for i, predicate := range predicates {
		if i > 0 {
			w.write("|")
		}
		w.step(evaltree.Step{Predicates: []rdf.Term{predicate}}, 0)
	}
	return len(predicates) > 0
}

func (w *walkWriter) expression(e *expression) {
	switch e.op {
	case opStep:
		w.stepAndProperties(e)
	case opRepeat:
		w.expression(e.children[0])
		w.write("+")
	case opOptional:
		w.optional(e.children[0])
	case opSequence:
		w.group(e.children, "/")
	case opUnion:
		w.group(e.children, "|")
	}
}

func (w *walkWriter) optional(e *expression) {
	suffix := "?"
	if e.op == opRepeat {
		e, suffix = e.children[0], "*"
	}
	w.expression(e)
	w.write(suffix)
}

func (w *walkWriter) group(parts []*expression, separator string) {
	w.write("{")
	for i, part := range parts {
		if i > 0 {
			w.write(separator)
		}
		w.expression(part)
	}
	w.write("}")
}

func (w *walkWriter) stepAndProperties(e *expression) {
	if w.between == nil {
		w.step(e.step, e.leaf)
		return
	}
	w.write("{")
	w.step(e.step, e.leaf)
	w.write("/{{")
	w.properties(w.between)
	w.write("}/")
	w.step(evaltree.Step{Predicates: []rdf.Term{nowhere}}, 0)
	w.write("}?}")
}

func (w *walkWriter) step(step evaltree.Step, leaf int) {
	w.leaves = append(w.leaves, leaf)
	if step.Backward {
		w.write("^")
	}
	names := make([]string, len(step.Predicates))
	for i, predicate := range step.Predicates {
		names[i] = string(predicate)
	}
	if step.Negated {
		w.write("!{", strings.Join(names, "|"), "}")
	} else {
		w.write(names[0])
	}
}
