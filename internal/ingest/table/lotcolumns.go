package table

import (
	"fmt"
	"slices"
)

// productOf has the role that tells the product of each role's lots.
var productOf = [roleCount]role{roleParent: roleParentProduct, roleChild: roleProduct, rolePart: roleProduct, roleID: roleProduct}

// hasLots reports whether a role's column holds lots or serials.
func (l *layout) hasLots(thing role) bool {
	return l.has(productOf[thing]) || isLotHeading(l.heading(thing))
}

// hasBatches reports whether the parents are lots, each of which stands for many pieces.
func (l *layout) hasBatches() bool {
	heading := l.heading(roleParent)
	return isLotHeading(heading) && endsInOneOf(batchWords, heading) || l.has(roleParentProduct) && !isLotHeading(heading)
}

// withLots returns the layout in which a column holds the lots of what a side names.
func (l layout) withLots(side role, column int) layout {
	if !l.has(productOf[side]) {
		l.columns[productOf[side]] = l.columns[side]
	}
	l.columns[side] = column
	return l
}

// takeLots puts lots in the place of their products, since a recall is of lots.
func (l *layout) takeLots() {
	if l.kind != links {
		return
	}
	isOpen := func(side role) bool { return !l.isGiven(side) && !isLotHeading(l.heading(side)) }
	takeNamed := func(side role, names func(heading string) bool) {
		if own := l.fitting(func(heading string) bool { return names(heading) && isLotHeading(heading) }); len(own) > 0 && isOpen(side) {
			*l = l.withLots(side, own[0])
		}
	}
	takeNamed(roleParent, func(heading string) bool {
		return roleParent.isAbout(heading) || containsOneOf([]string{"finished", "produced", "production"}, heading)
	})
	takeNamed(roleChild, func(heading string) bool {
		return roleChild.isAbout(heading) || containsOneOf([]string{"consumed", "material"}, heading)
	})
	if l.heading(roleParent) == roleParent.String() && l.heading(roleChild) == roleChild.String() {
		return // these are the layout's own words, beside which any other column is the child's property
	}
	for _, column := range l.fitting(func(heading string) bool { return slices.Contains(lotWords, heading) }) {
		side, isSure := l.sideOf(column)
		switch other := otherSide(side); {
		case isOpen(side) && (isSure || !isOpen(other)):
			*l = l.withLots(side, column)
		case (!isSure || l.mayLead(column, side)) && isOpen(other) && l.doubt == nil:
			l.doubtLots(side, column)
		}
	}
	if l.hasLots(roleParent) {
		takeNamed(roleChild, roleMaker.isAbout)
	}
}

// mayLead reports whether a column that follows a side with lots of its own stands just before the other side.
func (l *layout) mayLead(column int, side role) bool {
	return !l.isGiven(side) && isLotHeading(l.heading(side)) && !slices.Contains(lotWords, l.heading(side)) && l.columns[otherSide(side)] == column+1
}

func (l *layout) doubtLots(side role, column int) {
	own, other := *l, l.withLots(otherSide(side), column)
	if !l.hasLots(side) {
		own = l.withLots(side, column)
	}
	of := func(side role) string { return fmt.Sprintf("the lots of %.40q", l.header.cell(l.columns[side])) }
	l.doubt = &doubt{fmt.Sprintf("whose lots are in %.40q?", l.header.cell(column)), []reading{{of(side), own}, {of(otherSide(side)), other}}}
}

// takeProducts may share a column with the label, as "Ingredient name" does.
func (l *layout) takeProducts() {
	l.takeLeadingProduct()
	for _, thing := range needs[l.kind] {
		if thing == roleLevel || !l.hasLots(thing) {
			continue
		}
		rank := func(heading string) int {
			switch {
			case isLotHeading(heading):
				return unfit
			case thing == roleID:
				return min(rolePart.rank(heading), roleParent.rank(heading))
			case thing == roleChild && roleChild.rank(heading) == unfit && rolePart.rank(heading) != unfit:
				return unfit - 1
			default:
				return thing.rank(heading)
			}
		}
		l.takeBest(productOf[thing], rank)
		label := roleLabel
		if thing == roleParent {
			label = roleParentLabel
		}
		if !l.has(productOf[thing]) && l.has(label) && rank(l.heading(label)) != unfit {
			l.columns[productOf[thing]] = l.columns[label]
		}
	}
}

// takeLeadingProduct sees to "Item, Output lot, Input lot", where a word that may head a child is about the parent.
func (l *layout) takeLeadingProduct() {
	if l.kind != links || l.has(roleParentProduct) || !l.hasLots(roleParent) || l.columns[roleChild] < l.columns[roleParent] {
		return
	}
	own := l.fitting(func(heading string) bool {
		return rolePart.rank(heading) != unfit && !containsOneOf(childWords, heading)
	})
	if len(own) > 0 && own[0] < l.columns[roleParent] && len(l.bestFor(roleParent.rank)) == 0 {
		l.columns[roleParentProduct] = own[0]
	}
}
