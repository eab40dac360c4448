package rdf

// Terms of the trace vocabulary for the lots of tables.
const (
	// Batch is the class of a lot whose quantities are for all of it, and not for one piece.
	Batch Term = "<" + NamespaceTrace + "Batch>"
	// SharedCode is the class of a lot whose name is a code that other lots have too.
	SharedCode Term = "<" + NamespaceTrace + "SharedCode>"
	// Maker is whose lot it is, where only that tells it from another of its code.
	Maker Term = "<" + NamespaceTrace + "maker>"
	// SharesCodeWith leads from a lot with a longer name to the one that has their bare code as its name.
	SharesCodeWith Term = "<" + NamespaceTrace + "sharesCodeWith>"
)
