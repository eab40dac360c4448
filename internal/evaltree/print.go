package evaltree

import (
	"fmt"
	"strings"

	"pets/internal/rdf"
)

// String returns the query with full IRIs. It parses, with no prefixes, to a
// path with the same meaning and the same leaf numbers.
func (p *Path) String() string {
	return printer{path: p}.text(p.Root)
}

// From returns String for the same steps from another start.
func (p *Path) From(start rdf.Term) string {
	moved := *p
	moved.Start = start
	return moved.String()
}

// Explain draws the tree, one node a line, with the number of each leaf.
func (p *Path) Explain() string {
	var out strings.Builder
	printer{path: p, names: p.Prefixes.Shortener()}.draw(&out, p.Root, "", "")
	return out.String()
}

type printer struct {
	path  *Path
	names rdf.Shortener
}

func (p printer) text(n *Node) string {
	switch n.Op {
	case OpStart, OpStep:
		return p.leaf(n)
	case OpInverse:
		return "^" + p.operand(n.Children[0], OpInverse)
	case OpStar, OpPlus, OpOptional:
		return p.operand(n.Children[0], OpFilter) + symbols[n.Op]
	case OpFilter:
		return p.operand(n.Children[0], OpFilter) + p.filter(n.Filter)
	default:
		parts := make([]string, len(n.Children))
		for i, child := range n.Children {
			parts[i] = p.operand(child, n.Op-1)
		}
		return strings.Join(parts, symbols[n.Op])
	}
}

// operand braces n if it binds more loosely than its place allows. The
// operators are numbered from the tightest.
func (p printer) operand(n *Node, loosest Op) string {
	if n.Op > loosest {
		return "{" + p.text(n) + "}"
	}
	return p.text(n)
}

func (p printer) leaf(n *Node) string {
	if n.Op == OpStart {
		return p.names.Shorten(p.path.Start)
	}
	step := p.path.Steps[n.Leaf]
	names := make([]string, len(step.Predicates))
	for i, predicate := range step.Predicates {
		names[i] = p.names.Shorten(predicate)
	}
	switch {
	case !step.Negated:
		return names[0]
	case len(names) == 0:
		return "."
	default:
		return "!{" + strings.Join(names, "|") + "}"
	}
}

func (p printer) filter(f Filter) string {
	name := p.names.Shorten(f.Predicate)
	switch {
	case f.Absent:
		return "[!" + name + "]"
	case f.Comparison.Operator == "":
		return "[" + name + "]"
	default:
		return "[" + name + " " + f.Comparison.Operator + " " + p.names.Shorten(f.Comparison.Value) + "]"
	}
}

var meanings = map[Op]string{
	OpInverse:  "backward",
	OpStar:     "zero or more",
	OpPlus:     "one or more",
	OpOptional: "zero or one",
	OpSequence: "in sequence",
	OpAll:      "all, if all are open",
	OpOne:      "the only open one",
	OpEither:   "each",
}

func (p printer) draw(out *strings.Builder, n *Node, twig, indent string) {
	switch n.Op {
	case OpStart, OpStep:
		fmt.Fprintf(out, "%s%d %s\n", twig, n.Leaf, p.leaf(n))
	case OpFilter:
		fmt.Fprintf(out, "%s%s filter\n", twig, p.filter(n.Filter))
	default:
		fmt.Fprintf(out, "%s%s %s\n", twig, symbols[n.Op], meanings[n.Op])
	}
	for i, child := range n.Children {
		if i < len(n.Children)-1 {
			p.draw(out, child, indent+"├── ", indent+"│   ")
		} else {
			p.draw(out, child, indent+"└── ", indent+"    ")
		}
	}
}
