// Package sbom turns what any software bill of materials says into triples.
//
// A thing has an address, by which its own and other documents refer to it, and
// a name: its purl, or else that address. A document that refers to an address
// cannot know the purl, so the document that has both joins them by a link.
package sbom

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

const (
	sameAs      rdf.Term = "<" + rdf.NamespaceOWL + "sameAs>"
	versionInfo rdf.Term = "<" + rdf.NamespaceOWL + "versionInfo>"
)

// Thing is a component, package, file or document.
type Thing struct {
	Address              rdf.Term
	Purl, Label, Version string
	// Linkable says that other documents may know it by its address alone.
	Linkable   bool
	IsDocument bool
}

// Graph gathers one document: first its things, then what is said of their addresses.
type Graph struct {
	warnings
	names   map[rdf.Term]rdf.Term // by address
	nodes   map[rdf.Term]*node    // by name
	ordered []*node
	aliases []rdf.Term
	triples []rdf.Triple
	has     map[rdf.Triple]bool
}

type node struct {
	name                  rdf.Term
	parts, holders        []*node
	stated, doubted       bool // whether its inputs are given, and said to be incomplete
	quantityPerHolder     int64
	isDocument, isSubject bool
}

func (n *node) hasUnknownInputs() bool { return n.doubted || !n.stated }

// NewGraph returns an empty graph. Doubts go to warn, which may be nil.
func NewGraph(warn func(error)) *Graph {
	return &Graph{
		warnings: warnings{warn: warn, counts: map[string]int{}},
		names:    map[rdf.Term]rdf.Term{},
		nodes:    map[rdf.Term]*node{},
		has:      map[rdf.Triple]bool{},
	}
}

// Add declares a thing. Two with one address must have one name.
func (g *Graph) Add(thing Thing) error {
	name := thing.Address
	if purl, err := rdf.Purl(thing.Purl); err == nil {
		name = purl
	} else if strings.TrimSpace(thing.Purl) != "" {
		g.Warn("%.200q is no valid purl (%v), so that component joins no other SBOM by it", thing.Purl, err)
	}
	if earlier := cmp.Or(g.names[thing.Address], name); earlier != name {
		return fmt.Errorf("the identifier %s is given to two things, %s and %s", thing.Address, earlier, name)
	}
	g.names[thing.Address] = name
	g.node(name)
	if thing.IsDocument {
		// The label keeps it apart from the thing whose name it often has.
		thing.Label = strings.TrimSuffix("SBOM: "+strings.TrimSpace(thing.Label), ": ")
		g.add(name, rdf.Type, rdf.Document)
		g.node(name).isDocument = true
	}
	g.describe(name, rdf.Label, thing.Label)
	g.describe(name, versionInfo, thing.Version)
	if thing.Linkable && name != thing.Address {
		g.Alias(thing.Address, name)
	}
	return nil
}

// Alias leads a walk from an address to the name of the same thing.
func (g *Graph) Alias(address, name rdf.Term) {
	g.add(address, rdf.MadeFrom, name)
	g.add(address, sameAs, name)
	g.add(address, rdf.Type, rdf.Address)
	g.aliases = append(g.aliases, address)
}

// Has reports whether a thing was added at an address.
func (g *Graph) Has(address rdf.Term) bool { return g.names[address] != "" }

// Link says that part went into whole. It does not say that there is nothing else.
func (g *Graph) Link(whole, part rdf.Term) { g.link(g.node(whole), g.node(part)) }

// State says that the document gives a thing's inputs, even if they are none.
func (g *Graph) State(address rdf.Term) { g.node(address).stated = true }

// Doubt says that a thing may have more inputs than the document gives.
func (g *Graph) Doubt(address rdf.Term) { g.node(address).doubted = true }

// Count adds to how many of a thing there are in what holds it.
func (g *Graph) Count(address rdf.Term, quantity int64) {
	g.node(address).quantityPerHolder += quantity
}

// Gather links to root those of its parts that no walk from it would find.
func (g *Graph) Gather(root rdf.Term, parts []rdf.Term) {
	top, reached := g.node(root), map[*node]bool{}
	top.reach(reached)
	for _, evenIfHeld := range []bool{false, true} { // the second round finds cycles
		for _, address := range parts {
			if part := g.node(address); !reached[part] && (evenIfHeld || len(part.holders) == 0) {
				g.link(top, part)
				part.reach(reached)
			}
		}
	}
}

func (n *node) reach(reached map[*node]bool) {
	for pending := []*node{n}; len(pending) > 0; pending = pending[1:] {
		if next := pending[0]; !reached[next] {
			reached[next] = true
			pending = append(pending, next.parts...)
		}
	}
}

// Emit passes on each triple once.
func (g *Graph) Emit(emit format.Emit) error {
	for _, n := range g.ordered {
		if g.addPackage(n); n.hasUnknownInputs() {
			g.add(n.name, rdf.InputsUnknown, rdf.True)
		}
		// With several holders, it is not said how many each of them takes.
		if n.quantityPerHolder > 0 && len(n.holders) == 1 {
			use := rdf.IRI(Unnamed(n.holders[0].name, n.name))
			g.add(n.holders[0].name, rdf.Uses, use)
			g.add(use, rdf.Item, n.name)
			g.add(use, rdf.Quantity, rdf.Typed(strconv.FormatInt(n.quantityPerHolder, 10), rdf.XSDInteger))
		}
	}
	g.addListings()
	g.summarize()
	for _, triple := range g.triples {
		if err := emit(triple); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) node(address rdf.Term) *node {
	name := cmp.Or(g.names[address], address)
	if g.nodes[name] == nil {
		g.nodes[name] = &node{name: name}
		g.ordered = append(g.ordered, g.nodes[name])
	}
	return g.nodes[name]
}

func (g *Graph) link(whole, part *node) {
	if whole != part && g.add(whole.name, rdf.MadeFrom, part.name) {
		whole.parts, part.holders = append(whole.parts, part), append(part.holders, whole)
	}
}

func (g *Graph) describe(name, property rdf.Term, text string) {
	if text = strings.TrimSpace(text); text != "" {
		g.add(name, property, rdf.Text(text))
	}
}

func (g *Graph) add(s, p, o rdf.Term) (isNew bool) {
	triple := rdf.Triple{S: s, P: p, O: o}
	if g.has[triple] {
		return false
	}
	g.has[triple], g.triples = true, append(g.triples, triple)
	return true
}
