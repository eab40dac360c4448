package page

import (
	"cmp"
	"maps"
	"slices"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

const maxThings = 3

// things offers some codes to trace: of finished goods where the sorted sample
// has the trace vocabulary, else of the start of its best example.
func things(triples []rdf.Triple) []string {
	offered := goodsOf(triples)
	if len(offered) == 0 {
		offered = []rdf.Term{newSample(triples).bestTrace().start}
	}
	codes := []string{}
	for _, thing := range head(offered, maxThings) {
		if thing.IsIRI() {
			codes = append(codes, report.Code(thing))
		}
	}
	return codes
}

// goodsOf lists the things that the trace vocabulary tells of: first those that
// nothing holds, and last those that hold nothing.
func goodsOf(triples []rdf.Triple) []rdf.Term {
	const holds, isHeld = 1, 2
	roles, events := map[rdf.Term]int{}, map[rdf.Term]bool{}
	for _, t := range triples {
		switch t.P {
		case rdf.MadeFrom, rdf.Contains:
			roles[t.S] |= holds
			roles[t.O] |= isHeld
		case rdf.InEvent:
			roles[t.S] |= 0
		case rdf.Type:
			events[t.S] = events[t.S] || t.O == rdf.Event
		}
	}
	maps.DeleteFunc(roles, func(node rdf.Term, _ int) bool { return events[node] || !node.IsIRI() })
	order := []int{holds, holds | isHeld, 0, isHeld}
	return slices.SortedFunc(maps.Keys(roles), func(a, b rdf.Term) int {
		return cmp.Or(slices.Index(order, roles[a])-slices.Index(order, roles[b]), cmp.Compare(a, b))
	})
}
