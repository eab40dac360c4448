package render

import (
	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// turtleWriter writes the edges as triples, and all else as comments.
type turtleWriter struct {
	notes
	out     *output
	terms   spellings
	matches []rdf.Term
}

func newTurtle(out *output, header Header) *turtleWriter {
	out.line(header.Prefixes.Declarations())
	t := &turtleWriter{notes: newNotes(header), out: out}
	t.terms = newSpellings(header.Meter, t.names.Shorten, t.names.Shorten)
	return t
}

func (t *turtleWriter) Edge(edge result.Edge) {
	subject, predicate, object := t.terms.ofEdge(&edge)
	t.out.escapedLine(subject, " ", predicate, " ", object, " .")
}

func (t *turtleWriter) Match(node rdf.Term) { t.matches = append(t.matches, node) }

func (t *turtleWriter) End(rdf.Term, string) {}

func (t *turtleWriter) Close(budget.Stats) error {
	if len(t.terms.nodes.known) == 0 {
		for _, node := range t.matches {
			t.out.line("# match: ", t.names.Shorten(node))
		}
	}
	t.writeNotes(t.out, "# ", plaintext.OneLine)
	return t.out.err
}
