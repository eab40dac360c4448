package epcis

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const namespaceXSI = "http://www.w3.org/2001/XMLSchema-instance"

type xmlReader struct {
	decoder  *xml.Decoder
	meter    *meter
	document *document
}

func readXML(text *meter, d *document) error {
	r := xmlReader{decoder: format.NewXMLDecoder(text), meter: text, document: d}
	return r.findRecords(0, false)
}

// findRecords reads to the end of an element, or of the text at depth 0. The
// versions and kinds of document differ only in what they wrap records in.
func (r *xmlReader) findRecords(depth int, inEventList bool) error {
	for {
		token, err := r.decoder.Token()
		if depth == 0 && errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return format.XMLErrorAt(r.decoder, err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			return nil
		case xml.StartElement:
			if err := r.enter(token, depth+1, inEventList); err != nil {
				return err
			}
		}
	}
}

func (r *xmlReader) enter(start xml.StartElement, depth int, inEventList bool) error {
	defer r.document.namespaces.scope()()
	n, err := r.open(start, depth)
	if err != nil {
		return err
	}
	var take func(*node) error
	switch {
	case n.is("extension"):
		return r.findRecords(depth, inEventList)
	case inEventList, isEvent(n.local):
		take = r.document.takeEvent
	case n.is("VocabularyElement"):
		take = r.document.takeElement
	case n.local == "ignoreFields":
		take = r.ignoreFields
	default:
		return r.findRecords(depth, n.is("EventList"))
	}
	if err := r.fill(n, depth); err != nil {
		return err
	}
	r.meter.nextRecord()
	return take(n)
}

func (r *xmlReader) ignoreFields(list *node) error {
	for _, field := range list.children {
		r.document.unhashed[field.name] = true
	}
	return nil
}

// open makes a node of a start tag, with its attributes as children.
func (r *xmlReader) open(start xml.StartElement, depth int) (*node, error) {
	line, _ := r.decoder.InputPos()
	n := &node{name: nameOf(start.Name), line: line}
	for _, attribute := range start.Attr {
		switch space := attribute.Name.Space; {
		case space == "xmlns":
			r.document.namespaces.bind(attribute.Name.Local, attribute.Value)
		case space != namespaceXSI && attribute.Name != xml.Name{Local: "xmlns"}:
			n.children = append(n.children, &node{name: nameOf(attribute.Name), text: strings.TrimSpace(attribute.Value), line: line})
		}
	}
	r.meter.values += len(start.Attr)
	if n.space != "" && !turtle.HasScheme(n.space) {
		r.document.warn(n, "the prefix or namespace %.40q is not declared as an IRI, so its fields are put under %s", n.space, rdf.NamespaceID)
	}
	return n, format.XMLErrorAt(r.decoder, r.meter.countValue(depth))
}

func nameOf(n xml.Name) name {
	if strings.HasPrefix(n.Space, schemaPrefix) {
		return name{local: n.Local}
	}
	return name{n.Space, n.Local}
}

// fill reads the content of an open element.
func (r *xmlReader) fill(n *node, depth int) error {
	var text []byte
	for {
		token, err := r.decoder.Token()
		if err != nil {
			return format.XMLErrorAt(r.decoder, err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			n.text = strings.TrimSpace(string(text))
			return nil
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			child, err := r.open(token, depth+1)
			if err == nil {
				err = r.fill(child, depth+1)
			}
			if err != nil {
				return err
			}
			n.children = append(n.children, child)
		}
	}
}
