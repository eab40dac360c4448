package sbom

import "pets/internal/rdf"

// Direction says which end of an SPDX relationship went into the other.
type Direction int

// The directions. The zero value is that of a type that is not known.
const (
	Unrelated Direction = iota + 1 // neither did
	Down                           // the second went into the first
	Up                             // the first went into the second
)

// What SPDX may put in place of an element.
const (
	None        rdf.Term = "NONE"
	NoAssertion rdf.Term = "NOASSERTION"
)

// Relate takes an SPDX relationship. Unless it is complete, the whole may have other parts.
func (g *Graph) Relate(first rdf.Term, direction Direction, second rdf.Term, complete bool) {
	whole, part := first, second
	if direction == Up {
		whole, part = second, first
	}
	if direction != Up && direction != Down || whole == None || whole == NoAssertion {
		return
	}
	if part == NoAssertion || !complete {
		g.Doubt(whole)
	}
	if part != None && part != NoAssertion {
		if g.node(whole) == g.node(part) {
			return // two entries with one purl: that tells nothing of its inputs
		}
		if g.Link(whole, part); g.node(whole).isDocument {
			g.About(part)
		}
	}
	g.State(whole)
}
