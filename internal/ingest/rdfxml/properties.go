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
func (p *parser) properties(subject rdf.Term) error {
	members := 0
	return p.eachChild(func(e *element) error {
		predicate, err := e.iriOf(e.name)
		switch local := e.inRDF(); {
		case err != nil:
			return err
		case local == "Description" || slices.Contains(reserved, local):
			return e.fail("it cannot be a property")
		case local == "li":
			members++
			predicate = rdfTerm("_" + strconv.Itoa(members))
		}
		return p.property(subject, predicate, e)
	})
}

func (p *parser) property(subject, predicate rdf.Term, e *element) error {
	given, err := attributesOf(e)
	if err != nil {
		return err
	}
	id, reified := given.take("ID")
	object, err := p.object(e, given)
	if err != nil {
		return err
	}
	if err := p.state(subject, predicate, object); err != nil || !reified {
		return err
	}
	statement, err := p.define(e, id)
	for _, said := range [][2]rdf.Term{
		{rdf.Type, rdfTerm("Statement")}, {rdfTerm("subject"), subject}, {rdfTerm("predicate"), predicate}, {rdfTerm("object"), object},
	} {
		if err == nil {
			err = p.state(statement, said[0], said[1])
		}
	}
	return err
}

func (p *parser) object(e *element, given attributes) (rdf.Term, error) {
	if parseType, found := given.take("parseType"); found {
		if err := refuseAny(e, "with rdf:parseType", given.syntax, given.properties); err != nil {
			return "", err
		}
		return p.parseAs(parseType)
	}
	text, child, err := p.textOrChild()
	blank := len(bytes.TrimSpace(text)) == 0
	switch {
	case err != nil:
		return "", err
	case child != nil && !blank:
		return "", e.fail(`it holds both text and elements, which needs rdf:parseType="Literal"`)
	case child != nil:
		return p.onlyNode(e, given, child)
	}
	if datatype, found := given.take("datatype"); found {
		if err := refuseAny(e, "with rdf:datatype", given.syntax, given.properties); err != nil {
			return "", err
		}
		iri, err := e.resolve(datatype)
		return rdf.Typed(string(text), iri), err
	}
	if len(given.syntax)+len(given.properties) == 0 {
		return e.text(string(text))
	}
	if !blank {
		return "", refuseAny(e, "on a property that holds text", given.syntax, given.properties)
	}
	object, err := p.identify(e, &given, "resource")
	if err != nil {
		return "", err
	}
	if err := refuseAny(e, "here: a property has one of rdf:resource and rdf:nodeID", given.syntax); err != nil {
		return "", err
	}
	return object, p.describe(object, e, given.properties)
}

// textOrChild reads up to the first element within the open one, or to its end.
func (p *parser) textOrChild() (text []byte, child *element, err error) {
	for {
		token, err := p.scanner.next()
		if err != nil {
			return nil, nil, err
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case *element:
			return text, token, nil
		case xml.EndElement:
			return text, nil, nil
		}
	}
}

func (p *parser) onlyNode(e *element, given attributes, child *element) (rdf.Term, error) {
	if err := refuseAny(e, "on a property that holds a node", given.syntax, given.properties); err != nil {
		return "", err
	}
	object, err := p.node(child)
	if err != nil {
		return "", err
	}
	return object, p.eachChild(func(second *element) error {
		return second.fail("it is a second node in <%.80s>, which may hold one: repeat the property", spell(e.written))
	})
}

func (p *parser) parseAs(parseType string) (rdf.Term, error) {
	switch parseType {
	case "Resource":
		object, err := p.newBlank()
		if err != nil {
			return "", err
		}
		return object, p.properties(object)
	case "Collection":
		return p.collection()
	default:
		markup, err := canonicalXML(p.scanner)
		return rdf.Typed(markup, rdfTerm("XMLLiteral")), err
	}
}

func (p *parser) collection() (rdf.Term, error) {
	head, last := rdf.Nil, rdf.Term("")
	err := p.eachChild(func(e *element) error {
		item, err := p.node(e)
		if err != nil {
			return err
		}
		cell, err := p.newBlank()
		if err != nil {
			return err
		}
		if last == "" {
			head = cell
		} else if err := p.state(last, rdf.Rest, cell); err != nil {
			return err
		}
		last = cell
		return p.state(cell, rdf.First, item)
	})
	if err == nil && last != "" {
		err = p.state(last, rdf.Rest, rdf.Nil)
	}
	return head, err
}
