package match

import (
	"slices"
	"strconv"
	"strings"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

func (p *parser) disjunction() *condition { return p.joined("OR", p.conjunction) }

func (p *parser) conjunction() *condition { return p.joined("AND", p.comparison) }

func (p *parser) joined(word string, part func() *condition) *condition {
	parts := separated(part, func() bool { return p.AcceptWord(word) })
	if len(parts) == 1 {
		return parts[0]
	}
	return &condition{operator: word, parts: parts}
}

func (p *parser) comparison() *condition {
	if p.Accept("(") {
		p.Enter()
		defer p.Leave()
		group := p.disjunction()
		p.Expect(")")
		return group
	}
	p.query.comparisons++
	c := &condition{subject: p.function()}
	operators := []string{"!=", "<=", ">=", "=", "<", ">"}
	if i := slices.IndexFunc(operators, p.Accept); i >= 0 {
		c.operator = operators[i]
	} else {
		p.Expected("=, !=, <, >, <= or >=")
	}
	offset := p.Offset()
	c.value = p.value()
	if c.subject.place == placeLength {
		var err error
		if c.length, err = strconv.Atoi(c.value.term.Value()); err != nil {
			p.FailAt(offset, "a length is compared with a whole number")
		}
	}
	return c
}

func (p *parser) value() value {
	v := value{term: p.Value()}
	if v.term.Datatype() == rdf.XSDString && !isPadded(v.term.Value()) {
		// Text that spells no name or number is still good as text.
		v.spelt, _ = syntax.ParseTerm(v.term.Value(), syntax.Options{Prefixes: p.Prefixes()})
	}
	return v
}

// isPadded tells 00417, which is not the number 417, from codes such as 2026-03-01 that may spell a date or a name.
func isPadded(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && rdf.IsCode(text)
}

func (p *parser) function() subject {
	switch {
	case p.acceptCall("length"):
		p.pathArgument()
		return subject{place: placeLength}
	case p.acceptCall("label"):
		s := p.element("first(p), last(p), node(i) or edge(i)")
		if s.place != placeEdge {
			s.property = rdf.Type
		}
		p.Expect(")")
		return s
	case p.acceptCall("property"):
		offset := p.Offset()
		s := p.element("first(p), last(p) or node(i)")
		if s.place == placeEdge {
			p.FailAt(offset, "an edge has a label but no properties")
		}
		p.Expect(",")
		s.property = p.label()
		p.Expect(")")
		return s
	default:
		return p.element("first(p), last(p), node(i), edge(i), label(…), length(p) or Property(…)")
	}
}

// element takes a function that picks one node or edge of the path.
func (p *parser) element(expected string) subject {
	switch {
	case p.acceptCall("first"):
		p.pathArgument()
		return subject{place: placeNode}
	case p.acceptCall("last"):
		p.pathArgument()
		return subject{place: placeLast}
	case p.acceptCall("node"):
		return subject{place: placeNode, index: p.indexArgument()}
	case p.acceptCall("edge"):
		return subject{place: placeEdge, index: p.indexArgument()}
	case p.Sees("?"):
		return p.endVariable()
	default:
		p.Expected(expected)
		return subject{}
	}
}

func (p *parser) endVariable() subject {
	offset := p.Offset()
	p.Expect("?")
	switch name := p.identifier("the name of a variable"); name {
	case p.query.source.variable:
		return subject{place: placeNode}
	case p.query.target.variable:
		return subject{place: placeLast}
	default:
		p.FailAt(offset, "?%s is not an end of the pattern", name)
		return subject{}
	}
}

// acceptCall takes a function's name, in any case, and its "(".
func (p *parser) acceptCall(name string) bool {
	word := p.Word()
	if !strings.EqualFold(word, name) {
		return false
	}
	p.Accept(word)
	p.Expect("(")
	return true
}

func (p *parser) pathArgument() {
	if !p.AcceptWord(p.query.variable) {
		p.Expected("the path's name, " + p.query.variable)
	}
	p.Expect(")")
}

func (p *parser) indexArgument() int {
	position := p.number("a position, from 1")
	p.Expect(")")
	return position - 1
}
