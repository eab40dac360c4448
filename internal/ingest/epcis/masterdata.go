package epcis

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/rdf/turtle"
)

// labelAttributes are those that can be a label, the best first.
var labelAttributes = []string{
	rdf.NamespaceRDFS + "label", namespaceMDA + "name", namespaceMDA + "descriptionShort", namespaceMDA + "tradeItemDescription",
	namespaceMDA + "regulatedProductName", namespaceGS1 + "productName", namespaceGS1 + "organizationName",
	namespaceGS1 + "physicalLocationName", namespaceMDA + "vesselName",
}

// takeElement takes a VocabularyElement: a product, lot, place or party, with its attributes.
func (d *document) takeElement(element *node) error {
	if err := d.payFor(element); err != nil {
		return err
	}
	d.elements++
	d.record = fmt.Sprint("vocabulary element ", d.elements)
	id := element.child("id")
	if id == nil || id.text == "" {
		d.fail(element, "it has no id")
		return d.failure
	}
	self := d.identify(id)
	var attributes []*node
	label, rank := "", len(labelAttributes)
	for _, n := range unwrapped(nil, element.children) {
		switch {
		case n.is("children"):
			d.tellChildren(self, n)
		case n.is("attribute"), n.is("attributes"):
			value := d.attributeOf(n)
			d.tellAttribute(self, value)
			attributes = append(attributes, value)
			if at := slices.Index(labelAttributes, value.space+value.local); at >= 0 && at < rank && value.text != "" {
				label, rank = value.text, at
			}
		case n != id:
			d.tellAttribute(self, n)
		}
	}
	if gs1.IsSerial(id.text) {
		d.tellThing("", id, lotNumbersIn(attributes))
	} else {
		d.tellThing("", id, nil)
	}
	if label != "" {
		d.emit(self, rdf.Label, rdf.Text(label))
	}
	return d.failure
}

func (d *document) identify(id *node) rdf.Term {
	id.text = d.canonicalName(id, "")
	return d.nameTerm(id)
}

// attributeOf returns an attribute as a field of its name. JSON has the value in an inner "attribute".
func (d *document) attributeOf(n *node) *node {
	id := n.child("id")
	if id == nil || id.text == "" {
		d.fail(n, "an attribute has no id")
		return &node{}
	}
	n.children = slices.DeleteFunc(n.children, func(child *node) bool { return child == id })
	if len(n.children) == 1 && n.children[0].is("attribute") {
		n = n.children[0]
	}
	full := unifyMDA(d.namespaces.expand(id.text))
	if !turtle.HasScheme(full) {
		full = namespaceMDA + full
	}
	end := strings.LastIndexAny(full, "#/:") + 1
	n.name = name{full[:end], full[end:]}
	return n
}

func (d *document) tellAttribute(self rdf.Term, n *node) {
	if predicate, value := d.describe(self, n, nil, namespaceEPCIS); value != "" {
		d.emit(self, predicate, value)
	}
}

// tellChildren gives no trace:contains: a site's rooms are not its goods.
func (d *document) tellChildren(self rdf.Term, list *node) {
	for _, child := range append(list.children, list) {
		if child.text != "" {
			d.emit(self, d.predicate(list.name, namespaceEPCIS), d.identify(child))
		}
	}
}
