package table

import (
	"slices"
	"strings"
)

// A row of links speaks of two things, and a heading such as "Lot" or "Qty" does not say of which.

// sideOf tells whom a column is about by where it stands. It is sure of one that comes before the second thing.
func (l *layout) sideOf(column int) (side role, isSure bool) {
	first, second := roleParent, roleChild
	if l.columns[roleChild] < l.columns[roleParent] {
		first, second = second, first
	}
	if column < l.columns[second] && l.columns[first] != noColumn {
		return first, true
	}
	return second, l.columns[first] == noColumn
}

func otherSide(side role) role { return roleParent + roleChild - side }

func (l *layout) takeLabels() {
	if l.kind == links {
		l.takeBest(roleParentLabel, func(heading string) int {
			if !roleParent.isAbout(heading) {
				return unfit
			}
			return roleLabel.rankBeside(roleParent, heading)
		})
		for _, column := range l.fitting(func(heading string) bool { return roleLabel.rank(heading) != unfit }) {
			if l.followsParent(column) && !l.has(roleParentLabel) {
				l.columns[roleParentLabel] = column
			}
		}
	}
	l.takeBest(roleLabel, func(heading string) int { return roleLabel.rankBeside(l.thing(), heading) })
}

func (l *layout) followsParent(column int) bool {
	return l.kind == links && l.columns[roleParent] != noColumn && l.columns[roleParent] < column && column < l.columns[roleChild]
}

// makingWords are in the headings of what is true of making a lot.
var makingWords = []string{"finished", "completed", "completion", "produced", "production", "manufactur", "mfgdate", "datemade", "madeon", "packedon", "packdate", "workorder"}

// isAboutParent tells whose property a column is.
func (l *layout) isAboutParent(column int) bool {
	heading := plain(l.header.cell(column))
	switch {
	case l.kind != links || column == l.columns[roleProduct] || column == l.columns[roleMaker] || column == l.columns[roleMakerName]:
		return false
	case roleParent.isAbout(heading), slices.Contains([]int{l.columns[roleParentProduct], l.columns[roleParentQuantity], l.columns[roleVersion]}, column):
		return true
	case column == l.columns[roleReceiver]:
		return heading != "tracereceiver" || l.hasLots(roleParent)
	case !l.hasLots(roleParent) || roleChild.isAbout(heading) || roleMaker.isAbout(heading):
		return false
	case containsOneOf([]string{"ship", "deliver"}, heading):
		return l.has(roleReceiver)
	default:
		return heading == "date" || containsOneOf(makingWords, heading) || l.followsParent(column) && strings.Contains(heading, "date")
	}
}
