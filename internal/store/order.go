package store

import "pets/internal/rdf"

// The places of a triple.
const (
	subject = iota
	predicate
	object
)

// order is a way to sort triples, named by the place that it sorts by first.
// The other places follow in rotation.
type order int

const (
	spo order = subject
	pos order = predicate
	osp order = object

	orderCount = 3
)

// arrange turns a subject, predicate and object into a row of an order.
func arrange[T any](o order, places [3]T) [3]T {
	return [3]T{places[o], places[(o+1)%3], places[(o+2)%3]}
}

// restore undoes arrange.
func restore[T any](o order, row [3]T) [3]T {
	return arrange((3-o)%3, row)
}

func placesOf(t rdf.Triple) [3]rdf.Term { return [3]rdf.Term{t.S, t.P, t.O} }

func tripleOf(places [3]rdf.Term) rdf.Triple {
	return rdf.Triple{S: places[subject], P: places[predicate], O: places[object]}
}

// plan returns the order in which the given places of a pattern come first, and
// those places. The triples that fit are the rows that start with them.
func plan[T comparable](pattern [3]T) (order, []T) {
	var open T
	best, most := spo, 0
	for o := range order(orderCount) {
		row := arrange(o, pattern)
		given := 0
		for given < len(row) && row[given] != open {
			given++
		}
		if given > most {
			best, most = o, given
		}
	}
	row := arrange(best, pattern)
	return best, row[:most]
}
