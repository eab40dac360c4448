package rdfxml

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strconv"

	"pets/internal/rdf"
)

func rdfTerm(local string) rdf.Term { return rdf.IRI(rdf.NamespaceRDF + local) }

// properties reads the rest of the open element as what is said of subject.
func (p *parser) properties(subject rdf.Term) {
	members := 0
	for e := p.child(); e != nil; e = p.child() {
		predicate := e.iriOf(e.name)
		switch local := e.inRDF(); {
		case local == "Description" || slices.Contains(reserved, local):
			e.fail("it cannot be a property")
		case local == "li":
			members++
			predicate = rdfTerm("_" + strconv.Itoa(members))
		}
		p.property(subject, predicate, e)
	}
}

func (p *parser) property(subject, predicate rdf.Term, e *element) {
	given := attributesOf(e)
	id, reified := given.take("ID")
	object := p.object(e, given)
	p.state(subject, predicate, object)
	if reified {
		statement := p.define(e, id)
		p.state(statement, rdf.Type, rdfTerm("Statement"))
		p.state(statement, rdfTerm("subject"), subject)
		p.state(statement, rdfTerm("predicate"), predicate)
		p.state(statement, rdfTerm("object"), object)
	}
}

func (p *parser) object(e *element, given attributes) rdf.Term {
	if parseType, found := given.take("parseType"); found {
		refuseAny(e, "with rdf:parseType", given.syntax, given.properties)
		return p.parseAs(parseType)
	}
	text, child := p.textOrChild()
	hasText := len(bytes.TrimSpace(text)) > 0
	if child != nil {
		if hasText {
			e.fail(`it holds both text and elements, which needs rdf:parseType="Literal"`)
		}
		return p.onlyNode(e, given, child)
	}
	if datatype, found := given.take("datatype"); found {
		refuseAny(e, "with rdf:datatype", given.syntax, given.properties)
		return rdf.Typed(string(text), e.resolve(datatype))
	}
	if hasText || len(given.syntax)+len(given.properties) == 0 {
		refuseAny(e, "on a property that holds text", given.syntax, given.properties)
		return e.text(string(text))
	}
	object := p.identify(e, &given, "resource")
	refuseAny(e, "here: a property has one of rdf:resource and rdf:nodeID", given.syntax)
	p.describe(object, e, given.properties)
	return object
}

// textOrChild reads up to the first element within the open one, or to its end.
func (p *parser) textOrChild() (text []byte, child *element) {
	for {
		switch token := p.next().(type) {
		case xml.CharData:
			text = append(text, token...)
		case *element:
			return text, token
		case xml.EndElement, nil:
			return text, nil
		}
	}
}

func (p *parser) onlyNode(e *element, given attributes, child *element) rdf.Term {
	refuseAny(e, "on a property that holds a node", given.syntax, given.properties)
	object := p.node(child)
	if second := p.child(); second != nil {
		second.fail("it is a second node in <%.80s>, which may hold one: repeat the property", spell(e.written))
	}
	return object
}

func (p *parser) parseAs(parseType string) rdf.Term {
	switch parseType {
	case "Resource":
		object := p.newBlank()
		p.properties(object)
		return object
	case "Collection":
		return p.collection()
	default:
		return rdf.Typed(canonicalXML(p.scanner), rdfTerm("XMLLiteral"))
	}
}

func (p *parser) collection() rdf.Term {
	head, last := rdf.Nil, rdf.Term("")
	for e := p.child(); e != nil; e = p.child() {
		item := p.node(e)
		cell := p.newBlank()
		if last == "" {
			head = cell
		} else {
			p.state(last, rdf.Rest, cell)
		}
		last = cell
		p.state(cell, rdf.First, item)
	}
	if last != "" {
		p.state(last, rdf.Rest, rdf.Nil)
	}
	return head
}
