package render

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// nodesWriter writes the matches, one a line.
type nodesWriter struct {
	discard
	out *output
}

func (n *nodesWriter) Part(part *result.Part) {
	n.out.batch(part, func() {
		lines := n.out.pending
		for _, match := range part.Matches {
			lines = append(append(lines, match.Term...), '\n')
		}
		n.out.pending = rdf.EscapeControls(lines)
		n.out.endLine()
	})
}

func (n *nodesWriter) Match(node rdf.Term)      { n.out.line(string(node)) }
func (n *nodesWriter) Close(budget.Stats) error { return n.out.err }
