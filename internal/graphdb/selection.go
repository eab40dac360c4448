package graphdb

import (
	"fmt"

	"pets/internal/rdf"
)

// One request asks for at most this many nodes, of this much text. Virtuoso
// takes 4,094 entries in VALUES, and a string makes two.
const (
	chunkNodes = 1000
	chunkBytes = 128 << 10
)

// selection is a set of triples to ask for: the edges of some nodes, all of one
// form. An endpoint may give more, where it compares terms by value.
type selection struct {
	nodes      []rdf.Term // none means every node
	backward   bool
	predicates []rdf.Term // none means every predicate
	other      rdf.Term   // if set, the plain IRI at the far end
	byText     bool       // the nodes are found by a scan for their text
}

// where returns a graph pattern that binds ?s, ?p and ?o.
func (s selection) where() string {
	if s.backward {
		return s.pattern("?o", "?p", "?s")
	}
	return s.pattern("?s", "?p", "?o")
}

// pattern has the shape that both Virtuoso and Oxigraph answer from the nodes'
// indexes. With a second VALUES for the predicates, each scans in some cases.
func (s selection) pattern(near, predicate, far string) string {
	var after string
	if len(s.predicates) == 1 && isPlainIRI(s.predicates[0]) {
		after = fmt.Sprintf(" BIND(%s AS %s)", s.predicates[0], predicate)
		predicate = string(s.predicates[0])
	} else if len(s.predicates) > 0 {
		after = fmt.Sprintf(" FILTER(STR(%s) IN (%s))", predicate, spellAll(s.predicates, spellIRIText, ", "))
	}
	if s.other != "" {
		after += fmt.Sprintf(" BIND(%s AS %s)", s.other, far)
		far = string(s.other)
	}
	edgeAt := func(node string) string {
		if s.backward {
			return far + " " + predicate + " " + node + " ."
		}
		return node + " " + predicate + " " + far + " ."
	}
	return s.atNodes(near, edgeAt) + after
}

func (s selection) atNodes(near string, edgeAt func(node string) string) string {
	if len(s.nodes) == 0 {
		return edgeAt(near)
	}
	switch form := formOf(s.nodes[0], s.backward); {
	case form == formOddLiteral, s.byText:
		return fmt.Sprintf("%s FILTER(STR(%s) IN (%s))", edgeAt(near), near, spellAll(s.nodes, spellValue, ", "))
	case form == formValue:
		// The second edge gives the term as it is stored, not as it was asked for.
		return fmt.Sprintf("VALUES ?value { %s } %s %s", spellAll(s.nodes, spell, " "), edgeAt("?value"), edgeAt(near))
	case form == formOddIRI:
		// Where IRI() refuses the text, an unbound variable would match everything.
		return fmt.Sprintf("{ VALUES ?text { %s } BIND(IRI(?text) AS %s) FILTER(BOUND(%[2]s)) } %s",
			spellAll(s.nodes, spellValue, " "), near, edgeAt(near))
	case len(s.nodes) == 1 && s.nodes[0].IsBlank():
		// Virtuoso finds nothing for a blank node that stands alone in VALUES.
		return fmt.Sprintf("VALUES %s { %s <urn:pets:nothing> } %s", near, spell(s.nodes[0]), edgeAt(near))
	default:
		return fmt.Sprintf("VALUES %s { %s } %s", near, spellAll(s.nodes, spell, " "), edgeAt(near))
	}
}

func (s selection) of(nodes []rdf.Term) selection {
	s.nodes = nodes
	return s
}

func (s selection) halves() [2]selection {
	middle := len(s.nodes) / 2
	return [2]selection{s.of(s.nodes[:middle]), s.of(s.nodes[middle:])}
}

// chunks divides nodes of any forms into selections that fit one request each.
func (s selection) chunks() (chunks []selection) {
	type filling struct{ index, bytes int }
	open := map[form]*filling{}
	for _, node := range s.nodes {
		form := formOf(node, s.backward)
		chunk := open[form]
		if chunk == nil || len(chunks[chunk.index].nodes) == chunkNodes || chunk.bytes+len(node) > chunkBytes {
			chunk = &filling{index: len(chunks)}
			open[form], chunks = chunk, append(chunks, s.of(nil))
		}
		chunks[chunk.index].nodes = append(chunks[chunk.index].nodes, node)
		chunk.bytes += len(node)
	}
	return chunks
}

// ends returns the term of a triple that is on the nodes' side, and the other.
func ends(t rdf.Triple, backward bool) (near, far rdf.Term) {
	if backward {
		return t.O, t.S
	}
	return t.S, t.O
}
