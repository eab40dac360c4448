// Package index sorts triples in three orders, so that the answer to any pattern lies together in one of them.
package index

import "pets/internal/rdf"

// The places of a triple.
const (
	subject = iota
	predicate
	object
)

// Order is a way to sort triples, named by the place that it sorts by first.
// The other places follow in rotation.
type Order int

// The orders.
const (
	SPO Order = subject
	POS Order = predicate
	OSP Order = object

	OrderCount = 3
)

// arrange turns a subject, predicate and object into a row of an order.
func arrange[T any](o Order, places [3]T) [3]T {
	return [3]T{places[o], places[(o+1)%3], places[(o+2)%3]}
}

// Restore undoes arrange.
func Restore[T any](o Order, row [3]T) [3]T {
	return arrange((3-o)%3, row)
}

// Triple returns what a row of an order stands for.
func (o Order) Triple(row [3]rdf.Term) rdf.Triple {
	places := Restore(o, row)
	return rdf.Triple{S: places[subject], P: places[predicate], O: places[object]}
}

// Plan returns the order in which the given places of a pattern come first, and
// those places. The triples that fit are the rows that start with them.
func Plan(triple rdf.Triple) (Order, []rdf.Term) {
	pattern := [3]rdf.Term{triple.S, triple.P, triple.O}
	best, most := SPO, 0
	for o := range Order(OrderCount) {
		row := arrange(o, pattern)
		given := 0
		for given < len(row) && row[given] != "" {
			given++
		}
		if given > most {
			best, most = o, given
		}
	}
	row := arrange(best, pattern)
	return best, row[:most]
}
