package table

import (
	"slices"
	"strings"
)

// takeQuantities tells what a line takes from the size of the batch that it is for.
func (l *layout) takeQuantities() {
	if l.kind == records || l.has(roleTotal) && !l.has(roleQuantity) {
		l.takeUnit()
		return
	}
	rank := func(heading string) int { return roleQuantity.rankBeside(l.thing(), heading) }
	isQuantity := func(heading string) bool {
		return rank(heading) != unfit && containsOneOf([]string{"qty", "quantity"}, heading)
	}
	if all := l.fitting(isQuantity); len(all) > 1 && !l.has(roleQuantity) {
		l.chooseQuantity(all)
	}
	if exploded := l.fitting(func(heading string) bool { return heading == "compqty" }); l.kind == indented && len(l.fitting(isQuantity)) == len(exploded) && !l.has(roleQuantity) {
		l.columns[roleTotal] = firstOr(exploded) // SAP's explosions are multiplied out
	}
	l.takeBest(roleQuantity, rank)
	switch {
	case l.kind == indented && !l.has(roleQuantity):
		l.takeBest(roleTotal, roleTotal.rank)
	case l.kind == links && l.has(roleQuantity) && !l.isPerPiece(l.columns[roleQuantity]):
		l.takeBest(roleParentQuantity, func(heading string) int {
			if roleParent.isAbout(heading) {
				return roleQuantity.rankBeside(roleParent, heading)
			}
			return roleParentQuantity.rank(heading)
		})
		if rest := l.fitting(isQuantity); len(rest) == 1 && l.followsParent(rest[0]) && !l.has(roleParentQuantity) {
			l.columns[roleParentQuantity] = rest[0]
		}
	}
	l.takeUnit()
}

func (l *layout) isPerPiece(column int) bool {
	return strings.Contains(plain(l.header.cell(column)), "per")
}

func (l *layout) chooseQuantity(all []int) {
	own := slices.DeleteFunc(slices.Clone(all), func(column int) bool { return !l.isPerPiece(column) })
	if len(own) == 0 {
		own = slices.DeleteFunc(slices.Clone(all), func(column int) bool {
			return l.followsParent(column) && !l.thing().isAbout(plain(l.header.cell(column)))
		})
	}
	if len(own) == 0 {
		own = all
	}
	l.columns[roleQuantity] = own[0]
	l.doubtAmong(roleQuantity, own)
}

// takeUnit passes over a unit that is the parent's: one that stands by the parent, while the quantity does not.
func (l *layout) takeUnit() {
	if l.has(roleUnit) || !l.has(roleQuantity) && !l.has(roleTotal) {
		return
	}
	units := l.fitting(func(heading string) bool { return roleUnit.rankBeside(l.thing(), heading) != unfit })
	if own := slices.DeleteFunc(slices.Clone(units), l.followsParent); len(own) == 1 && !l.followsParent(l.columns[roleQuantity]) {
		l.columns[roleUnit] = own[0]
	}
	l.takeBest(roleUnit, func(heading string) int { return roleUnit.rankBeside(l.thing(), heading) })
}
