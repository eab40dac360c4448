package rdf

// NamespaceEPCIS is that of GS1's ontology, in which an event's fields are kept.
const NamespaceEPCIS = "https://ref.gs1.org/epcis/"

// The fields of an event that a walk in time and a report go by.
const (
	EventTime         Term = "<" + NamespaceEPCIS + "eventTime>"
	Action            Term = "<" + NamespaceEPCIS + "action>"
	BizStep           Term = "<" + NamespaceEPCIS + "bizStep>"
	ParentID          Term = "<" + NamespaceEPCIS + "parentID>"
	ChildEPCs         Term = "<" + NamespaceEPCIS + "childEPCs>"
	ChildQuantityList Term = "<" + NamespaceEPCIS + "childQuantityList>"
	EPCClass          Term = "<" + NamespaceEPCIS + "epcClass>"
	EPCQuantity       Term = "<" + NamespaceEPCIS + "quantity>"
	UOM               Term = "<" + NamespaceEPCIS + "uom>"

	BizLocation             Term = "<" + NamespaceEPCIS + "bizLocation>"
	ReadPoint               Term = "<" + NamespaceEPCIS + "readPoint>"
	Disposition             Term = "<" + NamespaceEPCIS + "disposition>"
	BizTransactionList      Term = "<" + NamespaceEPCIS + "bizTransactionList>"
	BizTransaction          Term = "<" + NamespaceEPCIS + "bizTransaction>"
	DestinationList         Term = "<" + NamespaceEPCIS + "destinationList>"
	SourceOrDestination     Term = "<" + NamespaceEPCIS + "sourceOrDestination>"
	SourceOrDestinationType Term = "<" + NamespaceEPCIS + "sourceOrDestinationType>"
	QuantityList            Term = "<" + NamespaceEPCIS + "quantityList>"
	InputQuantityList       Term = "<" + NamespaceEPCIS + "inputQuantityList>"
	OutputQuantityList      Term = "<" + NamespaceEPCIS + "outputQuantityList>"
	InputEPCList            Term = "<" + NamespaceEPCIS + "inputEPCList>"
	OutputEPCList           Term = "<" + NamespaceEPCIS + "outputEPCList>"
)

// A vessel, such as a silo, holds what went in until it is emptied.
const (
	Vessel  Term = "<" + NamespaceTrace + "Vessel>"
	Emptied Term = "<" + NamespaceTrace + "emptied>"
)

// NamespaceSameID has the events whose ID a different one had first.
const NamespaceSameID = "urn:pets:same-id:"
