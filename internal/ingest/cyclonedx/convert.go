package cyclonedx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"pets/internal/ingest/sbom"
	"pets/internal/rdf"
)

type converter struct {
	graph    *sbom.Graph
	identity string
	linkable bool // a BOM-Link can name this document
}

func convert(bom *document, graph *sbom.Graph) error {
	parts, listings := bom.parts(), appendListings(nil, bom.Dependencies)
	c := converter{graph: graph}
	if c.identity, c.linkable = linkTo(bom.Serial, bom.Version); !c.linkable {
		c.identity = sbom.Unnamed(bom.Serial, parts, listings)
	}
	for _, p := range parts {
		if err := c.declare(p); err != nil {
			return err
		}
	}
	for _, p := range parts {
		c.place(p)
	}
	for n, entry := range listings {
		if slices.ContainsFunc(append(entry.dependsOn, entry.ref), func(ref string) bool { return strings.TrimSpace(ref) == "" }) {
			return fmt.Errorf("item %d of dependencies has an empty ref", n+1)
		}
		dependent := c.resolve(entry.ref)
		graph.State(dependent)
		for _, ref := range entry.dependsOn {
			graph.Link(dependent, c.resolve(ref))
		}
	}
	return c.crown(bom, parts)
}

func (c converter) declare(p part) error {
	// Whoever links to a bom-ref that is the purl can see the name in the link.
	refAsPurl, notPurl := rdf.Purl(p.id)
	if p.purl == "" && notPurl == nil {
		p.purl = p.id
	}
	purl, _ := rdf.Purl(p.purl)
	return c.graph.Add(sbom.Thing{
		Address: c.address(p.id), Purl: p.purl, Label: p.label, Version: p.version,
		Linkable: c.linkable && !strings.HasPrefix(p.id, madeUp) && refAsPurl != purl,
	})
}

func (c converter) place(p part) {
	address := c.address(p.id)
	if p.parent != "" {
		c.graph.Link(c.address(p.parent), address)
	}
	c.follow(address, p.boms)
	if quantity, err := strconv.ParseInt(p.quantity, 10, 32); err == nil && quantity >= 0 {
		c.graph.Count(address, quantity)
	} else if p.quantity != "" {
		c.graph.Warn("the quantity %.40q of %.80q is no whole number, and is left out", p.quantity, p.label)
	}
}

// follow links a thing to the documents that say what it is made of.
func (c converter) follow(address rdf.Term, boms []string) {
	for _, url := range boms {
		link, isLink := parseLink(url)
		switch {
		case isLink && link != bomLink{document: c.identity}:
			c.graph.Link(address, c.resolve(url))
		case !isLink && isMeantAsLink(url):
			c.graph.Warn("%.200q is no BOM-Link, which is urn:cdx:UUID/VERSION or urn:cdx:UUID/VERSION#BOM-REF", url)
			c.graph.Doubt(address)
		}
	}
}

// crown joins the document to its subject, and the subject to its inventory.
func (c converter) crown(bom *document, parts []part) error {
	self := rdf.IRI(c.identity)
	root, label := self, ""
	var contents []rdf.Term
	for _, p := range parts {
		switch p.standing {
		case subject:
			root, label = c.address(p.id), p.label
			c.graph.About(root)
		case inventory:
			contents = append(contents, c.address(p.id))
		}
	}
	c.doubt(bom.Compositions, root)
	if root == self && !c.linkable || len(parts)+len(bom.References) == 0 {
		return nil
	}
	c.follow(root, bomsAmong(bom.References))
	c.graph.Gather(root, contents)
	if !c.linkable {
		return nil
	}
	c.graph.Link(self, root)
	c.graph.State(self)
	return c.graph.Add(sbom.Thing{Address: self, Label: label, IsDocument: true})
}

// doubt heeds the compositions that admit to gaps. One that names nothing speaks of the root.
func (c converter) doubt(compositions []cdx.Composition, root rdf.Term) {
	for _, composition := range compositions {
		switch cdx.CompositionAggregate(strings.TrimSpace(string(composition.Aggregate))) {
		case cdx.CompositionAggregateComplete, cdx.CompositionAggregateNotSpecified, "":
			continue
		}
		refs := slices.Concat(items(composition.Assemblies), items(composition.Dependencies))
		for _, ref := range refs {
			c.graph.Doubt(c.resolve(string(ref)))
		}
		if len(refs)+len(items(composition.Vulnerabilities)) == 0 {
			c.graph.Doubt(root)
		}
	}
}

func (c converter) address(id string) rdf.Term {
	link, isLink := parseLink(id)
	switch {
	case !isLink:
		return sbom.Within(c.identity, id)
	case link.ref == "":
		return rdf.IRI(link.document)
	default:
		return sbom.Within(link.document, link.ref)
	}
}

// resolve finds what a bom-ref or a BOM-Link refers to.
func (c converter) resolve(ref string) rdf.Term {
	ref = strings.TrimSpace(ref)
	address := c.address(ref)
	if c.graph.Has(address) {
		return address
	}
	link, isLink := parseLink(ref)
	if !isLink {
		c.graph.Warn("%.200q is referred to, but no component has that bom-ref", ref)
		link.ref = ref
	}
	purl, err := rdf.Purl(link.ref)
	switch {
	case err != nil:
		return address
	case isLink: // the target may have another purl than its bom-ref, and then leads on from the address
		c.graph.Link(address, purl)
		c.graph.State(address)
		return address
	default:
		return purl
	}
}
