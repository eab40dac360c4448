package privacy

import (
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
)

// Grant is the part of a server that one caller may walk. It does not change.
type Grant struct {
	// Data holds the view's triples, the private marks that bear on them, and the
	// rows that tie its nodes to other servers. Listed is what may be asked of it without a walk.
	Data   source.Source
	Listed source.Source
	// Holds reports whether the caller may see a node, which may have no triple in the view.
	Holds        func(node rdf.Term) bool
	Steps        protocol.Steps
	VerdictsOnly bool
	// AsksNothing is for a partner without rights. All that it may do is hand back a walk that passed this server.
	AsksNothing bool
}
