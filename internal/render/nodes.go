package render

import (
	"pets/internal/rdf"
	"pets/internal/traverse"
)

// nodesWriter writes the matches, one a line.
type nodesWriter struct {
	discard
	out *output
}

func (n *nodesWriter) Match(node rdf.Term)        { n.out.line(string(node)) }
func (n *nodesWriter) Close(traverse.Stats) error { return n.out.err }
