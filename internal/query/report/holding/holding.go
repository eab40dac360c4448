// Package holding takes the merged links of many SBOMs apart again. Two products that list one
// library may each have other versions below it, so a way from a product counts only while it keeps
// to one SBOM. It may pass to a component's own SBOM, and with a doubt to any other where
// the inputs are left unknown. A link that no SBOM is known to have is always taken.
package holding

import (
	"slices"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/rdf"
)

// Link says that a part is in a whole.
type Link struct {
	Whole, Part rdf.Term
	// IsRespelling marks one from a purl to another of the same release, and Unsure one that may be another build.
	IsRespelling, Unsure bool
}

// Cause is why it is not sure that one thing holds another.
type Cause uint8

// The causes. The zero Cause is none.
const (
	InputsUnknown Cause = iota + 1 // an SBOM lists the thing without its inputs
	Unrecorded                     // it is not known which SBOM gives the thing's inputs
	OtherBuild                     // the inputs are those of a purl with more parts
	NotItsOwn                      // only another product's SBOM gives the thing such inputs
	OfStart                        // the thing is a start that may not be what was asked for
)

// Doubt is a cause, and the thing at which it arises.
type Doubt struct {
	Cause Cause
	At    rdf.Term
}

// Graph is the links of a report, and which SBOMs list their ends.
type Graph struct {
	// IsPartial says that some listings may be missing, so that no way can be ruled out.
	IsPartial bool

	meter  *budget.Meter
	things map[rdf.Term]*thing
	order  []*thing
	sboms  map[string]int32
}

type thing struct {
	name rdf.Term
	// The SBOMs that list it, that leave its inputs unknown, and that are about it.
	listed, open, own []int32
	links             []Link
}

// NewGraph returns an empty graph, whose work the meter pays for.
func NewGraph(meter *budget.Meter) *Graph {
	return &Graph{meter: meter, things: map[rdf.Term]*thing{}, sboms: map[string]int32{}}
}

func (g *Graph) thing(name rdf.Term) *thing {
	if g.things[name] == nil {
		g.things[name] = &thing{name: name}
		g.order = append(g.order, g.things[name])
	}
	return g.things[name]
}

// Add takes a link.
func (g *Graph) Add(link Link) {
	g.thing(link.Part)
	whole := g.thing(link.Whole)
	whole.links = append(whole.links, link)
}

// List takes the fact that a thing is on a list of an SBOM.
func (g *Graph) List(name, listing rdf.Term) {
	digest, list, ok := rdf.ParseListing(listing)
	if !ok {
		return
	}
	sbom, known := g.sboms[digest]
	if !known {
		sbom = int32(len(g.sboms))
		g.sboms[digest] = sbom
	}
	t := g.thing(name)
	t.listed = append(t.listed, sbom)
	if list == rdf.WithoutInputs {
		t.open = append(t.open, sbom)
	}
	// What has no purl belongs to one document, and whoever has its address refers to that.
	if list == rdf.Products || !name.IsPurl() {
		t.own = append(t.own, sbom)
	}
}

func (g *Graph) sort() {
	slices.SortFunc(g.order, func(a, b *thing) int { return strings.Compare(string(a.name), string(b.name)) })
	for _, t := range g.order {
		for _, sboms := range []*[]int32{&t.listed, &t.open, &t.own} {
			slices.Sort(*sboms)
			*sboms = slices.Compact(*sboms)
		}
		slices.SortFunc(t.links, func(a, b Link) int { return strings.Compare(string(a.Part), string(b.Part)) })
		t.links = slices.Compact(t.links)
	}
}

func has(sboms []int32, sbom int32) bool {
	_, found := slices.BinarySearch(sboms, sbom)
	return found
}

// isListed reports whether some SBOM has both ends of a link.
func (g *Graph) isListed(link Link) bool {
	few, many := g.things[link.Whole].listed, g.things[link.Part].listed
	if len(few) > len(many) {
		few, many = many, few
	}
	return slices.ContainsFunc(few, func(sbom int32) bool { return has(many, sbom) })
}
