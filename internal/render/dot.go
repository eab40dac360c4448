package render

import (
	"strconv"
	"strings"

	"pets/internal/rdf"
	"pets/internal/result"
)

// Graphviz reads backslash escapes and HTML entities in a label.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// dotWriter writes a Graphviz digraph.
type dotWriter struct {
	notes
	out      *output
	terms    spellings
	problems int
}

func newDOT(out *output, header Header) *dotWriter {
	d := &dotWriter{notes: newNotes(header), out: out}
	id := func(term rdf.Term) string { return quoteDOT(d.names.Shorten(term)) }
	d.terms = newSpellings(id, id)
	out.line("digraph trace {")
	out.line("  node [shape=box];")
	return d
}

func quoteDOT(text string) string { return `"` + dotEscaper.Replace(text) + `"` }

func (d *dotWriter) Edge(edge result.Edge) {
	d.out.add("  ", d.terms.s.of(edge.S), " -> ", d.terms.o.of(edge.O), " [label=", d.terms.p.of(edge.P))
	if edge.HandOver {
		d.out.add(", style=dotted")
	}
	d.out.line("];")
}

func (d *dotWriter) Match(node rdf.Term) { d.out.line("  ", d.terms.s.of(node), " [peripheries=2];") }

func (d *dotWriter) End(node rdf.Term, _ string) {
	d.out.line("  ", d.terms.s.of(node), " [style=filled];")
}

func (d *dotWriter) Problem(problem result.Problem) {
	d.notes.Problem(problem)
	d.problems++
	id := "error" + strconv.Itoa(d.problems)
	d.out.line("  ", id, " [shape=note, color=red, label=", quoteDOT(oneLine(describe(problem))), "];")
	if problem.Node != "" {
		d.out.line("  ", d.terms.s.of(problem.Node), " -> ", id, " [color=red];")
	}
}

func (d *dotWriter) Close(result.Stats) error {
	d.writeNotes(d.out, "  // ", oneLine)
	d.out.line("}")
	return d.out.err
}
