package spdx

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/ingest/sbom"
	"pets/internal/rdf"
)

const vocabulary = "http://spdx.org/rdf/terms#"

// InRDF lets a reader of any RDF syntax give the links of an SPDX document too, after its own triples.
func InRDF(head format.Head, options format.Options, emit format.Emit, read func(format.Emit) (rdf.Prefixes, error)) (rdf.Prefixes, error) {
	if !strings.Contains(head.Text, "spdx.org/rdf/") {
		return read(emit)
	}
	s := statements{values: map[property][]rdf.Term{}, classes: map[rdf.Term]string{}}
	prefixes, err := read(func(triple rdf.Triple) error {
		s.note(triple)
		return emit(triple)
	})
	if err != nil || s.hasLinks {
		return prefixes, err
	}
	graph := sbom.NewGraph(options.Warn)
	if s.isOfVersion3 {
		graph.Warn("SPDX 3 gives links only as JSON with the context of SPDX, so no report follows this file: export it as that")
	}
	if err := s.convert(graph); err != nil {
		return nil, err
	}
	return prefixes, graph.Emit(emit)
}

// statements are those of a file in the vocabulary of SPDX 2.
type statements struct {
	values       map[property][]rdf.Term
	classes      map[rdf.Term]string
	elements     []rdf.Term // in the order of the file
	hasLinks     bool       // it is an SBOM that was read as one, or a copy of a server's data
	isOfVersion3 bool
}

type property struct {
	of   rdf.Term
	name string
}

var (
	elementClasses = []string{"SpdxDocument", "Package", "File", "Snippet"}
	usedProperties = []string{
		"specVersion", "name", "fileName", "versionInfo", "externalRef", "referenceType", "referenceLocator",
		"describesPackage", "hasFile", "snippetFromFile", "relationship", "relationshipType", "relatedSpdxElement",
	}
)

func (s *statements) note(triple rdf.Triple) {
	s.hasLinks = s.hasLinks || triple.P == rdf.MadeFrom || triple.P == rdf.ListedIn
	predicate := triple.P.Value()
	s.isOfVersion3 = s.isOfVersion3 || strings.HasPrefix(predicate, "https://spdx.org/rdf/3") && strings.HasSuffix(predicate, "/relationshipType")
	if name, ok := strings.CutPrefix(predicate, vocabulary); ok && slices.Contains(usedProperties, name) {
		s.values[property{triple.S, name}] = append(s.values[property{triple.S, name}], triple.O)
	}
	if triple.P != rdf.Type || s.classes[triple.S] != "" {
		return
	}
	if class, ok := strings.CutPrefix(triple.O.Value(), vocabulary); ok && slices.Contains(elementClasses, class) {
		s.classes[triple.S], s.elements = class, append(s.elements, triple.S)
	}
}

func (s *statements) all(of rdf.Term, name string) []rdf.Term { return s.values[property{of, name}] }

func (s *statements) text(of rdf.Term, name string) string {
	if values := s.all(of, name); len(values) > 0 {
		return strings.TrimSpace(values[0].Value())
	}
	return ""
}

func (s *statements) purlOf(element rdf.Term, graph *sbom.Graph) string {
	for _, reference := range s.all(element, "externalRef") {
		if locator := s.text(reference, "referenceLocator"); isPurl(graph, s.text(reference, "referenceType"), locator) {
			return locator
		}
	}
	return ""
}

func (s *statements) convert(graph *sbom.Graph) error {
	var documents, listed []rdf.Term
	var content []string
	things := make([]sbom.Thing, len(s.elements))
	for i, e := range s.elements {
		things[i] = sbom.Thing{
			Address: e, Purl: s.purlOf(e, graph), Label: cmp.Or(s.text(e, "name"), s.text(e, "fileName")), Version: s.text(e, "versionInfo"),
			Linkable: e.IsIRI(), IsDocument: s.classes[e] == "SpdxDocument",
		}
		content = append(content, things[i].Purl, things[i].Label, things[i].Version)
	}
	identity, addresses := sbom.Unnamed(content), map[rdf.Term]rdf.Term{}
	for i, thing := range things {
		if !thing.Linkable {
			thing.Address = sbom.Within(identity, fmt.Sprint(i))
		}
		if err := graph.Add(thing); err != nil {
			return err
		}
		if addresses[s.elements[i]] = thing.Address; !thing.IsDocument {
			listed = append(listed, thing.Address)
		} else if s.text(s.elements[i], "specVersion") != "" { // else it is only referred to
			documents = append(documents, thing.Address)
		}
	}
	for _, e := range s.elements {
		s.relate(graph, e, addresses)
	}
	for _, document := range documents {
		if graph.State(document); len(documents) == 1 {
			graph.Gather(document, listed)
		}
	}
	return nil
}

func (s *statements) relate(graph *sbom.Graph, element rdf.Term, addresses map[rdf.Term]rdf.Term) {
	self := addresses[element]
	addressOf := func(other rdf.Term) rdf.Term {
		switch name := strings.ToUpper(strings.TrimPrefix(other.Value(), vocabulary)); {
		case name == string(sbom.None):
			return sbom.None
		case name == string(sbom.NoAssertion) || !other.IsIRI() && addresses[other] == "":
			return sbom.NoAssertion
		default:
			return cmp.Or(addresses[other], other)
		}
	}
	for _, part := range slices.Concat(s.all(element, "describesPackage"), s.all(element, "hasFile")) {
		graph.Relate(self, sbom.Down, addressOf(part), true)
	}
	for _, file := range s.all(element, "snippetFromFile") {
		graph.Relate(self, sbom.Up, addressOf(file), true)
	}
	for _, relationship := range s.all(element, "relationship") {
		kind, others := tagOf(s.text(relationship, "relationshipType")), s.all(relationship, "relatedSpdxElement")
		if len(others) == 0 {
			graph.Warn("a relationship of %.200s has no relatedSpdxElement", self)
			graph.Doubt(self)
		}
		for _, other := range others {
			graph.Relate(self, linkOf(graph, kind, false, s.text(other, "specVersion") == ""), addressOf(other), true)
		}
	}
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])`)

// tagOf turns …#relationshipType_dependsOn into DEPENDS_ON.
func tagOf(iri string) string {
	name := strings.TrimPrefix(strings.TrimPrefix(iri, vocabulary), "relationshipType_")
	irregular := map[string]string{"amendment": "AMENDS", "dataFile": "DATA_FILE_OF", "documentation": "DOCUMENTATION_OF", "testcaseOf": "TEST_CASE_OF"}
	return cmp.Or(irregular[name], strings.ToUpper(wordStart.ReplaceAllString(name, "${1}_$2")))
}
