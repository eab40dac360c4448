package render

import (
	"pets/internal/rdf"
	"pets/internal/result"
)

const (
	solidArrow  = "-->|"
	dottedArrow = "-.->|"
	errorShape  = `@{ shape: braces, label: "`
)

// mermaidWriter writes the lines of a flowchart. A term that cannot be its own
// id is declared on a line of its own, before its first use.
type mermaidWriter struct {
	notes
	out     *output
	start   rdf.Term
	terms   spellings
	matches []rdf.Term
}

func newMermaid(out *output, header Header) *mermaidWriter {
	m := &mermaidWriter{notes: newNotes(header), out: out, start: header.Start}
	m.terms = newSpellings(header.Meter, m.declare, func(predicate rdf.Term) string { return edgeLabel(m.names.Shorten(predicate)) })
	return m
}

// declare returns a term's id.
func (m *mermaidWriter) declare(term rdf.Term) string {
	name := m.names.Shorten(term)
	if isSafeID(name) {
		return name
	}
	id := derivedID(termIDPrefix, string(term))
	m.out.line(id, `["`, escapeLabel(name), `"]`)
	return id
}

func (m *mermaidWriter) Gather(more bool) { m.out.gather(more) }

func (m *mermaidWriter) Edge(edge result.Edge) {
	arrow := solidArrow
	if edge.HandOver {
		arrow = dottedArrow
	}
	subject, predicate, object := m.terms.ofEdge(&edge)
	m.out.harmlessLine(subject, arrow, predicate, "|", object)
}

func (m *mermaidWriter) Match(node rdf.Term) {
	if _, drawn := m.terms.nodes.known[node]; !drawn {
		m.matches = append(m.matches, node)
	}
}

func (m *mermaidWriter) End(rdf.Term, string) {}

func (m *mermaidWriter) Problem(problem result.Problem) {
	m.notes.Problem(problem)
	if problem.Node != "" {
		m.out.add(m.terms.nodes.of(problem.Node), " ", solidArrow, errorArrowLabel(problem.Kind), "| ")
	}
	text := describe(problem)
	m.out.line(derivedID(errorIDPrefix, string(problem.Node)+text), errorShape, escapeLabel(text), `" }`)
}

// errorArrowLabel spells a TTL cut as the first implementation does.
func errorArrowLabel(kind result.ProblemKind) string {
	if kind == result.ProblemTTL {
		return ttlArrowLabel
	}
	return escapeLabel(string(kind)) + " err"
}

func (m *mermaidWriter) Close(result.Stats) error {
	for _, node := range m.matches {
		if m.out.err != nil {
			return m.out.err
		}
		m.show(node)
	}
	if len(m.terms.nodes.known) == 0 && m.start != "" {
		m.show(m.start)
	}
	m.writeNotes(m.out, "%% ", escapeComment)
	return m.out.err
}

// show draws a node that no line has named yet.
func (m *mermaidWriter) show(node rdf.Term) {
	if _, drawn := m.terms.nodes.known[node]; !drawn {
		if id := m.terms.nodes.of(node); isSafeID(id) {
			m.out.line(id)
		}
	}
}
