package graphdb

import (
	"fmt"
	"strings"

	"pets/internal/rdf"
)

// One request asks for at most this many nodes, of this much text. Virtuoso
// takes 4,094 entries in VALUES, and a string makes two.
const (
	chunkNodes = 1000
	chunkBytes = 128 << 10
	// chunkValues is for numbers and dates, of which 1,000 can take Virtuoso many seconds.
	chunkValues = 200
)

// filler keeps a node from standing alone in VALUES. Virtuoso then finds nothing
// for a blank node, and takes the STR of a value from the query's spelling.
const filler = "<urn:pets:nothing>"

// selection is a set of triples to ask for: the edges of some nodes, all of one
// form. An endpoint may give more, where it compares terms by value.
type selection struct {
	nodes      []rdf.Term // none means every node
	backward   bool
	predicates []rdf.Term    // none means every predicate
	other      rdf.Term      // if set, the plain IRI at the far end
	byText     bool          // the nodes are found by a scan for their text
	asDoubles  bool          // the nodes are floats, found by the equal doubles
	tags       *tagSpellings // if set, language tags are asked for in each case
}

// where returns a graph pattern that binds ?s, ?p and ?o.
func (s selection) where() string {
	if s.backward {
		return s.pattern("?o", "?p", "?s")
	}
	return s.pattern("?s", "?p", "?o")
}

// distinctRows returns a subquery, to which an order or a limit can be added.
func (s selection) distinctRows() string { return "SELECT DISTINCT ?s ?p ?o { " + s.where() + " }" }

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
		return fmt.Sprintf("%s FILTER%s", edgeAt(near), hasTextOf(near, s.nodes))
	case form == formValue, form == formFloat, form == formElusive:
		spell := spell
		if s.asDoubles {
			spell = spellAsDouble
		}
		// The second edge gives the term as it is stored, not as it was asked for.
		// With = or sameTerm in the filter, Virtuoso would make the two edges one.
		return fmt.Sprintf("VALUES ?value { %s %s } %s %s FILTER(STR(%s) = STR(?value))",
			spellAll(s.nodes, spell, " "), filler, edgeAt("?value"), edgeAt(near), near)
	case form == formOddIRI:
		// Where IRI() refuses the text, an unbound variable would match everything.
		return fmt.Sprintf("{ VALUES ?text { %s } BIND(IRI(?text) AS %s) FILTER(BOUND(%[2]s)) } %s",
			spellAll(s.nodes, spellValue, " "), near, edgeAt(near))
	case len(s.nodes) == 1 && s.nodes[0].IsBlank():
		return fmt.Sprintf("VALUES %s { %s %s } %s", near, spell(s.nodes[0]), filler, edgeAt(near))
	default:
		return fmt.Sprintf("VALUES %s { %s } %s", near, spellAll(s.nodes, s.spellInEachCase, " "), edgeAt(near))
	}
}

func (s selection) spellInEachCase(node rdf.Term) string {
	if s.tags == nil || !node.IsLiteral() || node.Language() == "" {
		return spell(node)
	}
	text := spellValue(node) + "@"
	return text + strings.Join(s.tags.of(node.Language()), " "+text)
}

// hasTextOf compares a variable with each literal. In a list after IN, Virtuoso
// would miss text beyond ASCII, and it refuses a long chain of ||, but not a tree.
func hasTextOf(variable string, literals []rdf.Term) string {
	if len(literals) == 1 {
		return fmt.Sprintf("(STR(%s) = %s)", variable, spellAsSTR(literals[0]))
	}
	middle := len(literals) / 2
	return fmt.Sprintf("(%s || %s)", hasTextOf(variable, literals[:middle]), hasTextOf(variable, literals[middle:]))
}

func (s selection) isOf(f form) bool { return len(s.nodes) > 0 && formOf(s.nodes[0], s.backward) == f }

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
	type kind struct {
		form form
		lane int
	}
	open := map[kind]*filling{}
	for _, node := range s.nodes {
		kind := kind{formOf(node, s.backward), laneOf(node)}
		chunk := open[kind]
		most := chunkNodes
		if kind.form == formValue || kind.form == formFloat {
			most = chunkValues
		}
		if chunk == nil || len(chunks[chunk.index].nodes) == most || chunk.bytes+len(node) > chunkBytes {
			chunk = &filling{index: len(chunks)}
			open[kind], chunks = chunk, append(chunks, s.of(nil))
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
