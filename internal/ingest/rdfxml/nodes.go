package rdfxml

import (
	"errors"
	"io"
	"slices"
	"strconv"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

type parser struct {
	scanner *scanner
	content *content
	emit    format.Emit
	ids     map[rdf.Term]bool // each rdf:ID may be used once
	blanks  int
}

func (p *parser) document() error {
	root, err := p.scanner.child()
	switch {
	case errors.Is(err, io.EOF):
		return p.scanner.fail("there is no element")
	case err != nil:
		return err
	case root.inRDF() == "RDF":
		err = p.nodes(root)
	default:
		_, err = p.node(root)
	}
	if err != nil {
		return err
	}
	switch second, err := p.scanner.child(); {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	default:
		return second.fail("it follows the outermost element: a file holds one document")
	}
}

func (p *parser) nodes(root *element) error {
	given, err := attributesOf(root)
	if err != nil {
		return err
	}
	if err := refuseAny(root, "on rdf:RDF", given.syntax); err != nil {
		return err
	}
	return p.eachChild(func(e *element) error {
		_, err := p.node(e)
		return err
	})
}

func (p *parser) eachChild(read func(*element) error) error {
	for {
		child, err := p.scanner.child()
		if child == nil {
			return err
		}
		if err := read(child); err != nil {
			return err
		}
	}
}

func (p *parser) node(e *element) (rdf.Term, error) {
	if local := e.inRDF(); local == "li" || slices.Contains(reserved, local) {
		return "", e.fail("it cannot be a node")
	}
	given, err := attributesOf(e)
	if err != nil {
		return "", err
	}
	subject, err := p.identify(e, &given, "about")
	if err != nil {
		return "", err
	}
	if err := refuseAny(e, "here: a node has one of rdf:about, rdf:ID and rdf:nodeID", given.syntax); err != nil {
		return "", err
	}
	if e.inRDF() != "Description" {
		class, err := e.iriOf(e.name)
		if err != nil {
			return "", err
		}
		if err := p.state(subject, rdf.Type, class); err != nil {
			return "", err
		}
	}
	if err := p.describe(subject, e, given.properties); err != nil {
		return "", err
	}
	return subject, p.properties(subject)
}

// identify returns the node that an element names, or else a new one.
func (p *parser) identify(e *element, given *attributes, iriAttribute string) (rdf.Term, error) {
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

func (p *parser) define(e *element, id string) (rdf.Term, error) {
	iri, err := e.resolve("#" + id)
	if err == nil && p.ids[iri] {
		return "", e.fail("the rdf:ID %.80q is used twice", id)
	}
	p.ids[iri] = true
	return iri, err
}

// describe states the properties that are written as attributes.
func (p *parser) describe(subject rdf.Term, e *element, properties []attribute) error {
	for _, a := range properties {
		predicate, err := e.iriOf(a.name)
		if err != nil {
			return err
		}
		read := e.text
		if predicate == rdf.Type {
			read = e.resolve
		}
		value, err := read(a.value)
		if err != nil {
			return err
		}
		if err := p.state(subject, predicate, value); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) newBlank() (rdf.Term, error) {
	p.blanks++
	return p.blank("n" + strconv.Itoa(p.blanks))
}

func (p *parser) blank(label string) (rdf.Term, error) {
	digest, err := p.content.sum()
	return rdf.Blank("x" + digest + label), err
}

func (p *parser) state(subject, predicate, object rdf.Term) error {
	return p.emit(rdf.Triple{S: subject, P: predicate, O: object})
}
