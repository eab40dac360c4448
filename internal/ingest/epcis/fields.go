package epcis

import (
	"slices"
	"strings"

	"pets/internal/rdf"
)

// Namespaces of GS1.
const (
	namespaceEPCIS = rdf.NamespaceEPCIS
	namespaceCBV   = "https://ref.gs1.org/cbv/"
	namespaceGS1   = "https://gs1.org/voc/"
	namespaceMDA   = "urn:epcglobal:cbv:mda:"
	// schemaPrefix begins the XML namespace of every kind and version of document.
	schemaPrefix = "urn:epcglobal:epcis"
)

// kind is what a field's text means.
type kind int

const (
	kindOpen kind = iota // an extension's, told by its spelling
	kindText
	kindName
	kindNumber
	kindTime
)

// role is the part that the things of a field play in an event.
type role int

const (
	roleNone role = iota
	roleObject
	roleParent
	roleChild
	roleInput
	roleOutput
)

// placing is where a field stands in the event hash.
type placing int

const (
	inOrder placing = iota
	withExtensions
	never
)

// field is one of the standard's. Lists of them are in the order of the event hash.
type field struct {
	name string
	kind kind
	role role
	// vocabulary goes before a bare word.
	vocabulary string
	// term is its name in the ontology, where that differs.
	term string
	// item is what XML calls each entry, if the field is a list.
	item string
	// content is the inner field that XML gives as an element's own text.
	content string
	fields  []field
	hashed  placing
}

func epcs(name string, r role) field { return field{name: name, kind: kindName, role: r, item: "epc"} }

func quantities(name string, r role) field {
	return field{name: name, role: r, item: "quantityElement", content: "epcClass", fields: []field{
		{name: "epcClass", kind: kindName}, {name: "quantity", kind: kindNumber}, {name: "uom", kind: kindText},
	}}
}

func place(name string) field {
	return field{name: name, content: "id", fields: []field{{name: "id", kind: kindName}}}
}

func parties(item string) field {
	return field{name: item + "List", item: item, content: item, hashed: withExtensions, fields: []field{
		word("type", namespaceCBV+"SDT-", "sourceOrDestinationType"), {name: item, kind: kindName, term: "sourceOrDestination"},
	}}
}

func word(name, vocabulary, term string) field {
	return field{name: name, kind: kindName, vocabulary: vocabulary, term: term}
}

func plain(k kind, names string) (fields []field) {
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, field{name: name, kind: k})
	}
	return fields
}

var eventFields = []field{
	{name: "eventTime", kind: kindTime},
	{name: "eventTimeZoneOffset", kind: kindText},
	{name: "certificationInfo", kind: kindName},
	{name: "parentID", kind: kindName, role: roleParent},
	epcs("epcList", roleObject),
	epcs("inputEPCList", roleInput),
	epcs("childEPCs", roleChild),
	quantities("quantityList", roleObject),
	quantities("childQuantityList", roleChild),
	quantities("inputQuantityList", roleInput),
	epcs("outputEPCList", roleOutput),
	quantities("outputQuantityList", roleOutput),
	{name: "action", kind: kindText},
	{name: "transformationID", kind: kindName},
	word("bizStep", namespaceCBV+"BizStep-", ""),
	word("disposition", namespaceCBV+"Disp-", ""),
	{name: "persistentDisposition", fields: []field{word("set", namespaceCBV+"Disp-", ""), word("unset", namespaceCBV+"Disp-", "")}},
	place("readPoint"),
	place("bizLocation"),
	{name: "bizTransactionList", item: "bizTransaction", content: "bizTransaction", hashed: withExtensions, fields: []field{
		word("type", namespaceCBV+"BTT-", "bizTransactionType"), {name: "bizTransaction", kind: kindName},
	}},
	parties("source"),
	parties("destination"),
	{name: "sensorElementList", item: "sensorElement", fields: []field{
		{name: "sensorMetadata", fields: slices.Concat(
			plain(kindTime, "time startTime endTime"), plain(kindName, "deviceID deviceMetadata rawData dataProcessingMethod bizRules"))},
		{name: "sensorReport", fields: slices.Concat(
			[]field{word("type", namespaceGS1, "measurementType"), word("exception", namespaceGS1, "")},
			plain(kindName, "deviceID deviceMetadata rawData dataProcessingMethod"), plain(kindTime, "time"),
			plain(kindName, "microorganism chemicalSubstance"), plain(kindNumber, "value"),
			[]field{word("component", namespaceCBV+"Comp-", "")},
			plain(kindText, "stringValue"), plain(kindOpen, "booleanValue"), plain(kindText, "hexBinaryValue"), plain(kindName, "uriValue"),
			plain(kindNumber, "minValue maxValue meanValue sDev percRank percValue"),
			plain(kindText, "uom"), plain(kindName, "coordinateReferenceSystem"))},
	}},
	{name: "ilmd", hashed: withExtensions},
	{name: "recordTime", kind: kindTime, hashed: never},
	{name: "eventID", kind: kindName, hashed: never},
	{name: "errorDeclaration", hashed: never},
}

// fieldOf returns nil for an extension. It forgives a slip of case, which would else cut a trace.
func fieldOf(n name, fields []field) *field {
	for i := range fields {
		if f := &fields[i]; n.space == "" && len(f.name) == len(n.local) && strings.EqualFold(f.name, n.local) {
			return f
		}
	}
	return nil
}

// eventRoles has the roles that each type of event gives its things.
var eventRoles = map[string][]role{
	"ObjectEvent":         {roleObject},
	"QuantityEvent":       {roleObject}, // of EPCIS 1.0
	"TransactionEvent":    {roleObject, roleParent},
	"AggregationEvent":    {roleParent, roleChild},
	"AssociationEvent":    {roleParent, roleChild},
	"TransformationEvent": {roleInput, roleOutput},
}

func isEvent(local string) bool { return eventRoles[local] != nil }
