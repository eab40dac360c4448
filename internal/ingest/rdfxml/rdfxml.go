// Package rdfxml reads RDF/XML as a stream. The scanner turns XML into elements
// with their namespaces, base and language; the parser descends RDF's grammar over them.
package rdfxml

import (
	"io"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Format is RDF/XML, with or without the rdf:RDF element.
var Format = format.Format{Extensions: []string{".rdf", ".owl", ".xml"}, Fits: fits, Read: read}

func fits(head format.Head) bool {
	switch root := head.Root; {
	case root.Space == rdf.NamespaceRDF, root.Local == "RDF" && strings.HasPrefix(root.Space, "&"):
		return true
	case root.Local == "": // the entities may fill the head
		return strings.HasPrefix(strings.TrimSpace(head.Text), "<?xml") && strings.Contains(head.Text, "<!DOCTYPE rdf:RDF") ||
			strings.HasPrefix(head.Text, "<!DOCTYPE rdf:RDF")
	default: // a lone node, unless it is a table of triples, or only has RDF somewhere inside
		text := strings.ToLower(head.Text)
		return strings.Contains(root.Space, ":") && (strings.Contains(text, rdf.NamespaceRDF) || strings.HasSuffix(root.Space, "#")) &&
			!strings.Contains(text, "<triple") && !strings.Contains(text, ":triple") && !strings.Contains(text, "<rdf:rdf")
	}
}

func read(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	content := newContent(text, options.Base)
	defer content.rest.Close()
	pieces := &format.Pieces{Text: content, Keep: options.Keep}
	p := parser{scanner: newScanner(pieces, options.Base), content: content, emit: pieces.Ending(emit), ids: map[rdf.Term]bool{}}
	if p.document(); p.err != nil {
		return nil, p.err
	}
	return p.prefixes, nil
}
