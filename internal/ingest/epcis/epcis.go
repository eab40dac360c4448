// Package epcis reads EPCIS 2.0 in JSON-LD and XML, and 1.2 in XML, as triples
// of the trace vocabulary and of GS1's ontology.
//
// It holds one record at a time: an event, or an element of master data. Each
// syntax gives it as a tree of nodes (json.go, xml.go), which is brought into
// one shape (shape.go), named (hash.go) and told as triples (event.go).
package epcis

import (
	"io"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// The two syntaxes.
var (
	JSON = format.Format{Extensions: []string{".json", ".jsonld"}, Fits: fitsJSON, Read: readerOf(readJSON)}
	XML  = format.Format{Extensions: []string{".xml"}, Fits: fitsXML, Read: readerOf(readXML)}
)

func isDocument(name string) bool {
	return name == "EPCISDocument" || name == "EPCISQueryDocument" || name == "EPCISMasterDataDocument"
}

func fitsJSON(head format.Head) bool {
	if rest, isList := strings.CutPrefix(strings.TrimSpace(head.Text), "["); isList {
		head = format.NewHead(strings.TrimLeft(rest, "[ \t\r\n"))
	}
	for key, value := range head.Members {
		if key == "epcisBody" || key == "epcisHeader" || keywords[key] == "type" && (isDocument(value) || isEvent(value)) {
			return true
		}
	}
	return false
}

// fitsXML asks for more than the root's name, since Turtle may begin with <EPCISDocument> too.
func fitsXML(head format.Head) bool {
	has := func(text string) bool { return strings.Contains(head.Text, text) }
	switch root := head.Root; {
	case strings.HasPrefix(root.Space, schemaPrefix):
		return true
	case root.Local == "Envelope", root.Local == "StandardBusinessDocument": // as 1.2 is sent
		return root.Space != "" && has(schemaPrefix)
	default:
		return (isDocument(root.Local) || isEvent(root.Local)) && (has("</eventTime>") || has("</EPCISBody>") || has("</attribute>"))
	}
}

func readerOf(read func(*meter, *document) error) format.Reader {
	return func(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
		d := newDocument(options, emit)
		if err := read(&meter{text: text, peak: format.Peak{Keep: options.Keep}}, d); err != nil {
			return nil, err
		}
		return d.finish(), nil
	}
}
