package epcis

import (
	"cmp"
	"fmt"
	"slices"

	"pets/internal/rdf"
)

// takeEvent takes a node that is named for its type.
func (d *document) takeEvent(event *node) error {
	if err := cmp.Or(d.failure, d.payFor(event)); err != nil {
		return err
	}
	d.inEvent, d.pending = true, d.pending[:0]
	d.readEvent(event)
	if d.inEvent = false; d.failure != nil {
		return d.passOver(d.failure)
	}
	for _, t := range d.pending {
		d.emit(t.S, t.P, t.O)
	}
	return d.failure
}

// passOver returns the fault of an event, unless reading is to go on after it.
func (d *document) passOver(fault error) error {
	if d.options.Skip == nil {
		return fault
	}
	d.options.Skip(fault)
	d.failure, d.lastLot = nil, [2]rdf.Term{}
	return nil
}

func (d *document) readEvent(event *node) {
	d.events++
	d.record = fmt.Sprint("event ", d.events)
	if event.is("QuantityEvent") {
		gatherQuantity(event)
	}
	d.shape(event, eventFields)
	id, isWithdrawn := event.child("eventID"), event.child("errorDeclaration") != nil
	if id != nil {
		d.record = fmt.Sprintf("%s (%.120s)", d.record, id.text)
	}
	// What is declared to be wrong need not be right, unless its hash is to name it.
	if !isWithdrawn {
		d.check(event)
	}
	if !isWithdrawn || id == nil {
		d.localize(event)
	}
	if d.failure != nil {
		return
	}
	var self rdf.Term
	if id != nil {
		self = d.nameTerm(id)
	} else {
		self = d.hashOf(event)
	}
	if isWithdrawn {
		if id != nil && d.failure == nil {
			self = d.declared(self, event)
		}
		d.emit(self, rdf.Withdrawn, rdf.True)
		return
	}
	addUpQuantities(event)
	if d.tellEvent(self, event); event.is("TransformationEvent") {
		d.tellTransformation(self, event)
	}
	if id != nil && d.failure == nil {
		d.keepApart(self, id)
	}
}

func (d *document) tellEvent(self rdf.Term, event *node) {
	d.emit(self, rdf.Type, rdf.Event)
	d.emit(self, rdf.Type, d.predicate(event.name, namespaceEPCIS))
	links, lots := linksOf(event), lotNumbersOf(event)
	for _, n := range event.children {
		d.tellField(self, n, links, lots)
	}
	d.tellParties(self, event, "source", rdf.Sender)
	d.tellParties(self, event, "destination", rdf.Receiver)
}

// linksOf returns the predicate, if any, that leads through an event from thing to thing.
func linksOf(event *node) rdf.Term {
	switch {
	case event.is("TransformationEvent"):
		return rdf.MadeFrom
	case event.space == "" && event.textOf("action") != "DELETE" && has(event, roleParent) && has(event, roleChild):
		return rdf.Contains
	default:
		return ""
	}
}

func roleOf(n *node) role {
	if f := fieldOf(n.name, eventFields); f != nil {
		return f.role
	}
	return roleNone
}

func has(event *node, r role) bool {
	return slices.ContainsFunc(event.children, func(n *node) bool { return roleOf(n) == r })
}

func (d *document) tellField(self rdf.Term, n *node, links rdf.Term, lots []string) {
	predicate, value := d.describe(self, n, eventFields, namespaceEPCIS)
	if value == "" || n.is("eventID") {
		return
	}
	d.emit(self, predicate, value)
	role := roleOf(n)
	if role == roleNone {
		return
	}
	named := cmp.Or(n.child("epcClass"), n)
	if own := lotNumbersIn(n.children); len(own) > 0 || role == roleInput {
		lots = own
	}
	thing := d.tellThing(self, named, lots)
	d.emit(thing, rdf.InEvent, self)
	switch {
	case links == "":
	case role == roleOutput, role == roleParent:
		d.emit(thing, links, self)
	default:
		d.emit(self, links, thing)
		d.tellUse(self, value, thing, n)
	}
}

// tellUse lets the node of a quantity in GS1's terms serve as that of trace:uses too.
func (d *document) tellUse(self, use, thing rdf.Term, n *node) {
	quantity := n.child("quantity")
	if quantity == nil && !slices.ContainsFunc(n.children, func(c *node) bool { return c.name == removedField }) {
		return
	}
	d.emit(self, rdf.Uses, use)
	d.emit(use, rdf.Item, thing)
	if quantity != nil {
		d.emit(use, rdf.Quantity, rdf.Amount(quantity.text).Term())
	}
	if unit := n.textOf("uom"); unit != "" {
		d.emit(use, rdf.Unit, rdf.Text(unit))
	}
}

// tellParties lets a location stand in where a list names no party, so that goods never go to no one.
func (d *document) tellParties(self rdf.Term, event *node, item string, predicate rdf.Term) {
	var parties, locations []*node
	for _, n := range event.children {
		switch {
		case !n.is(item + "List"):
		case n.textOf("type") == namespaceCBV+"SDT-location":
			locations = append(locations, n)
		default:
			parties = append(parties, n)
		}
	}
	if len(parties) == 0 {
		parties = locations
	}
	for _, n := range parties {
		d.emit(self, predicate, d.nameTerm(n.child(item)))
	}
}

// tellTransformation joins events through a node of their transformationID.
// Each keeps its own links, so that they go with it if it is withdrawn.
func (d *document) tellTransformation(self rdf.Term, event *node) {
	id := event.child("transformationID")
	if id == nil {
		if !has(event, roleInput) {
			d.emit(self, rdf.InputsUnknown, rdf.True)
		}
		return
	}
	whole := iri(rdf.NamespaceTransformation + d.nameTerm(id).Value())
	d.emit(whole, rdf.Type, rdf.Event)
	if has(event, roleOutput) {
		d.emit(self, rdf.MadeFrom, whole)
	}
	if has(event, roleInput) {
		d.emit(whole, rdf.MadeFrom, self)
	}
}
