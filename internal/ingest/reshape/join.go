package reshape

import (
	"math/big"

	"pets/internal/rdf"
)

// partners sums up the right side of a join over its whole context, so that
// each triple on the left is settled in constant time.
type partners struct {
	values          map[rdf.Term]struct{} // for = and !=
	least, greatest *big.Int              // for ordering
}

func (e *evaluator) partnersOf(join *node) *partners {
	found := &partners{}
	if join.isEquality() {
		found.values = make(map[rdf.Term]struct{}, len(join.right.context.triples))
	}
	for _, triple := range join.right.context.triples {
		if !e.meter.Work(1) {
			break
		}
		if !join.isEquality() {
			found.widen(e.integer(join.right, triple))
		} else if value := e.term(join.right, triple); value != "" {
			found.values[canonical(value)] = struct{}{}
		}
	}
	return found
}

func (p *partners) widen(value *big.Int) {
	if p.least == nil || isOrdered(value, "<", p.least) {
		p.least = value
	}
	if p.greatest == nil || isOrdered(value, ">", p.greatest) {
		p.greatest = value
	}
}

func (e *evaluator) hasPartner(join *node, triple rdf.Triple) bool {
	switch join.operator {
	case "<", "<=":
		return isOrdered(e.integer(join.left, triple), join.operator, join.partners.greatest)
	case ">", ">=":
		return isOrdered(e.integer(join.left, triple), join.operator, join.partners.least)
	}
	value := e.term(join.left, triple)
	_, hasEqual := join.partners.values[canonical(value)]
	if join.operator == "=" {
		return hasEqual
	}
	count := len(join.partners.values)
	return value != "" && (count > 1 || count == 1 && !hasEqual)
}
