package input

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/rdf"
)

// element is a <triple>, or one of its children.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
	Text       string     `xml:",chardata"`
}

func readXML(r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = decodeCharset
	decoder.Entity = xml.HTMLEntity
	document := &sheet{declared: rdf.Prefixes{}}
	err := readRecords(decoder, document)
	if malformed, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = errorOn(malformed.Line, "the XML is not well formed: %s", malformed.Msg)
	}
	if err != nil {
		return nil, err
	}
	return document.triples(options, emit)
}

func decodeCharset(label string, r io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(label), "utf") {
		return r, nil // openText has made it UTF-8
	}
	charset, err := CodePage(label)
	if err != nil {
		return nil, errors.New("unknown encoding: save the file as UTF-8")
	}
	return charset.NewDecoder().Reader(r), nil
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
		return errRDFXML
	case name == "trix":
		return unreadFormat(".trix")
	case name == "workbook":
		return errSpreadsheet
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
		return errorOn(line, "%v", err)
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
