package table

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"pets/internal/ingest/format"
)

// One --map serves all the tables of a load, and is mostly meant for some of them.

// isForAnother reports whether --map names the columns of a layout, and this header is not that.
func (l *layout) isForAnother(given format.Columns) bool {
	isNamed := func(r role) bool { return given[r.String()] != "" }
	if !slices.ContainsFunc(slices.Concat(needs[:]...), isNamed) {
		return false
	}
	own := needs[l.kind]
	if l.kind == indented && !isNamed(roleChild) && l.isGiven(roleParent) {
		own = append(slices.Clip(own), roleParent)
	}
	return !slices.ContainsFunc(own, isNamed) || slices.ContainsFunc(own, func(r role) bool { return isNamed(r) && !l.isGiven(r) })
}

// commonRoles keeps the part of --map that means the same in any table.
func commonRoles(given format.Columns) format.Columns {
	common := maps.Clone(given)
	maps.DeleteFunc(common, func(name, _ string) bool {
		return slices.ContainsFunc(append(slices.Concat(needs[:]...), roleProduct, roleParentProduct, roleParentQuantity), func(r role) bool { return r.String() == name })
	})
	return common
}

func (l *layout) takeGiven(given format.Columns) {
	roles := slices.Concat(needs[l.kind], l.options())
	if l.kind == indented && strings.HasPrefix(given[roleParent.String()], format.Constant) {
		roles = append(roles, roleParent)
	}
	for _, r := range roles {
		if heading, isGiven := given[r.String()]; isGiven && l.take(r, heading) {
			l.mapped = append(l.mapped, r)
		}
	}
}

// take gives a role the column of a heading or a number, or a constant.
func (l *layout) take(r role, heading string) bool {
	if value, isConstant := strings.CutPrefix(heading, format.Constant); isConstant {
		// A table that names its parents has no use for one more.
		if r != roleParent || l.kind == indented || !slices.ContainsFunc(l.header.cells, isParentHeading) {
			l.constants[r] = trim(value)
		}
		return l.has(r)
	}
	var fitting []int
	for column, own := range l.header.cells {
		if sameHeading(own, heading) {
			fitting = append(fitting, column)
		}
	}
	if number, isNumber := columnNumber(heading); isNumber {
		fitting = []int{number - 1}
	}
	if len(fitting) == 0 || fitting[0] >= l.width {
		return false
	}
	l.columns[r] = fitting[0]
	l.doubtAmong(r, fitting)
	return true
}

func isParentHeading(heading string) bool {
	return roleParent.rank(plain(heading)) != unfit && !strings.HasPrefix(plain(heading), "product")
}

func columnNumber(heading string) (int, bool) {
	number, err := strconv.Atoi(trim(heading))
	return number, err == nil && number > 0 && number <= maxColumns
}

func isHeading(given string) bool {
	_, isNumber := columnNumber(given)
	return !isNumber && !strings.HasPrefix(given, format.Constant)
}

func isNumbered(given format.Columns) (hasNumber bool) {
	for _, heading := range given {
		if isHeading(heading) {
			return false
		}
		hasNumber = hasNumber || !strings.HasPrefix(heading, format.Constant)
	}
	return hasNumber
}
