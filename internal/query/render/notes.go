package render

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
)

// notes gathers what a format can say only in comments, which end the document.
type notes struct {
	names    rdf.Shortener
	paths    []string
	warnings []string
	causes   []result.Problem // without their nodes, in order of arrival
	cutAt    map[result.Problem][]rdf.Term
}

func newNotes(header Header) notes {
	return notes{names: header.Prefixes.Shortener(), cutAt: map[result.Problem][]rdf.Term{}}
}

func (n *notes) Warning(warning result.Warning) {
	n.warnings = append(n.warnings, mermaid.NoteWarning+warning.Message())
}

func (n *notes) Problem(problem result.Problem) {
	cause := problem.Cause()
	if n.cutAt[cause] == nil {
		n.causes = append(n.causes, cause)
	}
	n.cutAt[cause] = append(n.cutAt[cause], problem.Node)
}

func (n *notes) Route(route result.Route) {
	var text strings.Builder
	fmt.Fprintf(&text, "%s%d: ", mermaid.NotePath, len(n.paths)+1)
	for i, node := range route.Nodes {
		text.WriteString(n.names.Shorten(node))
		if i < len(route.Edges) {
			text.WriteString(" -[")
			if route.Edges[i].S != node {
				text.WriteByte('^')
			}
			text.WriteString(n.names.Shorten(route.Edges[i].P) + "]-> ")
		}
	}
	n.paths = append(n.paths, text.String())
}

// writeNotes puts each note after a comment mark. The format's escape must
// let nothing out of the comment.
func (n *notes) writeNotes(out *output, mark string, escape func(string) string) {
	for _, note := range append(n.paths, n.warnings...) {
		out.line(mark, escape(note))
	}
	for _, cause := range n.causes {
		out.line(mark, escape(mermaid.NoteIncomplete+mermaid.Describe(cause)+n.where(n.cutAt[cause])))
	}
}

func (n *notes) where(nodes []rdf.Term) string {
	switch {
	case nodes[0] == "":
		return ""
	case len(nodes) == 1:
		return " (at " + n.names.Shorten(nodes[0]) + ")"
	default:
		return fmt.Sprintf(" (at %s and %d more)", n.names.Shorten(slices.Min(nodes)), len(nodes)-1)
	}
}
