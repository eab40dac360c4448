package epcis

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// name is that of a field. The standard's own have no namespace.
type name struct{ space, local string }

// node is a field and its value: an XML element or attribute, or a JSON member.
// An array is one node for each of its items.
type node struct {
	name
	text string
	// value stands in for the text in an event that was in no EPCIS file.
	value rdf.Term
	// compact is the text as written, if it is a word of a vocabulary that the file has a prefix for.
	compact string
	// given is an identifier before it was made canonical.
	given string
	// gs1 is set if that spelling has a serial's lot, or a wrong check digit.
	gs1      *gs1.Name
	children []*node
	line     int
}

func (n *node) is(local string) bool { return n.space == "" && n.local == local }

// child returns the first standard field of a name, or nil.
func (n *node) child(local string) *node {
	if at := slices.IndexFunc(n.children, func(c *node) bool { return c.is(local) }); at >= 0 {
		return n.children[at]
	}
	return nil
}

func (n *node) textOf(local string) string {
	if c := n.child(local); c != nil {
		return c.text
	}
	return ""
}

func (n *node) isEmpty() bool {
	return n.text == "" && !slices.ContainsFunc(n.children, func(c *node) bool { return !c.isEmpty() })
}
