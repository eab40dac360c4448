package rdf

// Namespaces of the built-in prefixes.
const (
	NamespaceRDF       = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	NamespaceRDFS      = "http://www.w3.org/2000/01/rdf-schema#"
	NamespaceOWL       = "http://www.w3.org/2002/07/owl#"
	NamespaceXSD       = "http://www.w3.org/2001/XMLSchema#"
	NamespaceNode      = "http://example.org/NodeOntology#"
	NamespaceTrace     = "urn:pets:trace:"
	NamespaceMinecraft = "http://example.org/minecraft#"
)

// Terms of RDF and XML Schema.
const (
	Type       Term = "<" + NamespaceRDF + "type>"
	First      Term = "<" + NamespaceRDF + "first>"
	Rest       Term = "<" + NamespaceRDF + "rest>"
	Nil        Term = "<" + NamespaceRDF + "nil>"
	Label      Term = "<" + NamespaceRDFS + "label>"
	LangString Term = "<" + NamespaceRDF + "langString>"

	XSDString   Term = "<" + NamespaceXSD + "string>"
	XSDBoolean  Term = "<" + NamespaceXSD + "boolean>"
	XSDInteger  Term = "<" + NamespaceXSD + "integer>"
	XSDDecimal  Term = "<" + NamespaceXSD + "decimal>"
	XSDDouble   Term = "<" + NamespaceXSD + "double>"
	XSDDate     Term = "<" + NamespaceXSD + "date>"
	XSDDateTime Term = "<" + NamespaceXSD + "dateTime>"

	True  Term = `"true"^^` + XSDBoolean
	False Term = `"false"^^` + XSDBoolean
)

// Terms of the node ontology, which ties servers into a network.
const (
	PointsToServer Term = "<" + NamespaceNode + "pointsToServer>"
	HasIP          Term = "<" + NamespaceNode + "hasIP>"
	HasID          Term = "<" + NamespaceNode + "hasID>"
	Private        Term = "<" + NamespaceNode + "private>"
	HiddenPath     Term = "<" + NamespaceNode + "hiddenPath>"
)

// Terms of the trace vocabulary, which events, bills of materials and SBOMs all become.
const (
	MadeFrom      Term = "<" + NamespaceTrace + "madeFrom>"
	Contains      Term = "<" + NamespaceTrace + "contains>"
	InEvent       Term = "<" + NamespaceTrace + "event>"
	Event         Term = "<" + NamespaceTrace + "Event>"
	Sender        Term = "<" + NamespaceTrace + "sender>"
	Receiver      Term = "<" + NamespaceTrace + "receiver>"
	Product       Term = "<" + NamespaceTrace + "product>"
	Uses          Term = "<" + NamespaceTrace + "uses>"
	Item          Term = "<" + NamespaceTrace + "item>"
	Quantity      Term = "<" + NamespaceTrace + "quantity>"
	Unit          Term = "<" + NamespaceTrace + "unit>"
	InputsUnknown Term = "<" + NamespaceTrace + "inputsUnknown>"
	Document      Term = "<" + NamespaceTrace + "Document>"
	Address       Term = "<" + NamespaceTrace + "Address>"
)
