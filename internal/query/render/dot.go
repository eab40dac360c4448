package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
)

// Graphviz refuses a string or comment of 16 kB, so text of more than
// longestInDOT characters is cut.
const (
	longestInDOT = 1000
	cutLabel     = 200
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
	d.terms = newSpellings(header.Meter, d.declare, func(predicate rdf.Term) string { return quoteDOT(d.names.Shorten(predicate)) })
	out.line("digraph trace {")
	out.line("  node [shape=box];")
	return d
}

// declare returns a node's id. One whose label is cut gets a line of its own.
func (d *dotWriter) declare(node rdf.Term) string {
	name := d.names.Shorten(node)
	if !isTooLongForDOT(name) {
		return quoteDOT(name)
	}
	id := mermaid.TermID(node)
	d.out.line("  ", id, " [label=", quoteDOT(name), "];")
	return id
}

func isTooLongForDOT(text string) bool {
	return len(text) > longestInDOT && utf8.RuneCountInString(text) > longestInDOT
}

func quoteDOT(text string) string {
	if isTooLongForDOT(text) {
		text = fmt.Sprintf("%.*s…", cutLabel, text)
	}
	return `"` + dotEscaper.Replace(string(rdf.EscapeControls([]byte(text)))) + `"`
}

// dotComment goes on in further lines, so that a long path stays whole.
func dotComment(text string) string {
	var lines []string
	for part := range slices.Chunk([]rune(plaintext.OneLine(text)), longestInDOT) {
		lines = append(lines, string(part))
	}
	return strings.Join(lines, "\n  //   ")
}

func (d *dotWriter) Edge(edge result.Edge) {
	subject, predicate, object := d.terms.ofEdge(&edge)
	d.out.add("  ", subject, " -> ", object, " [label=", predicate)
	if edge.HandOver {
		d.out.add(", style=dotted")
	}
	d.out.line("];")
}

func (d *dotWriter) Match(node rdf.Term) {
	d.out.line("  ", d.terms.nodes.of(node), " [peripheries=2];")
}

func (d *dotWriter) End(node rdf.Term, _ string) {
	d.out.line("  ", d.terms.nodes.of(node), " [style=filled];")
}

func (d *dotWriter) Problem(problem result.Problem) {
	d.notes.Problem(problem)
	d.problems++
	id := "error" + strconv.Itoa(d.problems)
	d.out.line("  ", id, " [shape=note, color=red, label=", quoteDOT(plaintext.OneLine(mermaid.Describe(problem))), "];")
	if problem.Node != "" {
		d.out.line("  ", d.terms.nodes.of(problem.Node), " -> ", id, " [color=red];")
	}
}

func (d *dotWriter) Close(budget.Stats) error {
	d.writeNotes(d.out, "  // ", dotComment)
	d.out.line("}")
	return d.out.err
}
