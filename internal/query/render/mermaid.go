package render

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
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
	out    *output
	start  rdf.Term
	terms  spellings
	arrows [2]memo[rdf.Term] // solid, and dotted
	// numbered has the nodes of parts, and unlisted the numbers of those that terms lacks.
	numbered numbered
	unlisted []uint32
	matches  []result.Numbered
}

func newMermaid(out *output, header Header) *mermaidWriter {
	m := &mermaidWriter{notes: newNotes(header), out: out, start: header.Start, numbered: numbered{meter: header.Meter}}
	m.terms = newSpellings(header.Meter, m.declare, func(predicate rdf.Term) string { return mermaid.EdgeLabel(m.names.Shorten(predicate)) })
	for i, arrow := range []string{solidArrow, dottedArrow} {
		m.arrows[i] = newMemo(func(predicate rdf.Term) string { return arrow + m.terms.predicates.of(predicate) + "|" })
	}
	return m
}

// declare returns a term's id.
func (m *mermaidWriter) declare(term rdf.Term) string {
	name := m.names.Shorten(term)
	if mermaid.IsSafeID(name) {
		return name
	}
	id := mermaid.TermID(term)
	m.out.line(id, `["`, mermaid.EscapeLabel(name), `"]`)
	return id
}

func (m *mermaidWriter) Part(part *result.Part) {
	m.out.batch(part, func() {
		if part.First {
			m.nodes()
		}
		m.numbered.learn(part)
		known := m.numbered.known
		var predicate uint32
		var solid, dotted string
		for _, edge := range part.Edges {
			subject, object := known[edge.S].text, known[edge.O].text
			if subject == "" || object == "" {
				subject, object = m.idOf(edge.S), m.idOf(edge.O)
			}
			if edge.P != predicate {
				predicate, solid, dotted = edge.P, m.arrows[0].of(known[edge.P].term), m.arrows[1].of(known[edge.P].term)
			}
			arrow := solid
			if edge.HandOver {
				arrow = dotted
			}
			m.out.pending = append(append(append(append(m.out.pending, subject...), arrow...), object...), '\n')
			m.out.endLine()
		}
		m.matches = append(m.matches, part.Matches...)
		m.numbered.meter.Keep(len(part.Matches) * bytesPerNode)
	})
}

func (m *mermaidWriter) idOf(number uint32) string {
	node := &m.numbered.known[number]
	switch {
	case node.text != "":
	case len(m.terms.nodes.known) > 0:
		node.text = m.terms.nodes.of(node.term)
	default:
		node.text, m.unlisted = m.terms.nodes.compute(node.term), refs.Append(m.unlisted, number)
	}
	return node.text
}

// nodes returns all that have been drawn, by term. Most walks never need that.
func (m *mermaidWriter) nodes() *memo[rdf.Term] {
	for _, number := range m.unlisted {
		m.terms.nodes.known[m.numbered.known[number].term] = m.numbered.known[number].text
	}
	m.unlisted = m.unlisted[:0]
	return m.terms.nodes
}

func (m *mermaidWriter) Edge(edge result.Edge) {
	arrows := &m.arrows[0]
	if edge.HandOver {
		arrows = &m.arrows[1]
	}
	m.out.escapedLine(m.nodes().of(edge.S), arrows.of(edge.P), m.nodes().of(edge.O))
}

func (m *mermaidWriter) Match(node rdf.Term) {
	if _, drawn := m.nodes().known[node]; !drawn {
		m.matches = refs.Append(m.matches, result.Numbered{Term: node})
	}
}

func (m *mermaidWriter) End(rdf.Term, string) {}

func (m *mermaidWriter) Problem(problem result.Problem) {
	m.notes.Problem(problem)
	if problem.Node != "" {
		m.out.add(m.nodes().of(problem.Node), " ", solidArrow, mermaid.ErrorArrowLabel(problem.Kind), "| ")
	}
	m.out.line(mermaid.ErrorID(problem), errorShape, mermaid.EscapeLabel(mermaid.Describe(problem)), `" }`)
}

func (m *mermaidWriter) Close(budget.Stats) error {
	for _, match := range m.matches {
		if m.out.err != nil {
			return m.out.err
		}
		if !m.numbered.hasText(match) {
			m.show(match.Term)
		}
	}
	if len(m.terms.nodes.known)+len(m.unlisted) == 0 && m.start != "" {
		m.show(m.start)
	}
	m.writeNotes(m.out, "%% ", mermaid.EscapeComment)
	return m.out.err
}

// show draws a node that no line has named yet.
func (m *mermaidWriter) show(node rdf.Term) {
	if _, drawn := m.nodes().known[node]; !drawn {
		if id := m.terms.nodes.of(node); mermaid.IsSafeID(id) {
			m.out.line(id)
		}
	}
}
