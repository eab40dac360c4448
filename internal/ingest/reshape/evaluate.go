package reshape

import (
	"fmt"
	"math/big"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
)

// evaluator runs a script. It keeps its first failure and goes on.
type evaluator struct {
	meter    *budget.Meter
	failure  string
	failedAt int
	out      []rdf.Triple // of the IF that is running
}

func (e *evaluator) fail(offset int, format string, args ...any) {
	if e.failure == "" {
		e.failure, e.failedAt = fmt.Sprintf(format, args...), offset
	}
}

// read runs the items in order, and returns the contexts to print.
func (e *evaluator) read(r *read) []*context {
	named, selective := map[*context]bool{}, false
	for _, it := range r.items {
		for _, join := range it.joins {
			join.partners = e.partnersOf(join)
		}
		contexts := it.contexts
		for _, c := range contexts {
			named[c], selective = true, selective || it.condition != nil
		}
		if len(contexts) == 0 {
			contexts = r.contexts
		}
		for _, c := range contexts {
			c.triples = e.apply(it, c)
		}
	}
	return slices.DeleteFunc(slices.Clone(r.contexts), func(c *context) bool { return selective && !named[c] })
}

func (e *evaluator) apply(it item, c *context) []rdf.Triple {
	if e.meter.IsSpent() {
		return nil
	}
	e.out = make([]rdf.Triple, 0, len(c.triples))
	b := it.branch
	if b == nil {
		b = &branch{condition: it.condition.about(c), otherwise: []action{{verb: "DROP"}}}
	}
	for _, triple := range c.triples {
		if !e.meter.Work(1) {
			break
		}
		if !e.branch(b, &triple) {
			e.out = append(e.out, triple)
		}
	}
	return e.out
}

// branch may change the triple. Actions after a DROP still see it.
func (e *evaluator) branch(b *branch, triple *rdf.Triple) (dropped bool) {
	actions := b.otherwise
	if e.holds(b.condition, *triple) {
		actions = b.then
	}
	for _, a := range actions {
		switch a.verb {
		case "DROP":
			dropped = true
		case "IF":
			dropped = e.branch(a.branch, triple) || dropped
		case "CHANGE":
			if made, applies := e.build(a, *triple); applies {
				e.meter.Keep(len(made.O) - len(triple.O))
				*triple = made
			}
		case "INSERT":
			if made, applies := e.build(a, *triple); applies {
				e.meter.Keep(bytesPerTriple + len(made.O))
				e.out = append(e.out, made)
			}
		}
	}
	return dropped
}

func (e *evaluator) build(a action, from rdf.Triple) (made rdf.Triple, applies bool) {
	made = rdf.Triple{S: e.term(a.operand[0], from), P: e.term(a.operand[1], from), O: e.term(a.operand[2], from)}
	switch {
	case made.O == "":
		return made, false
	case made.S.IsLiteral():
		e.fail(a.operand[0].offset, "the subject of an action must be an IRI, and is a literal for %s", from)
	case !made.P.IsIRI():
		e.fail(a.operand[1].offset, "the predicate of an action must be an IRI, and is not for %s", from)
	}
	return made, true
}

func (e *evaluator) holds(n *node, triple rdf.Triple) bool {
	switch {
	case n.kind == constant:
		return n.term == rdf.True
	case n.operator == "AND":
		return e.holds(n.left, triple) && e.holds(n.right, triple)
	case n.operator == "OR":
		return e.holds(n.left, triple) || e.holds(n.right, triple)
	case n.partners != nil:
		return e.hasPartner(n, triple)
	case n.isEquality():
		left, right := e.term(n.left, triple), e.term(n.right, triple)
		return left != "" && right != "" && (canonical(left) == canonical(right)) == (n.operator == "=")
	default:
		return isOrdered(e.integer(n.left, triple), n.operator, e.integer(n.right, triple))
	}
}

// term returns no term for arithmetic on an object that is not an integer.
func (e *evaluator) term(n *node, triple rdf.Triple) rdf.Term {
	switch n.kind {
	case subject:
		return triple.S
	case predicate:
		return triple.P
	case object:
		return triple.O
	case constant:
		return n.term
	}
	if value := e.integer(n, triple); value != nil {
		return rdf.Typed(value.String(), rdf.XSDInteger)
	}
	return ""
}

// integer returns a value that the caller may change, or nil.
func (e *evaluator) integer(n *node, triple rdf.Triple) *big.Int {
	if n.kind != arithmetic {
		return integerOf(e.term(n, triple))
	}
	left, right := e.integer(n.left, triple), e.integer(n.right, triple)
	switch {
	case left == nil || right == nil || !e.meter.Work(len(left.Bits())*len(right.Bits())):
		return nil
	case n.operator == "+":
		return left.Add(left, right)
	case n.operator == "-":
		return left.Sub(left, right)
	case n.operator == "*":
		return left.Mul(left, right)
	case right.Sign() == 0:
		e.fail(n.operatorAt, "division by zero for %s", triple)
		return nil
	default:
		return left.Quo(left, right)
	}
}
