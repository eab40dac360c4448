package epcis

import (
	"slices"
	"strings"
	"time"
)

// shape brings the fields of a node into the form that JSON has, in which a
// list is its field repeated. It drops what is empty, and spells each standard
// value in one way.
func (d *document) shape(n *node, fields []field) {
	given := unwrapped(nil, n.children)
	n.children = make([]*node, 0, len(given))
	for _, child := range given {
		f := fieldOf(child.name, fields)
		if f == nil {
			n.children = append(n.children, child)
			continue
		}
		for _, entry := range entriesOf(child, f) {
			if d.shapeEntry(entry, f); !entry.isEmpty() {
				n.children = append(n.children, entry)
			} else if f.name == "errorDeclaration" {
				d.warn(entry, "an errorDeclaration is empty, so its event is not withdrawn")
			}
		}
	}
}

// unwrapped undoes the wrappers in which version 1.2 has what 1.0 lacked.
func unwrapped(flat, children []*node) []*node {
	for _, child := range children {
		if child.is("extension") || child.is("baseExtension") {
			flat = unwrapped(flat, child.children)
		} else {
			flat = append(flat, child)
		}
	}
	return flat
}

// entriesOf takes an XML list apart. In JSON, the items of a source list hold a "source" too, but with a type beside it.
func entriesOf(n *node, f *field) []*node {
	isList := f.item != "" && len(n.children) > 0 && !slices.ContainsFunc(n.children, func(c *node) bool { return !c.is(f.item) })
	if isList {
		return n.children
	}
	return []*node{n}
}

func (d *document) shapeEntry(n *node, f *field) {
	n.name = name{local: f.name}
	if f.content != "" && n.text != "" {
		n.children = append(n.children, &node{name: name{local: f.content}, text: n.text, line: n.line})
		n.text = ""
	}
	if len(n.children) == 1 && f.kind == kindName && n.children[0].is("id") {
		n.text, n.children = n.children[0].text, nil
	}
	switch {
	case f.kind == kindOpen:
		d.shape(n, f.fields)
		if f.content != "" && !n.isEmpty() && n.textOf(f.content) == "" {
			d.fail(n, "its %s has no %s", f.name, f.content)
		}
	case len(n.children) > 0:
		d.fail(n, "its %s must hold plain values, but holds %.40s", f.name, n.children[0].local)
	case n.text == "":
	case f.kind == kindName:
		n.text = d.canonicalName(n, f.vocabulary)
	case f.kind == kindNumber:
		number, isNumber := canonicalNumber(n.text)
		if !isNumber {
			d.fail(n, "its %s, %.40q, is not a number", f.name, n.text)
		}
		n.text = number
	case f.kind == kindTime:
		n.text = mendTime(n.text)
		if _, _, isTime := parseTime(n.text, time.UTC); !isTime {
			d.fail(n, "its %s, %.40q, is not a time such as 2026-03-01T08:00:00+01:00", f.name, n.text)
		}
	case f.name == "action":
		n.text = strings.ToUpper(n.text)
	}
}
