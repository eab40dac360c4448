package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// element is a <triple>, or one of its children.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr
	Children   []element
	Text       []byte
}

// ErrNoRecords is the error for XML of some other kind.
var ErrNoRecords = errors.New("this XML has no <triple> records with a subject, predicate and object")

// xmlDocument gathers records as rows, since a namespace holds for those above it too.
type xmlDocument struct {
	rows     spool.Spool
	count    int
	declared declarations
}

func (d *xmlDocument) read(text io.Reader) error {
	metered := &io.LimitedReader{R: text}
	decoder := format.NewXMLDecoder(metered)
	decoder.Entity = xml.HTMLEntity
	for elements, depth := 0, 0; ; {
		metered.N = maxRowBytes
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			elements++
			if strings.EqualFold(token.Name.Local, "triple") {
				err = d.readRecord(decoder, token, line)
			} else if depth++; depth > maxNesting {
				err = format.ErrorOn(line, "the XML is nested more than %d deep", maxNesting)
			} else {
				err = d.enter(token, line)
			}
		}
		switch {
		case metered.N <= 0:
			return format.ErrorOn(line, "a record or text here is longer than %d MB", maxRowBytes>>20)
		case errors.Is(err, io.EOF) && d.count == 0 && elements != 1:
			return ErrNoRecords
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}

func (d *xmlDocument) enter(start xml.StartElement, line int) error {
	switch name := strings.ToLower(start.Name.Local); {
	case start.Name.Space == rdf.NamespaceRDF:
		return format.ErrorOn(line, "this is RDF/XML inside other XML: save its rdf:RDF element as a file of its own")
	case name == "trix":
		return format.NotRead("TriX", format.ConvertWithRiot)
	case name == "workbook":
		return format.NotRead("a spreadsheet's own XML", format.SaveAsCSV)
	default:
		return d.declare(start.Attr, line)
	}
}

func (d *xmlDocument) readRecord(decoder *xml.Decoder, start xml.StartElement, line int) error {
	triple, err := readElement(decoder, start, new(0))
	if errors.Is(err, errTooManyParts) {
		return format.ErrorOn(line, "%v", err)
	}
	if err != nil {
		return err
	}
	for _, part := range append(triple.Children, element{Attributes: triple.Attributes}) {
		if err := d.declare(part.Attributes, line); err != nil {
			return err
		}
	}
	cells := make([]string, roleParent)
	if err := triple.fill(cells); err != nil {
		return format.ErrorOn(line, "%v", err)
	}
	d.count++
	return d.rows.Put(line, cells...)
}

var errTooManyParts = fmt.Errorf("this <triple> holds more than %d elements", maxNesting)

func readElement(decoder *xml.Decoder, start xml.StartElement, count *int) (element, error) {
	e := element{XMLName: start.Name, Attributes: start.Attr}
	if *count++; *count > maxNesting {
		return e, errTooManyParts
	}
	for {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.EndElement:
			return e, nil
		case xml.CharData:
			e.Text = append(e.Text, token...)
		case xml.StartElement:
			var child element
			child, err = readElement(decoder, token, count)
			e.Children = append(e.Children, child)
		}
		if err != nil {
			return e, err
		}
	}
}

func (d *xmlDocument) declare(attributes []xml.Attr, line int) error {
	for _, attribute := range attributes {
		if attribute.Name.Space != "xmlns" {
			continue
		}
		if err := d.declared.add(attribute.Name.Local, attribute.Value); err != nil {
			return format.ErrorOn(line, "%v", err)
		}
	}
	return nil
}

// fill takes a triple's attributes and children, and the attributes of its object.
func (e element) fill(cells []string) error {
	attributes := e.Attributes
	for _, child := range e.Children {
		f, known := triplePartCalled(child.XMLName.Local)
		switch {
		case strings.EqualFold(child.XMLName.Local, "triple"):
			return errors.New("a <triple> holds another")
		case known && len(child.Children) > 0:
			return fmt.Errorf("the %s holds the element <%s>, where only text may be", f, child.Children[0].XMLName.Local)
		case known && f == roleObject:
			attributes = append(attributes, child.Attributes...)
		}
		attributes = append(attributes, xml.Attr{Name: child.XMLName, Value: string(child.Text)})
	}
	for _, attribute := range attributes {
		f, known := triplePartCalled(attribute.Name.Local)
		if !known || attribute.Name.Space == "xmlns" {
			continue
		}
		if cells[f] != "" {
			return fmt.Errorf("this <triple> has more than one %s", f)
		}
		cells[f] = trim(attribute.Value)
	}
	return nil
}
