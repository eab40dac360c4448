package epcis

import (
	"cmp"
	"crypto/sha256"
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// partKeySize is how many bytes tell one owner's parts apart.
const partKeySize = 8

// extension stands for a field that is not the standard's.
var extension field

// describe returns a field as a predicate and a value, or no value if it is
// empty. A value with fields of its own is named by its "id", or else as a part
// of the owner, and its triples are emitted. A field that has no namespace is put in home.
func (d *document) describe(owner rdf.Term, n *node, fields []field, home string) (predicate, value rdf.Term) {
	f := cmp.Or(fieldOf(n.name, fields), &extension)
	predicate = d.predicate(name{n.space, cmp.Or(f.term, n.local)}, home)
	if len(n.children) == 0 {
		return predicate, d.term(n, f.kind)
	}
	if n.space == namespaceGS1 || n.is("masterDataAvailableFor") {
		home = namespaceGS1
	}
	id := n.child("id")
	if id != nil && f.role == roleNone && (f.content == "id" || turtle.HasScheme(id.text)) {
		value = d.identify(id)
		owner = value
	}
	var facts []rdf.Triple
	if n.text != "" {
		facts = append(facts, rdf.Triple{P: rdfValue, O: d.term(n, kindOpen)})
	}
	for _, child := range n.children {
		if child == id && value != "" {
			continue
		}
		if p, o := d.describe(owner, child, f.fields, home); o != "" {
			facts = append(facts, rdf.Triple{P: p, O: o})
		}
	}
	if value == "" && len(facts) > 0 {
		value = rdf.Part(owner, keyOf(predicate, facts))
	}
	for _, fact := range facts {
		d.emit(value, fact.P, fact.O)
	}
	return predicate, value
}

const rdfValue rdf.Term = "<" + rdf.NamespaceRDF + "value>"

// Entry lists the triples of an entry in a list of an event, which is named by its facts. Those come with no subject.
func Entry(event, list rdf.Term, facts []rdf.Triple) []rdf.Triple {
	name := rdf.Part(event, keyOf(list, facts))
	triples := []rdf.Triple{{S: event, P: list, O: name}}
	for _, fact := range facts {
		triples = append(triples, rdf.Triple{S: name, P: fact.P, O: fact.O})
	}
	return triples
}

func keyOf(predicate rdf.Term, facts []rdf.Triple) []byte {
	slices.SortFunc(facts, rdf.Triple.Compare)
	text := []byte(predicate)
	for _, fact := range facts {
		text = append(append(text, fact.P...), fact.O...)
	}
	sum := sha256.Sum256(text)
	return sum[:partKeySize]
}

func (d *document) predicate(n name, home string) rdf.Term {
	if n == (name{local: "type"}) {
		return rdf.Type
	}
	return d.namespaces.term(name{cmp.Or(n.space, home), n.local})
}

func (d *document) term(n *node, k kind) rdf.Term {
	switch {
	case n.text == "":
		return n.value
	case k == kindName:
		return d.nameTerm(n)
	case k == kindNumber:
		return rdf.Amount(n.text).Term()
	case k == kindTime:
		return timeTerm(n.text)
	case k == kindText:
		return rdf.Text(n.text)
	default:
		return d.openTerm(n)
	}
}
