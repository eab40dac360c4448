package view

import (
	"pets/internal/names"
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/source"
)

// Grant is the part of a server that one caller may walk. It does not change.
type Grant struct {
	// Data holds the view's triples, the private marks that bear on them, and the
	// rows that tie its nodes to other servers. Listed is Data without those rows.
	Data   source.Source
	Listed source.Source
	// Holds reports whether the caller may see a node, which may have no triple in the view.
	Holds func(node rdf.Term) bool
	// Names are those that the caller is told of, if it is a partner.
	Names        names.List
	Steps        protocol.Steps
	VerdictsOnly bool
}
