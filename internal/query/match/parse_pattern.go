package match

import (
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// maxLeaves bounds the steps of a pattern, whose automaton grows with their square.
const maxLeaves = 200

func (p *parser) pattern() {
	q := p.query
	offset := p.Offset()
	q.variable = p.identifier(`a restrictor or the path's name, as in "p = (?x)-[…]->(?y)"`)
	if isNumber(q.variable) && !p.Sees("=") {
		p.FailAt(offset, "this selector takes no count; SHORTEST %s keeps that many paths", q.variable)
	}
	p.Expect("=")
	source, sourceAsSubject := p.end()
	offset = p.Offset()
	q.expression = p.edge().mapSteps(func(step *expression) *expression {
		q.steps = append(q.steps, step.step)
		return &expression{op: evaltree.OpStep, step: step.step, leaf: len(q.steps) - 1}
	})
	if len(q.steps)-1 > maxLeaves {
		p.FailAt(offset, "more than %d steps", maxLeaves)
	}
	target, targetAsSubject := p.end()
	isBackward := func(step evaltree.Step) bool { return step.Backward }
	isForward := func(step evaltree.Step) bool { return !step.Backward }
	if steps := q.steps[1:]; !slices.ContainsFunc(steps, isBackward) {
		source.name = sourceAsSubject
	} else if !slices.ContainsFunc(steps, isForward) {
		target.name = targetAsSubject
	}
	q.source, q.target = source, target
}

func (p *parser) end() (e end, asSubject rdf.Term) {
	p.Expect("(")
	if p.Accept("?") {
		e.variable = p.identifier("the name of a variable")
	} else if !p.Sees(")") {
		e.name, asSubject = p.Node()
	}
	p.Expect(")")
	return e, asSubject
}

func (p *parser) edge() *expression {
	switch {
	case p.Accept("<-"):
		e := p.bracketed("-")
		if p.Sees(">") {
			p.FailAt(p.Offset(), "an edge has one arrowhead; ~[…]~ goes in either direction")
		}
		return e.reversed()
	case p.Accept("~"):
		return p.bracketed("~").undirected()
	case !p.Accept("-"):
		p.Expected("an edge: -[…]->, <-[…]- or ~[…]~")
	}
	return p.bracketed("->")
}

func (p *parser) bracketed(tail string) *expression {
	p.Expect("[")
	e := anyEdge()
	if !p.Sees("]") {
		e = p.union()
	}
	if !p.Accept("]") {
		p.Expected(`an operator or "]"`)
	}
	p.Expect(tail)
	return e
}

func anyEdge() *expression {
	return &expression{op: evaltree.OpStep, step: evaltree.Step{Negated: true}}
}

func (p *parser) union() *expression {
	return combine(evaltree.OpEither, separated(p.sequence, func() bool { return p.Accept("|") })...)
}

func (p *parser) sequence() *expression {
	part := func() *expression { return p.suffixes(p.operand(), false) }
	return combine(evaltree.OpSequence, separated(part, func() bool { return p.Accept("/") })...)
}

// separated reads one item, and one more after each separator.
func separated[T any](item func() T, separator func() bool) []T {
	items := []T{item()}
	for separator() {
		items = append(items, item())
	}
	return items
}

// suffixes counts each but the first as a level of nesting.
func (p *parser) suffixes(e *expression, nests bool) *expression {
	switch {
	case p.Accept("^"):
		e = e.reversed()
	case p.Accept("?"):
		e = combine(evaltree.OpOptional, e)
	case p.Accept("+"):
		e = p.repeat(e)
	case p.Accept("*"):
		e = combine(evaltree.OpOptional, p.repeat(e))
	default:
		return e
	}
	if nests {
		p.Enter()
		defer p.Leave()
	}
	return p.suffixes(e, true)
}

func (p *parser) repeat(body *expression) *expression {
	e := combine(evaltree.OpPlus, body)
	if p.Accept("{") {
		if e.restrictor = p.restrictor(); e.restrictor == inherited {
			p.Expected("WALK, TRAIL, ACYCLIC, SIMPLE or SHORTEST")
		}
		p.Expect("}")
	}
	return e
}

func (p *parser) operand() *expression {
	switch {
	case p.Sees("("):
		p.Enter()
		defer p.Leave()
		p.Accept("(")
		group := p.union()
		p.Expect(")")
		return group
	case p.Accept("."):
		return anyEdge()
	case p.Accept("!"):
		return &expression{op: evaltree.OpStep, step: evaltree.Step{Negated: true, Predicates: p.labels()}}
	case p.Sees("^"):
		p.FailAt(p.Offset(), `in MATCH, "^" follows what it turns round: label^`)
	}
	return &expression{op: evaltree.OpStep, step: evaltree.Step{Predicates: []rdf.Term{p.label()}}}
}

func (p *parser) labels() []rdf.Term {
	if !p.Accept("(") {
		return []rdf.Term{p.label()}
	}
	labels := separated(p.label, func() bool { return p.Accept("|") })
	p.Expect(")")
	return labels
}

// label takes a predicate. The colon that GQL puts before a label may stand
// before a prefixed name or an IRI too.
func (p *parser) label() rdf.Term {
	if rest, marked := strings.CutPrefix(p.Rest(), ":"); marked {
		prefix, _, hasColon := strings.Cut(rest, ":")
		if strings.HasPrefix(rest, "<") || hasColon && rdf.IsPrefix(prefix) {
			p.Accept(":")
		}
	}
	if !p.SeesName() {
		p.Expected(`a label, "(", "!" or "."`)
	}
	return p.Predicate()
}
