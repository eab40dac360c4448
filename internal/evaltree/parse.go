package evaltree

import (
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// MaxLeaves bounds the steps and filters of a path, and with them the work for each node.
const MaxLeaves = 1000

// Parse reads "START/PATH". Its error is a *syntax.Error.
func Parse(text string, options syntax.Options) (*Path, error) {
	p := parser{Scanner: syntax.NewScanner(text, options), path: &Path{Steps: make([]Step, 1)}}
	p.query()
	if p.Err() == nil {
		if leavesForward := compile(p.path, p.Scanner); leavesForward {
			p.path.Start = p.startAsSubject
		}
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p.path, nil
}

type parser struct {
	*syntax.Scanner
	path *Path
	size int // steps and filters

	startAsSubject rdf.Term
}

// looseOperators are those between branches, the loosest first.
var looseOperators = []Op{OpEither, OpOne, OpAll}

var symbols = map[Op]string{
	OpInverse: "^", OpStar: "*", OpPlus: "+", OpOptional: "?",
	OpSequence: "/", OpAll: "&", OpOne: "^", OpEither: "|",
}

func (p *parser) query() {
	p.Declarations()
	p.path.Prefixes = p.Prefixes()
	if p.AtEnd() || p.Sees("/") || p.Sees("{") || p.Sees("(") {
		p.Expected("the name of a node to start from")
	}
	p.path.Start, p.startAsSubject = p.Node()
	p.path.Root = p.suffixed(&Node{Op: OpStart}, nil)
	expected := `"/" after the start`
	if p.Accept("/") && !p.AtEnd() {
		p.path.Root = joined(OpSequence, p.path.Root, p.branches(0))
		expected = "an operator or the end"
	}
	if !p.AtEnd() {
		p.Expected(expected)
	}
}

func (p *parser) branches(level int) *Node {
	if level == len(looseOperators) {
		return p.sequence()
	}
	op := looseOperators[level]
	var children []*Node
	for more := true; more; more = p.Accept(symbols[op]) {
		offset := p.Offset()
		child := p.branches(level + 1)
		child.offset = offset
		children = append(children, child)
	}
	return joined(op, children...)
}

func (p *parser) sequence() *Node {
	var children []*Node
	for {
		child := p.suffixed(p.operand(), []Op{OpStar, OpPlus, OpOptional})
		children = append(children, child)
		slashLeftOut := child.Op == OpStar && p.seesOperand()
		if !slashLeftOut && (!p.Accept("/") || p.AtEnd()) {
			return joined(OpSequence, children...)
		}
	}
}

// seesOperand leaves out "^", which after an operand is the branch operator.
func (p *parser) seesOperand() bool {
	return p.SeesName() || slices.ContainsFunc([]string{"{", "(", ".", "!"}, p.Sees)
}

// suffixed wraps an operand in the filters and repeats that follow it.
func (p *parser) suffixed(operand *Node, repeats []Op) *Node {
	wrapped := &Node{Children: []*Node{operand}}
	if i := slices.IndexFunc(repeats, func(op Op) bool { return p.Accept(symbols[op]) }); i >= 0 {
		wrapped.Op = repeats[i]
	} else if p.Accept("[") {
		wrapped.Op, wrapped.Filter = OpFilter, p.filter()
	} else {
		return operand
	}
	if operand.Op >= OpStar && operand.Op <= OpFilter { // one suffix is no nesting
		p.Enter()
		defer p.Leave()
	}
	return p.suffixed(wrapped, repeats)
}

func (p *parser) filter() Filter {
	p.grow()
	filter := Filter{Absent: p.Accept("!"), Predicate: p.Predicate()}
	if !filter.Absent {
		if i := slices.IndexFunc(operators, p.Accept); i >= 0 {
			filter.Comparison = Comparison{Operator: operators[i], Value: p.Value()}
		}
	}
	p.Expect("]")
	return filter
}

func (p *parser) operand() *Node {
	if p.Sees("{") || p.Sees("(") || p.Sees("^") {
		p.Enter()
		defer p.Leave()
	}
	if closer, opened := p.openGroup(); opened {
		group := p.branches(0)
		p.Expect(closer)
		return group
	}
	switch {
	case p.Accept("^"):
		return inverse(p.operand())
	case p.Accept("."):
		return p.leaf(Step{Negated: true})
	case p.Accept("!"):
		return p.negatedSet()
	case !p.SeesName():
		p.Expected(`a step (a name, "{", "(", "^", "!" or ".")`)
	}
	return p.leaf(Step{Predicates: []rdf.Term{p.Predicate()}})
}

func (p *parser) openGroup() (closer string, opened bool) {
	if p.Accept("{") {
		return "}", true
	}
	return ")", p.Accept("(")
}

// negatedSet reads what follows "!". As in SPARQL, the set goes in each
// direction that it names a predicate for.
func (p *parser) negatedSet() *Node {
	forward, backward := Step{Negated: true}, Step{Negated: true}
	closer, grouped := p.openGroup()
	for more := !grouped || !p.Sees(closer); more; more = grouped && p.Accept("|") {
		step := &forward
		if p.Accept("^") {
			step = &backward
		}
		step.Predicates = append(step.Predicates, p.Predicate())
	}
	if grouped {
		p.Expect(closer)
	}
	switch {
	case backward.Predicates == nil:
		return p.leaf(forward)
	case forward.Predicates == nil:
		return inverse(p.leaf(backward))
	default:
		return joined(OpEither, p.leaf(forward), inverse(p.leaf(backward)))
	}
}

func (p *parser) leaf(step Step) *Node {
	p.grow()
	p.path.Steps = append(p.path.Steps, step)
	return &Node{Op: OpStep, Leaf: len(p.path.Steps) - 1}
}

func (p *parser) grow() {
	if p.size++; p.size > MaxLeaves {
		p.FailAt(p.Offset(), "more than %d steps and filters", MaxLeaves)
	}
}

func inverse(child *Node) *Node {
	return &Node{Op: OpInverse, Children: []*Node{child}}
}

// joined flattens sequences in sequences. It keeps other groups, because
// {x ^ y} ^ z does not mean x ^ y ^ z.
func joined(op Op, children ...*Node) *Node {
	if len(children) == 1 {
		return children[0]
	}
	parent := &Node{Op: op}
	for _, child := range children {
		if op == OpSequence && child.Op == OpSequence {
			parent.Children = append(parent.Children, child.Children...)
		} else {
			parent.Children = append(parent.Children, child)
		}
	}
	return parent
}
