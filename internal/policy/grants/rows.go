package grants

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// rows are the few triples that a view holds itself. They do not change.
type rows struct{ bySubject, byObject []rdf.Triple }

func byObject(a, b rdf.Triple) int { return cmp.Or(cmp.Compare(a.O, b.O), source.ByPredicate(a, b)) }

func (r rows) with(more []rdf.Triple) rows {
	if len(more) == 0 {
		return r
	}
	for i, t := range more {
		more[i] = owned(t)
	}
	sorted := func(old []rdf.Triple, compare func(a, b rdf.Triple) int) []rdf.Triple {
		all := slices.Concat(old, more)
		slices.SortFunc(all, compare)
		return slices.Compact(all)
	}
	return rows{sorted(r.bySubject, rdf.Triple.Compare), sorted(r.byObject, byObject)}
}

// owned copies a triple's text, which else keeps all of its reader's in memory.
func owned(t rdf.Triple) rdf.Triple {
	own := func(term rdf.Term) rdf.Term { return rdf.Term(strings.Clone(string(term))) }
	return rdf.Triple{S: own(t.S), P: own(t.P), O: own(t.O)}
}

// at returns the rows out of a node, or into it.
func (r rows) at(node rdf.Term, backward bool) []rdf.Triple {
	list, end := r.bySubject, func(t rdf.Triple) rdf.Term { return t.S }
	if backward {
		list, end = r.byObject, func(t rdf.Triple) rdf.Term { return t.O }
	}
	from, _ := slices.BinarySearchFunc(list, node, func(t rdf.Triple, node rdf.Term) int { return cmp.Compare(end(t), node) })
	to := from
	for to < len(list) && end(list[to]) == node {
		to++
	}
	return list[from:to]
}

// near returns no fewer than the rows that fit a pattern.
func (r rows) near(pattern rdf.Triple) []rdf.Triple {
	switch {
	case pattern.S != "":
		return r.at(pattern.S, false)
	case pattern.O != "":
		return r.at(pattern.O, true)
	case pattern.P != "" && !slices.Contains(rowPredicates, pattern.P):
		return nil
	default:
		return r.byObject
	}
}

var rowPredicates = []rdf.Term{rdf.Private, rdf.PointsToServer, rdf.HasIP}
