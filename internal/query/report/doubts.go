package report

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
)

// mayHoldIt begins the note of a row that is only possibly affected.
const mayHoldIt = "may hold it: "

func (a *asker) doubtStart(start rdf.Term, why string) {
	if a.doubtedStarts == nil {
		a.doubtedStarts = map[rdf.Term]string{}
	}
	a.doubtedStarts[start] = why
}

// markUncertain marks the things to which every way has a doubt, with the first doubt on the shortest.
func (g graph) markUncertain(doubtedStarts map[rdf.Term]string) {
	isReached, doubts := make([]bool, len(g.vertices)), make([]string, len(g.vertices))
	var queue []*vertex
	reach := func(v *vertex, doubt string, withDoubts bool) {
		if !isReached[v.place] && (doubt == "" || withDoubts) {
			isReached[v.place], doubts[v.place], queue = true, doubt, append(queue, v)
		}
	}
	for _, withDoubts := range []bool{false, true} {
		for _, start := range g.things[:g.starts] {
			reach(start, doubtedStarts[start.node], withDoubts)
		}
		for i := 0; i < len(queue); i++ {
			for _, l := range queue[i].links {
				reach(l.to, cmp.Or(doubts[queue[i].place], l.doubt), withDoubts)
			}
		}
	}
	for _, thing := range g.things {
		if doubt := doubts[thing.place]; doubt != "" {
			thing.doubt(doubt)
		}
	}
}

// doubt marks a thing as one that is only possibly affected. One reason is enough.
func (v *vertex) doubt(why string) {
	if !v.isUncertain {
		v.isUncertain, v.notes = true, slices.Insert(v.notes, 0, mayHoldIt+why)
	}
}
