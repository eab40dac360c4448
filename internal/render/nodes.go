package render

import (
	"pets/internal/rdf"
	"pets/internal/result"
)

// nodesWriter writes the matches, one a line.
type nodesWriter struct {
	discard
	out *output
}

func (n *nodesWriter) Gather(more bool)         { n.out.gather(more) }
func (n *nodesWriter) Match(node rdf.Term)      { n.out.line(string(node)) }
func (n *nodesWriter) Close(result.Stats) error { return n.out.err }
