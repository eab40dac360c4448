package rdfxml

import (
	"encoding/xml"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const namespaceXML = "http://www.w3.org/XML/1998/namespace"

// name is that of an element or attribute.
type name struct {
	written   xml.Name // Space is the prefix
	namespace string
}

type attribute struct {
	name
	value string
}

// element is a start tag, with what it inherits.
type element struct {
	name
	attributes     []attribute // without the declarations of namespaces
	declares       []string
	base, language string
	line           int
	scanner        *scanner
}

// bindings holds each prefix's namespaces, the innermost last.
type bindings map[string][]string

func (b bindings) bind(prefix, namespace string) { b[prefix] = append(b[prefix], namespace) }

func (b bindings) lookUp(prefix string) string {
	if bound := b[prefix]; len(bound) > 0 {
		return bound[len(bound)-1]
	}
	return ""
}

func (b bindings) release(prefixes []string) {
	for _, prefix := range prefixes {
		b[prefix] = b[prefix][:len(b[prefix])-1]
	}
}

func (s *scanner) enter(start xml.StartElement) *element {
	parent := s.open[len(s.open)-1]
	e := &element{base: parent.base, language: parent.language, line: s.line, scanner: s}
	s.open = append(s.open, e)
	for _, a := range start.Attr {
		switch {
		case a.Name.Space == "xmlns":
			s.bind(e, a.Name.Local, a.Value)
		case a.Name == xml.Name{Local: "xmlns"}:
			s.bind(e, "", a.Value)
		default:
			e.attributes = append(e.attributes, attribute{name{written: a.Name}, a.Value})
		}
	}
	e.name = s.qualify(start.Name)
	seen := map[xml.Name]bool{}
	for i := range e.attributes {
		a := &e.attributes[i]
		if a.written.Space != "" {
			a.name = s.qualify(a.written)
		}
		full := xml.Name{Space: a.namespace, Local: a.written.Local}
		if seen[full] {
			e.fail("the attribute %s stands twice", spell(a.written))
		}
		seen[full] = true
		e.inherit(*a)
	}
	return e
}

func (s *scanner) bind(e *element, prefix, namespace string) {
	s.bindings.bind(prefix, namespace)
	e.declares = append(e.declares, prefix)
	if _, known := s.prefixes[prefix]; !known && rdf.IsPrefix(prefix) && turtle.IsAbsolute(namespace) {
		s.prefixes[prefix] = namespace
	}
}

func (s *scanner) qualify(written xml.Name) name {
	namespace := s.bindings.lookUp(written.Space)
	if namespace == "" && written.Space != "" {
		s.fail("the prefix of %.80s is not declared", spell(written))
	}
	return name{written, namespace}
}

// inherit takes what also holds for the elements within.
func (e *element) inherit(a attribute) {
	switch {
	case a.namespace != namespaceXML:
	case a.written.Local == "lang":
		e.language = a.value
	case a.written.Local == "base" && (e.base == "" || turtle.IsAbsolute(a.value)):
		e.base = a.value
	case a.written.Local == "base" && turtle.IsAbsolute(e.base):
		e.base = turtle.Resolve(e.base, a.value)
	}
}

// resolve returns the IRI that an attribute's value refers to.
func (e *element) resolve(reference string) rdf.Term {
	switch {
	case turtle.IsAbsolute(reference):
		return rdf.IRI(reference)
	case !turtle.IsAbsolute("base:" + reference):
		e.fail("%.200q has a character that an IRI cannot have, such as a space", reference)
	case !turtle.IsAbsolute(e.base):
		e.fail("%.200q is a relative IRI: declare a full xml:base, or pass --base", reference)
	default:
		return rdf.IRI(turtle.Resolve(e.base, reference))
	}
	return ""
}

// iriOf returns the IRI of the element's name, or of an attribute's.
func (e *element) iriOf(n name) rdf.Term {
	if n.namespace == "" {
		e.fail("%.80s is in no namespace", spell(n.written))
	}
	return e.resolve(n.namespace + n.written.Local)
}

func (e *element) text(value string) rdf.Term {
	if e.language == "" {
		return rdf.Text(value)
	}
	if !rdf.IsLanguageTag(e.language) {
		e.fail("xml:lang is %.40q, which is no tag such as en or pt-BR", e.language)
	}
	return rdf.Tagged(value, e.language)
}

func (e *element) fail(message string, args ...any) {
	e.scanner.stop(format.ErrorOn(e.line, "<%.80s>: "+message, append([]any{spell(e.written)}, args...)...))
}

// inRDF returns the local name, if it is in RDF's namespace.
func (n name) inRDF() string {
	if n.namespace == rdf.NamespaceRDF {
		return n.written.Local
	}
	return ""
}

func spell(written xml.Name) string { return strings.TrimPrefix(written.Space+":"+written.Local, ":") }
