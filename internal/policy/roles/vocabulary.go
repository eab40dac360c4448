package roles

import (
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/protocol"
)

// predicateKind says when an edge is shown. A role shows no predicate of a firm's own: that may be a price.
type predicateKind uint8

const (
	// ofLinks is shown between two members, or from a member's entry to a member.
	ofLinks predicateKind = iota + 1
	// ofEntries leads from a member to an entry, which is shown if its goods are a member.
	ofEntries
	// ofEvents is shown of a member.
	ofEvents
	// ofDetails is shown of all that is reached, such as a party or a product.
	ofDetails
)

// Prefixes are those that a caller under a role is told of, beside the built-in ones.
var Prefixes = rdf.Prefixes{"epcis": rdf.NamespaceEPCIS, "cbv": "https://ref.gs1.org/cbv/", "cbvmda": "urn:epcglobal:cbv:mda:", "gs1": "https://gs1.org/voc/"}

var kindOf = func() map[rdf.Term]predicateKind {
	prefixes, kinds := Prefixes.OverData(nil), map[rdf.Term]predicateKind{}
	for kind, names := range map[predicateKind]string{
		ofLinks: `trace:madeFrom trace:contains trace:event trace:lot trace:product trace:nearTwin trace:item owl:sameAs
			epcis:epcList epcis:childEPCs epcis:inputEPCList epcis:outputEPCList epcis:parentID epcis:epcClass`,
		ofEntries: `trace:uses epcis:quantityList epcis:childQuantityList epcis:inputQuantityList epcis:outputQuantityList`,
		ofEvents: `trace:sender trace:receiver trace:recordedBy trace:shippedIn trace:emptied trace:inputsUnknown trace:growingArea
			trace:lotCodeSource trace:lotCodePlace trace:lotCodeSourceReference epcis:eventTime epcis:action epcis:bizStep epcis:disposition
			epcis:bizLocation epcis:readPoint epcis:bizTransactionList epcis:sourceList epcis:destinationList epcis:ilmd epcis:sensorElementList`,
		ofDetails: `rdf:type rdfs:label trace:quantity trace:unit trace:removed trace:documentType epcis:quantity epcis:uom epcis:bizTransaction
			epcis:bizTransactionType epcis:sourceOrDestination epcis:sourceOrDestinationType epcis:sensorReport epcis:measurementType
			gs1:telephone gs1:streetAddress gs1:latitude gs1:longitude gs1:addressLocality gs1:addressRegion gs1:postalCode gs1:countryCode
			gs1:address gs1:geo gs1:contactPoint gs1:addressCountry gs1:brandName gs1:functionalName gs1:packagingType gs1:fishType gs1:catchZone
			gs1:harvestDate gs1:harvestDateStart gs1:harvestDateEnd gs1:countryOfOrigin gs1:bestBeforeDate gs1:expirationDate
			cbvmda:streetAddressOne cbvmda:streetAddressTwo cbvmda:latitude cbvmda:longitude cbvmda:city cbvmda:state cbvmda:postalCode
			cbvmda:countryCode cbvmda:brandName cbvmda:functionalName cbvmda:productVariety cbvmda:netContentDescription cbvmda:catchArea
			cbvmda:speciesForFisheryStatisticsPurposesName cbvmda:harvestStartDate cbvmda:harvestEndDate cbvmda:vesselCatchInformationList
			cbvmda:vesselCatchInformation cbvmda:lotNumber cbvmda:countryOfOrigin cbvmda:bestBeforeDate cbvmda:itemExpirationDate`,
	} {
		for name := range strings.FieldsSeq(names) {
			prefix, local, _ := strings.Cut(name, ":")
			kinds[rdf.IRI(prefixes[prefix]+local)] = kind
		}
	}
	return kinds
}()

// Steps are all that a role may take.
var Steps = func() protocol.Steps {
	var steps []protocol.Step
	for predicate := range kindOf {
		steps = append(steps, protocol.Step{Predicate: predicate}, protocol.Step{Predicate: predicate, Backward: true})
	}
	return protocol.NewSteps(steps...)
}()
