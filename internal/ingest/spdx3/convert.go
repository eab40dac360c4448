package spdx3

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/ingest/sbom"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

var (
	artifacts   = []string{"software_Package", "software_File", "software_Snippet", "ai_AIPackage", "dataset_DatasetPackage", "build_Build"}
	collections = []string{"SpdxDocument", "software_Sbom", "Bom", "Bundle"}
)

type converter struct {
	graph    *sbom.Graph
	identity string // of the document, for identifiers that hold only within it
	prefixes rdf.Prefixes
	known    map[rdf.Term]bool // defined here, or imported
	// identifiers are those that stand by themselves, for a package to refer to.
	identifiers map[string]*element
}

func convert(document *element, identity string, graph *sbom.Graph) error {
	c := converter{graph, identity, rdf.Prefixes{}, map[rdf.Term]bool{}, map[string]*element{}}
	elements := document.appendAll(nil)
	for _, e := range append(elements, document) {
		if c.learnPrefixes(e); e.Identifier != "" && e.ID != "" {
			c.identifiers[e.ID] = e
		}
	}
	for _, e := range elements {
		if err := c.declare(e); err != nil {
			return err
		}
	}
	for _, e := range elements {
		if err := c.relate(e); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(elements, func(e *element) bool { return e.Type == "SpdxDocument" }); i >= 0 {
		c.gather(elements[i], elements)
	}
	return nil
}

// appendAll lists the elements that are spelt out, at any depth.
func (e *element) appendAll(elements []*element) []*element {
	if e == nil {
		return elements
	}
	trim := strings.TrimSpace
	e.ID, e.Type, e.Relationship = trim(cmp.Or(e.ID, e.AtID)), trim(cmp.Or(e.Type, e.AtType)), trim(e.Relationship)
	if e.Type != "" || e.Relationship != "" {
		elements = append(elements, e)
	}
	for _, inner := range slices.Concat(e.Graph, e.Members, e.Roots, e.From, e.To, e.InFile) {
		elements = inner.appendAll(elements)
	}
	return elements
}

func (c converter) learnPrefixes(e *element) {
	for _, entry := range e.Namespaces {
		c.prefixes[entry.Prefix] = entry.Namespace
	}
	contexts, _ := e.Context.([]any)
	for _, context := range contexts {
		terms, _ := context.(map[string]any)
		for term, definition := range terms {
			if namespace, isText := definition.(string); isText {
				c.prefixes[term] = namespace
			}
		}
	}
}

func (c converter) declare(e *element) error {
	for _, imported := range e.Imports {
		c.known[c.address(imported.ID)] = true
	}
	address := c.address(e.ID)
	c.known[address] = true
	thing := sbom.Thing{Address: address, Purl: e.Purl, Label: e.Name, Version: e.Version, Linkable: !strings.HasPrefix(address.Value(), c.identity)}
	switch {
	case slices.Contains(collections, e.Type):
		thing.IsDocument = true
	case !slices.Contains(artifacts, e.Type):
		return nil
	}
	if e.ID == "" || address == sbom.None || address == sbom.NoAssertion {
		return fmt.Errorf("the %s %.80q has no spdxId", e.Type, e.Name)
	}
	for _, other := range e.Others {
		other = cmp.Or(c.identifiers[other.ID], other)
		if strings.EqualFold(other.IdentifierType, "packageUrl") || other.IdentifierType == "purl" {
			thing.Purl = cmp.Or(thing.Purl, other.Identifier)
		}
	}
	return c.graph.Add(thing)
}

func (c converter) relate(e *element) error {
	if slices.ContainsFunc(slices.Concat(e.Roots, e.InFile, e.From, e.To), func(end *element) bool { return end.ID == "" }) {
		return fmt.Errorf("the %s %.200q refers to an element that has no spdxId", e.Type, e.ID)
	}
	for _, root := range e.Roots {
		if c.graph.Has(c.address(e.ID)) {
			c.graph.Relate(c.address(e.ID), sbom.Down, c.resolve(root), true)
		}
	}
	for _, file := range e.InFile {
		c.graph.Relate(c.resolve(file), sbom.Down, c.address(e.ID), true)
	}
	if e.Relationship == "" && e.Type != "Relationship" && e.Type != "LifecycleScopedRelationship" {
		return nil
	}
	direction := directionOf(inCamelCase(e.Relationship))
	switch {
	case direction == 0:
		c.graph.Warn("%.80q is no relationship type of SPDX 3.0, and gives no link", e.Relationship)
		return nil
	case direction == sbom.Unrelated:
		return nil
	case len(e.From) != 1:
		return fmt.Errorf(`the relationship %.200q must have one "from"`, e.ID)
	}
	from, completeness := c.resolve(e.From[0]), rdf.IRI(strings.TrimSpace(e.Completeness)).LocalName()
	for _, to := range e.To {
		c.graph.Relate(from, direction, c.resolve(to), completeness == "complete" || e.Completeness == "")
	}
	if len(e.To) == 0 {
		c.graph.Relate(from, direction, sbom.None, completeness == "complete")
	}
	return nil
}

// gather lets a reference to the document reach all that it lists.
func (c converter) gather(document *element, elements []*element) {
	var listed []rdf.Term
	for _, e := range elements {
		if slices.Contains(artifacts, e.Type) {
			listed = append(listed, c.address(e.ID))
		}
	}
	c.graph.Gather(c.address(document.ID), listed)
	c.graph.State(c.address(document.ID))
}

func (c converter) resolve(reference *element) rdf.Term {
	address := c.address(reference.ID)
	if address.IsIRI() && !c.known[address] {
		c.graph.Warn("%.200s is referred to, but neither defined nor imported", reference.ID)
	}
	return address
}

func (c converter) address(id string) rdf.Term {
	id = strings.TrimSpace(id)
	switch id[strings.LastIndexAny(id, "/:")+1:] {
	case "NoneElement":
		return sbom.None
	case "NoAssertionElement":
		return sbom.NoAssertion
	}
	if prefix, local, found := strings.Cut(id, ":"); found && c.prefixes[prefix] != "" && !strings.HasPrefix(local, "//") {
		id = c.prefixes[prefix] + local
	}
	if turtle.IsAbsolute(id) {
		return rdf.IRI(id)
	}
	return sbom.Within(c.identity, id)
}
