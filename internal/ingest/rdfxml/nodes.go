package rdfxml

import (
	"slices"
	"strconv"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

type parser struct {
	*scanner
	content *content
	emit    format.Emit
	ids     map[rdf.Term]bool // each rdf:ID may be used once
	blanks  int
}

func (p *parser) document() {
	switch root := p.child(); {
	case root == nil:
		p.fail("there is no element")
	case root.inRDF() == "RDF":
		refuseAny(root, "on rdf:RDF", attributesOf(root).syntax)
		for e := p.child(); e != nil; e = p.child() {
			p.node(e)
		}
	default:
		p.node(root)
	}
	if second := p.child(); second != nil {
		second.fail("it follows the outermost element: a file holds one document")
	}
}

func (p *parser) node(e *element) rdf.Term {
	if local := e.inRDF(); local == "li" || slices.Contains(reserved, local) {
		e.fail("it cannot be a node")
	}
	given := attributesOf(e)
	subject := p.identify(e, &given, "about")
	refuseAny(e, "here: a node has one of rdf:about, rdf:ID and rdf:nodeID", given.syntax)
	if e.inRDF() != "Description" {
		p.state(subject, rdf.Type, e.iriOf(e.name))
	}
	p.describe(subject, e, given.properties)
	p.properties(subject)
	return subject
}

// identify returns the node that an element names, or else a new one.
func (p *parser) identify(e *element, given *attributes, iriAttribute string) rdf.Term {
	if reference, found := given.take(iriAttribute); found {
		return e.resolve(reference)
	}
	if label, found := given.take("nodeID"); found {
		return p.blank("l" + label + "_") // a label cannot end in a dot
	}
	if id, found := given.take("ID"); found {
		return p.define(e, id)
	}
	return p.newBlank()
}

func (p *parser) define(e *element, id string) rdf.Term {
	iri := e.resolve("#" + id)
	if p.ids[iri] {
		e.fail("the rdf:ID %.80q is used twice", id)
	}
	p.ids[iri] = true
	return iri
}

// describe states the properties that are written as attributes.
func (p *parser) describe(subject rdf.Term, e *element, properties []attribute) {
	for _, a := range properties {
		if predicate := e.iriOf(a.name); predicate == rdf.Type {
			p.state(subject, predicate, e.resolve(a.value))
		} else {
			p.state(subject, predicate, e.text(a.value))
		}
	}
}

func (p *parser) newBlank() rdf.Term {
	p.blanks++
	return p.blank("n" + strconv.Itoa(p.blanks))
}

func (p *parser) blank(label string) rdf.Term {
	if p.err != nil {
		return "" // the digest would read the rest of the file for nothing
	}
	digest, err := p.content.sum()
	p.stop(err)
	return rdf.Blank("x" + digest + label)
}

func (p *parser) state(subject, predicate, object rdf.Term) {
	if p.err == nil {
		p.err = p.emit(rdf.Triple{S: subject, P: predicate, O: object})
	}
}
