package epcis

import (
	"slices"

	"pets/internal/rdf"
)

// gatherQuantity moves the two fields of version 1.0 into the list that replaced them.
func gatherQuantity(event *node) {
	entry := &node{name: name{local: "quantityList"}, line: event.line}
	event.children = append(slices.DeleteFunc(event.children, func(n *node) bool {
		moves := n.is("epcClass") || n.is("quantity")
		if moves {
			entry.children = append(entry.children, n)
		}
		return moves
	}), entry)
}

// addUpQuantities leaves a list one entry for each class and unit. Two equal
// entries would else have one name, and count once.
func addUpQuantities(event *node) {
	first := map[[3]string]*node{}
	event.children = slices.DeleteFunc(event.children, func(n *node) bool {
		quantity := n.child("quantity")
		if quantity == nil || roleOf(n) == roleNone {
			return false
		}
		key := [3]string{n.local, n.textOf("epcClass"), n.textOf("uom")}
		total, isRepeat := first[key]
		if !isRepeat {
			first[key] = quantity
			return false
		}
		total.text = string(rdf.Amount(total.text).Plus(rdf.Amount(quantity.text)))
		return true
	})
}
