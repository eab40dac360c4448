package rdf

// Terms that say which thing a name stands for.
const (
	SameAs Term = "<" + NamespaceOWL + "sameAs>"
	// Lot leads from a serial to its lot. Where an event says so, it takes two steps,
	// through a part of that event, so that it goes with the event if that is withdrawn.
	Lot Term = "<" + NamespaceTrace + "lot>"
	// LotWithSerials is a type. It tells a caller who may not follow Lot that there is something to miss.
	LotWithSerials Term = "<" + NamespaceTrace + "LotWithSerials>"
	// NearTwin leads from a code with a wrong check digit to the code with the right one.
	NearTwin Term = "<" + NamespaceTrace + "nearTwin>"
)

// NamespaceTransformation holds the nodes that join the events of one transformationID.
const NamespaceTransformation = "urn:pets:transformation:"

// NamespaceID holds the identifiers of events that are no IRIs, where no base is given.
const NamespaceID = "urn:pets:id:"
