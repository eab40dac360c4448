package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/input/format"
	"pets/internal/rdf"
)

// element is a <triple>, or one of its children.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
	Text       string     `xml:",chardata"`
}

// ReadXML reads <triple> records, whose parts are cells like those of a table.
func ReadXML(r io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	decoder := format.NewXMLDecoder(r)
	decoder.Entity = xml.HTMLEntity
	document := &sheet{declared: rdf.Prefixes{}}
	if err := readRecords(decoder, document); err != nil {
		return nil, format.XMLError(err)
	}
	return document.triples(options, emit)
}

func readRecords(decoder *xml.Decoder, document *sheet) error {
	for elements := 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && len(document.records) == 0 && elements != 1:
			return errors.New("this XML has no <triple> records with a subject, predicate and object")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if start, ok := token.(xml.StartElement); ok {
			elements++
			if err := readElement(decoder, document, start, line); err != nil {
				return err
			}
		}
	}
}

func readElement(decoder *xml.Decoder, document *sheet, start xml.StartElement, line int) error {
	switch name := strings.ToLower(start.Name.Local); {
	case start.Name.Space == rdf.NamespaceRDF:
		return format.NotRead("RDF/XML", format.ConvertWithRiot)
	case name == "trix":
		return format.NotRead("TriX", format.ConvertWithRiot)
	case name == "workbook":
		return format.NotRead("a spreadsheet's own format", format.SaveAsCSV)
	case name != "triple":
		return declareNamespaces(document, start.Attr, line)
	}
	var triple element
	if err := decoder.DecodeElement(&triple, &start); err != nil {
		return err
	}
	entry := record{line: line}
	for _, part := range append(triple.Children, element{Attributes: triple.Attributes}) {
		if err := declareNamespaces(document, part.Attributes, line); err != nil {
			return err
		}
	}
	if err := triple.fill(&entry); err != nil {
		return format.ErrorOn(line, "%v", err)
	}
	document.records = append(document.records, entry)
	return nil
}

func declareNamespaces(document *sheet, attributes []xml.Attr, line int) error {
	for _, attribute := range attributes {
		if attribute.Name.Space != "xmlns" {
			continue
		}
		if err := document.declare(line, attribute.Name.Local, attribute.Value); err != nil {
			return err
		}
	}
	return nil
}

// fill takes a triple's attributes and children, and the attributes of its object.
func (e element) fill(entry *record) error {
	attributes := e.Attributes
	for _, child := range e.Children {
		f, known := fieldCalled(child.XMLName.Local)
		switch {
		case strings.EqualFold(child.XMLName.Local, "triple"):
			return errors.New("a <triple> holds another")
		case known && len(child.Children) > 0:
			return fmt.Errorf("the %s holds the element <%s>, where only text may be", f, child.Children[0].XMLName.Local)
		case known && f == fieldObject:
			attributes = append(attributes, child.Attributes...)
		}
		attributes = append(attributes, xml.Attr{Name: child.XMLName, Value: child.Text})
	}
	for _, attribute := range attributes {
		f, known := fieldCalled(attribute.Name.Local)
		if !known || attribute.Name.Space == "xmlns" {
			continue
		}
		if entry.fields[f] != "" {
			return fmt.Errorf("this <triple> has more than one %s", f)
		}
		entry.fields[f] = trim(attribute.Value)
	}
	return nil
}
