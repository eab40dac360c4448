package match

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Explain returns the query in the path algebra, the outermost operator first.
func (q *Query) Explain() string {
	p := planner{query: q, names: q.Prefixes.Shortener()}
	s := q.selector
	p.heading("Projection", countText(s.partitions), "PARTITIONS", countText(s.groups), "GROUPS", countText(s.paths), "PATHS")
	var levels []string
	for _, level := range s.order {
		levels = append(levels, level[:1]+strings.ToLower(level[1:]))
	}
	p.heading("OrderBy", levels...)
	p.heading("Group", s.keys()...)
	if q.restrictor != anyWalk {
		p.heading("Restrictor", string(q.restrictor))
	}
	depth := 0
	if selected := p.selected(); selected != "" {
		p.line(depth, "Select: (%s)", selected)
		depth++
	}
	p.tree(q.expression, depth)
	return p.out.String()
}

type planner struct {
	query *Query
	names rdf.Shortener
	out   strings.Builder
}

func countText(count int) string {
	if count == all {
		return "ALL"
	}
	return strconv.Itoa(count)
}

func (s selector) keys() (keys []string) {
	if s.bySource {
		keys = append(keys, "Source")
	}
	if s.byTarget {
		keys = append(keys, "Target")
	}
	if s.byLength {
		keys = append(keys, "Length")
	}
	return keys
}

func (p *planner) heading(operator string, words ...string) {
	if len(words) > 0 {
		fmt.Fprintf(&p.out, "%s (%s)\n", operator, strings.Join(words, " "))
	}
}

func (p *planner) line(depth int, format string, args ...any) {
	fmt.Fprintf(&p.out, strings.Repeat("  ", depth)+"-> "+format+"\n", args...)
}

func (p *planner) tree(e *expression, depth int) {
	switch e.op {
	case evaltree.OpStep:
		p.line(depth, "Select: (%s)", p.step(e.step))
	case evaltree.OpSequence:
		p.line(depth, "Node Join")
	case evaltree.OpPlus:
		p.line(depth, "Recursive Join (restrictor: %s)", cmp.Or(e.restrictor, p.query.restrictor))
	default:
		p.line(depth, "Union")
	}
	for _, child := range e.children {
		p.tree(child, depth+1)
	}
	if e.op == evaltree.OpOptional {
		p.line(depth+1, "Select: (all nodes)")
	}
}

func (p *planner) step(step evaltree.Step) string {
	operator := " = "
	if step.Negated {
		operator = " != "
	}
	var tests []string
	for _, predicate := range step.Predicates {
		tests = append(tests, "label(edge(1))"+operator+p.names.Shorten(predicate))
	}
	text := cmp.Or(strings.Join(tests, " AND "), "all edges")
	if step.Backward {
		text += ", backward"
	}
	return text
}

// selected spells all that is asked of a whole path: its ends and the condition.
func (p *planner) selected() string {
	q := p.query
	first, last := p.subject(subject{place: placeNode}), p.subject(subject{place: placeLast})
	var tests []string
	if q.source.name != "" {
		tests = append(tests, first+" = "+p.names.Shorten(q.source.name))
	}
	if q.target.name != "" {
		tests = append(tests, last+" = "+p.names.Shorten(q.target.name))
	}
	if q.closed() {
		tests = append(tests, first+" = "+last)
	}
	if q.condition != nil {
		tests = append(tests, p.condition(q.condition, len(tests) > 0))
	}
	return strings.Join(tests, " AND ")
}

func (p *planner) condition(c *condition, withinAnd bool) string {
	if c.parts == nil {
		text := p.names.Shorten(c.value.term)
		if c.subject.place == placeLength {
			text = strconv.Itoa(c.length)
		}
		return p.subject(c.subject) + " " + c.operator + " " + text
	}
	parts := make([]string, len(c.parts))
	for i, part := range c.parts {
		parts[i] = p.condition(part, c.operator == "AND")
	}
	text := strings.Join(parts, " "+c.operator+" ")
	if withinAnd && c.operator == "OR" {
		return "(" + text + ")"
	}
	return text
}

func (p *planner) subject(s subject) string {
	var text string
	switch {
	case s.place == placeLength:
		return "length(" + p.query.variable + ")"
	case s.place == placeEdge:
		return fmt.Sprintf("label(edge(%d))", s.index+1)
	case s.place == placeLast:
		text = "last(" + p.query.variable + ")"
	case s.index == 0:
		text = "first(" + p.query.variable + ")"
	default:
		text = fmt.Sprintf("node(%d)", s.index+1)
	}
	switch s.property {
	case "":
		return text
	case rdf.Type:
		return "label(" + text + ")"
	default:
		return "Property(" + text + ", " + p.names.Shorten(s.property) + ")"
	}
}
