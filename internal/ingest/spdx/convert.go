package spdx

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spdx/tools-golang/spdx/v2/common"
	"github.com/spdx/tools-golang/spdx/v2/v2_3"

	"pets/internal/ingest/sbom"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const documentID common.ElementID = "DOCUMENT"

type converter struct {
	graph *sbom.Graph
	// namespaces has those of the external documents, and this one's under "".
	namespaces map[common.DocumentID]string
}

// element is a package, file or snippet.
type element struct {
	id, holder           common.ElementID
	purl, label, version string
}

func convert(document *v2_3.Document, graph *sbom.Graph) error {
	elements := elementsOf(document, graph)
	c := converter{graph, map[common.DocumentID]string{"": namespace(document.DocumentNamespace)}}
	for _, external := range document.ExternalDocumentReferences {
		c.namespaces[cmp.Or(external.DocumentRefID, " ")] = namespace(external.URI)
	}
	linkable := turtle.IsAbsolute(c.namespaces[""])
	if !linkable {
		graph.Warn("the document namespace %.200q is no URI, so no other document can refer to this one", document.DocumentNamespace)
		c.namespaces[""] = sbom.Unnamed(document.DocumentNamespace, document.DocumentName, elements)
	}
	self := element{id: cmp.Or(document.SPDXIdentifier, documentID), label: document.DocumentName}
	for _, e := range append(elements, self) {
		if e.id == "" {
			return fmt.Errorf("the package, file or snippet %.80q has no SPDXID", e.label)
		}
		thing := sbom.Thing{Address: c.local(e.id), Purl: e.purl, Label: e.label, Version: e.version, Linkable: linkable, IsDocument: e.id == self.id}
		if err := graph.Add(thing); err != nil {
			return err
		}
	}
	var loose []rdf.Term
	for _, e := range elements {
		if e.holder != "" {
			graph.Relate(c.local(e.holder), sbom.Down, c.local(e.id), true)
		} else {
			loose = append(loose, c.local(e.id))
		}
	}
	for _, r := range document.Relationships {
		if err := c.relate(r); err != nil {
			return fmt.Errorf("the relationship %s %s %s: %w", common.RenderDocElementID(r.RefA), r.Relationship, common.RenderDocElementID(r.RefB), err)
		}
	}
	graph.Gather(c.local(self.id), loose)
	graph.State(c.local(self.id))
	return nil
}

func elementsOf(document *v2_3.Document, graph *sbom.Graph) (elements []element) {
	addSnippet := func(s *v2_3.Snippet, file common.ElementID) {
		elements = append(elements, element{id: s.SnippetSPDXIdentifier, holder: cmp.Or(s.SnippetFromFileSPDXIdentifier, file), label: s.SnippetName})
	}
	addFiles := func(files []*v2_3.File, holder common.ElementID) {
		for _, f := range files {
			if f == nil {
				continue
			}
			elements = append(elements, element{id: f.FileSPDXIdentifier, holder: holder, label: f.FileName})
			for _, id := range slices.Sorted(maps.Keys(f.Snippets)) {
				addSnippet(cmp.Or(f.Snippets[id], &v2_3.Snippet{}), f.FileSPDXIdentifier)
			}
		}
	}
	for _, p := range document.Packages {
		elements = append(elements, element{id: p.PackageSPDXIdentifier, purl: purlOf(p, graph), label: p.PackageName, version: p.PackageVersion})
		addFiles(p.Files, p.PackageSPDXIdentifier)
	}
	addFiles(document.Files, "")
	for i := range document.Snippets {
		addSnippet(&document.Snippets[i], "")
	}
	return elements
}

func purlOf(p *v2_3.Package, graph *sbom.Graph) string {
	for _, reference := range p.PackageExternalReferences {
		if reference != nil && isPurl(graph, reference.RefType, reference.Locator) {
			return reference.Locator
		}
	}
	return ""
}

// isPurl goes by an external reference's type, which may be written as the IRI of the term.
func isPurl(graph *sbom.Graph, kind, locator string) bool {
	is := strings.EqualFold(rdf.IRI(strings.TrimSpace(kind)).LocalName(), common.TypePackageManagerPURL)
	if !is && strings.HasPrefix(locator, "pkg:") {
		graph.Warn("%.200q has the reference type %.40q and not purl, so its package is not found by it", locator, kind)
	}
	return is
}

func (c converter) relate(r *v2_3.Relationship) error {
	direction := linkOf(c.graph, r.Relationship, r.RefA.DocumentRefID != "", r.RefB.DocumentRefID != "")
	if direction != sbom.Up && direction != sbom.Down {
		return nil
	}
	first, err := c.resolve(r.RefA)
	if err != nil {
		return err
	}
	second, err := c.resolve(r.RefB)
	if err == nil {
		c.graph.Relate(first, direction, second, true)
	}
	return err
}

func (c converter) resolve(id common.DocElementID) (rdf.Term, error) {
	switch {
	case id.SpecialID == string(sbom.None):
		return sbom.None, nil
	case id.SpecialID != "":
		return sbom.NoAssertion, nil
	case id == common.DocElementID{}:
		return "", errors.New("one end is missing")
	case !turtle.IsAbsolute(c.namespaces[id.DocumentRefID]):
		return "", fmt.Errorf("no external document reference gives the URI of DocumentRef-%s", id.DocumentRefID)
	}
	address := sbom.Within(c.namespaces[id.DocumentRefID], common.RenderElementID(cmp.Or(id.ElementRefID, documentID)))
	if id.DocumentRefID == "" && !c.graph.Has(address) {
		c.graph.Warn("%.200s is in a relationship, but no element has that SPDXID", common.RenderDocElementID(id))
	}
	return address, nil
}

func (c converter) local(id common.ElementID) rdf.Term {
	return sbom.Within(c.namespaces[""], common.RenderElementID(id))
}

// namespace mends the spaces that some tools copy from a project's name.
func namespace(uri string) string {
	return strings.ReplaceAll(strings.TrimSuffix(strings.TrimSpace(uri), "#"), " ", "%20")
}
