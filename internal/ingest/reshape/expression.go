package reshape

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const anOperand = "SUBJ, PRED, OBJ, a value or an IRI"

var (
	// The scanner alone would take "OBJ-1" and "5-3" for names.
	placeForm   = regexp.MustCompile(`^(?:([\pL\pN_][\pL\pM\pN_-]*)\.)?(SUBJ|PRED|OBJ)(?:$|[^\pL\pN_:.])`)
	integerForm = regexp.MustCompile(`^([+-]?\d+)(?:$|[^\pL\pN_:.])`)
	dateStart   = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)
	urlStart    = regexp.MustCompile(`^\w+://`)

	places = map[string]kind{"SUBJ": subject, "PRED": predicate, "OBJ": object}
)

func (p *parser) condition() *node { return p.truth(p.disjunction()) }

func (p *parser) disjunction() *node {
	n := p.conjunction()
	for p.word() == "OR" {
		n = p.connect(n, p.conjunction)
	}
	return n
}

// conjunction leaves alone an AND that brings in an IF or a READ.
func (p *parser) conjunction() *node {
	n := p.comparison()
	for p.word() == "AND" && !p.seesAndThen("IF", "READ") {
		n = p.connect(n, p.comparison)
	}
	return n
}

func (p *parser) connect(left *node, right func() *node) *node {
	return p.binary(logic, p.truth(left), p.word(), func() *node { return p.truth(right()) })
}

func (p *parser) comparison() *node {
	left := p.sum()
	operator := p.seenAmong("=", "!=", "<=", ">=", "<", ">")
	if operator == "" {
		return left
	}
	n := p.binary(comparison, left, operator, p.sum)
	for _, side := range []*node{n.left, n.right} {
		if n.isEquality() && side.isBareNumber && rdf.IsCode(side.term.Value()) {
			side.term = rdf.Text(side.term.Value()) // as in a table
		}
		if p.value(side); !n.isEquality() {
			p.requireInteger(side, "ordering")
		}
		if side.term.IsIRI() && !p.written[side.term] {
			p.sought = append(p.sought, side)
		}
	}
	p.suspectLiteral(n.left, n.right)
	p.suspectLiteral(n.right, n.left)
	return n
}

func (p *parser) sum() *node     { return p.calculation(p.product, "+", "-") }
func (p *parser) product() *node { return p.calculation(p.operand, "*", "/") }

func (p *parser) calculation(operand func() *node, operators ...string) *node {
	n := operand()
	for p.seenAmong(operators...) != "" {
		n = p.checkArithmetic(p.binary(arithmetic, n, p.seenAmong(operators...), operand))
	}
	return n
}

// checkArithmetic works out what needs no triple, which shows a division by
// zero even where no triple would reach it.
func (p *parser) checkArithmetic(n *node) *node {
	p.requireInteger(n.left, "arithmetic")
	p.requireInteger(n.right, "arithmetic")
	if n.right.context != nil && n.right.context != n.context {
		p.FailAt(n.right.offset, "two contexts, %s and %s, on one side of a comparison", n.context.name, n.right.context.name)
	}
	if divisor := integerOf(n.right.term); n.operator == "/" && divisor != nil && divisor.Sign() == 0 {
		p.FailAt(n.operatorAt, "division by zero")
	}
	if n.context == nil && p.Err() == nil {
		return &node{kind: constant, offset: n.offset, term: new(evaluator).term(n, rdf.Triple{})}
	}
	return n
}

func (p *parser) binary(kind kind, left *node, operator string, right func() *node) *node {
	n := &node{kind: kind, offset: left.offset, left: left, operator: operator, operatorAt: p.Offset()}
	p.Accept(operator)
	n.right = right()
	n.context = cmp.Or(left.context, n.right.context)
	return n
}

func (p *parser) seenAmong(symbols ...string) string {
	if i := slices.IndexFunc(symbols, p.Sees); i >= 0 {
		return symbols[i]
	}
	return ""
}

func (p *parser) operand() *node {
	if p.Sees("(") || p.Sees("-") {
		p.Enter()
		defer p.Leave()
	}
	offset := p.Offset()
	if p.Accept("(") {
		n := p.disjunction()
		p.Expect(")")
		return n
	}
	if found := placeForm.FindStringSubmatch(p.Rest()); found != nil {
		c := p.contextNamed(found[1], found[2])
		p.Accept(strings.TrimPrefix(found[1]+"."+found[2], "."))
		return &node{kind: places[found[2]], offset: offset, context: c}
	}
	if p.Sees("-") && !startsWithDigit(p.Rest()[1:]) {
		zero := &node{kind: constant, offset: offset, term: rdf.Typed("0", rdf.XSDInteger)}
		return p.checkArithmetic(p.binary(arithmetic, zero, "-", p.operand))
	}
	isBare := !p.SeesString()
	term := p.constant()
	return &node{kind: constant, offset: offset, term: term, isBareNumber: isBare && (term.IsInteger() || term.Datatype() == rdf.XSDDecimal)}
}

func (p *parser) contextNamed(name, place string) *context {
	var names []string
	var found []*context
	for _, c := range p.scope {
		if names = append(names, c.name); name == "" || name == c.name {
			found = append(found, c)
		}
	}
	switch {
	case len(found) == 1:
		return found[0]
	case len(found) == 0:
		p.FailAt(p.Offset(), "the context %s is out of scope: this READ has %s", name, strings.Join(names, ", "))
	case name == "":
		p.FailAt(p.Offset(), "a bare %s is ambiguous with several contexts: write %s.%s", place, names[0], place)
	default:
		p.FailAt(p.Offset(), "several files are called %s: name them apart with AS", name)
	}
	return nil
}

func (p *parser) constant() rdf.Term {
	rest := p.Rest()
	integer := integerForm.FindStringSubmatch(rest)
	switch {
	case p.acceptKeyword("True"), p.acceptKeyword("true"):
		return rdf.True
	case p.acceptKeyword("False"), p.acceptKeyword("false"):
		return rdf.False
	case p.acceptKeyword("a"):
		return rdf.Type
	case integer != nil && !dateStart.MatchString(rest):
		p.Accept(integer[1])
		return rdf.Typed(integer[1], rdf.XSDInteger)
	case p.SeesString(), startsWithDigit(strings.TrimPrefix(rest, "-")):
		return p.Term()
	case p.SeesName() && p.Word() == "":
		return p.iri()
	case p.seesOwnWord():
		// A bare word is refused, since it is more often a misspelt keyword than a name.
		p.FailAt(p.Offset(), "expected %s, found %q; keywords are in capitals, and a name needs its prefix, as in :%[2]s", anOperand, p.word())
	default:
		p.Expected(anOperand)
	}
	return ""
}

func (p *parser) iri() rdf.Term {
	offset := p.Offset()
	if scheme := urlStart.FindString(p.Rest()); scheme != "" {
		p.FailAt(offset, "a full IRI goes in angle brackets: <%s…>", scheme)
	}
	if prefix, _, _ := strings.Cut(p.Rest(), ":"); p.disputed[prefix] {
		p.FailAt(offset, "the files of this READ differ on the prefix %q: declare it with PREFIX", prefix+":")
	}
	iri := p.Name().Value()
	if p.base == "" && !turtle.IsAbsolute(iri) {
		p.FailAt(offset, "<%s> is a relative IRI: write it in full, or pass --base", iri)
	}
	return rdf.IRI(turtle.Resolve(p.base, iri))
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

// truth is called just after n is read, so it blames the token that follows.
func (p *parser) truth(n *node) *node {
	if n.kind < comparison && n.term != rdf.True && n.term != rdf.False {
		p.Expected("=, !=, <, <=, > or >=")
	}
	return n
}

func (p *parser) value(n *node) *node {
	if n.kind >= comparison {
		p.FailAt(n.offset, "expected a value, found a condition")
	}
	return n
}

func (p *parser) requireInteger(n *node, use string) {
	var found string
	switch {
	case n.kind == subject:
		found = "a subject"
	case n.kind == predicate:
		found = "a predicate"
	case n.kind >= comparison:
		found = "a condition"
	case n.kind != constant || integerOf(n.term) != nil:
		return
	case n.term.IsIRI():
		found = "an IRI"
	default:
		found = "a " + n.term.Datatype().LocalName()
	}
	p.FailAt(n.offset, "%s needs integers, and this is %s", use, found)
}
