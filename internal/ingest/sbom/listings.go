package sbom

import (
	"slices"

	"pets/internal/rdf"
)

// About says that the document is the SBOM of a thing.
func (g *Graph) About(address rdf.Term) { g.node(address).isSubject = true }

// products picks the things whose own SBOM this is. Some tools describe every package,
// and some none; a package that another holds is then only a component.
func (g *Graph) products() []*node {
	var subjects, tops []*node
	describesAll := true
	for _, n := range g.ordered {
		if n.isDocument {
			continue
		}
		if n.isSubject {
			subjects = append(subjects, n)
		} else if n.name.IsPurl() {
			describesAll = false
		}
		if !slices.ContainsFunc(n.holders, func(holder *node) bool { return !holder.isDocument }) {
			tops = append(tops, n)
		}
	}
	if len(subjects) == 0 {
		return tops
	}
	if tops = slices.DeleteFunc(tops, func(n *node) bool { return !n.isSubject }); describesAll && len(tops) > 0 {
		return tops
	}
	return subjects
}

// addListings records what this document has, under a digest of all that it says of links.
func (g *Graph) addListings() {
	products := g.products()
	var said []string
	for _, n := range g.ordered {
		said = append(said, string(n.name)+string(n.listing()))
		for _, part := range n.parts {
			said = append(said, string(n.name+part.name))
		}
	}
	for _, n := range products {
		said = append(said, string(n.name))
	}
	slices.Sort(said)
	digest := Digest(said)
	list := func(name, listing rdf.Term) {
		g.add(name, rdf.ListedIn, listing)
		g.add(listing, rdf.Lists, name)
	}
	withInputs := rdf.WithInputs.Of(digest)
	for _, n := range g.ordered {
		list(n.name, n.listing().Of(digest))
	}
	for _, address := range g.aliases {
		list(address, withInputs)
	}
	for _, n := range products {
		list(n.name, rdf.Products.Of(digest))
	}
}

func (n *node) listing() rdf.Listing {
	if n.hasUnknownInputs() {
		return rdf.WithoutInputs
	}
	return rdf.WithInputs
}

// addPackage lets a purl be found by its other spellings.
func (g *Graph) addPackage(n *node) {
	purl, err := rdf.ParsePackage(n.name.Value())
	if err != nil {
		return
	}
	if g.add(n.name, rdf.OfPackage, purl.Key()); !purl.HasVersion() {
		return
	}
	release := purl.Release()
	if g.add(n.name, rdf.SameRelease, release); len(n.parts) > 0 {
		g.add(release, rdf.SameRelease, n.name)
	}
}
