package fsma

import (
	"slices"
	"strings"

	"pets/internal/query/fetched"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// Network is what a walk along Path has brought, and the report's ways to read it.
type Network struct {
	Facts *fetched.Graph
	Event func(node rdf.Term, server string) *events.Event
	// Entries are those that an event's lists have for a thing.
	Entries func(event, thing rdf.Term) []events.Mention
	// Lot is the one that a thing is, or is a serial of.
	Lot func(thing rdf.Term) *events.Lot
	// Code is what is printed on a thing.
	Code func(rdf.Term) string
}

// Prefixes are those of Path beside the built-in ones.
var Prefixes = rdf.Prefixes{"epcis": rdf.NamespaceEPCIS, "cbvmda": "urn:epcglobal:cbv:mda:", "gs1": "https://gs1.org/voc/"}

// attribute is the predicates that may give a fact, with the best first.
type attribute []rdf.Term

func attributeOf(names string) (predicates attribute) {
	for name := range strings.FieldsSeq(names) {
		prefix, local, _ := strings.Cut(name, ":")
		predicates = append(predicates, rdf.IRI(Prefixes[prefix]+local))
	}
	return predicates
}

func either(attributes ...attribute) string {
	var steps []string
	for _, predicate := range slices.Concat(attributes...) {
		steps = append(steps, string(predicate))
	}
	return strings.Join(steps, "|")
}

var (
	phone      = attributeOf("gs1:telephone")
	street     = attributeOf("cbvmda:streetAddressOne gs1:streetAddress")
	street2    = attributeOf("cbvmda:streetAddressTwo")
	latitude   = attributeOf("cbvmda:latitude gs1:latitude")
	longitude  = attributeOf("cbvmda:longitude gs1:longitude")
	city       = attributeOf("cbvmda:city gs1:addressLocality")
	state      = attributeOf("cbvmda:state gs1:addressRegion")
	postalCode = attributeOf("cbvmda:postalCode gs1:postalCode")
	country    = attributeOf("cbvmda:countryCode gs1:countryCode")
	// GS1's web vocabulary has an address in parts of its own.
	addressParts = attributeOf("gs1:address gs1:geo gs1:contactPoint gs1:addressCountry")

	brand     = attributeOf("gs1:brandName cbvmda:brandName")
	commodity = attributeOf("cbvmda:functionalName gs1:functionalName")
	variety   = attributeOf("cbvmda:productVariety")
	packSize  = attributeOf("cbvmda:netContentDescription")
	packStyle = attributeOf("gs1:packagingType")

	species      = attributeOf("gs1:fishType cbvmda:speciesForFisheryStatisticsPurposesName")
	catchArea    = attributeOf("gs1:catchZone cbvmda:catchArea")
	harvestStart = attributeOf("gs1:harvestDateStart cbvmda:harvestStartDate gs1:harvestDate")
	harvestEnd   = attributeOf("gs1:harvestDateEnd cbvmda:harvestEndDate gs1:harvestDate")
	catchParts   = attributeOf("epcis:ilmd cbvmda:vesselCatchInformationList cbvmda:vesselCatchInformation")

	sensorParts  = attributeOf("epcis:sensorElementList epcis:sensorReport")
	measured     = attributeOf("epcis:measurementType")
	documentType = append(attributeOf("epcis:bizTransactionType"), rdf.DocumentType)
	sourceList   = attributeOf("epcis:sourceList")
)

// Path leads from a thing of a report to all that the workbook says of it. Beyond the
// report it goes one step of making down, through vessels, and to a lot's earlier names.
var Path = func() string {
	const (
		inputs  = "{trace:madeFrom[a = trace:Event]|trace:madeFrom[a = trace:Vessel]}*/trace:madeFrom?"
		earlier = "{trace:madeFrom[a = trace:SupplierLot]|trace:madeFrom[a = trace:LotCode]/trace:madeFrom?}*"
		origins = "{trace:madeFrom[a = trace:Event]+|trace:event[a = epcis:ObjectEvent]}?"
	)
	described := "{rdfs:label|{" + either(addressParts) + "}*/{" + either(phone, street, street2, latitude, longitude, city, state, postalCode, country) + "}}?"
	ofEvents := []string{
		"a|epcis:eventTime|epcis:action|epcis:bizStep|epcis:disposition|trace:growingArea|trace:lotCodeSourceReference",
		"epcis:bizTransactionList/{epcis:bizTransaction/rdfs:label?|trace:documentType|epcis:bizTransactionType}",
		"{epcis:sourceList|epcis:destinationList}/epcis:sourceOrDestinationType",
		"{trace:sender|trace:receiver|trace:recordedBy|trace:lotCodeSource|trace:lotCodePlace|epcis:bizLocation|epcis:readPoint|{epcis:sourceList|epcis:destinationList}/epcis:sourceOrDestination}/" + described,
		"epcis:inputEPCList|epcis:outputEPCList|{epcis:quantityList|epcis:inputQuantityList|epcis:outputQuantityList}/{epcis:epcClass|epcis:quantity|epcis:uom}",
		"{" + either(catchParts) + "}*/{" + either(species, catchArea, harvestStart, harvestEnd) + "}",
		"epcis:sensorElementList/epcis:sensorReport/epcis:measurementType",
	}
	ofGoods := "trace:emptied|trace:lot*/{trace:product/owl:sameAs?}?/{rdfs:label|" + either(brand, commodity, variety, packSize, packStyle, species) + "}?"
	const ofTables = "trace:uses/{trace:item|trace:quantity|trace:unit}"
	return "{" + ofTables + "|{trace:event|" + inputs + "/" + earlier + "/" + origins + "}/{" + strings.Join(ofEvents, "|") + "|" + ofGoods + "}}"
}()

func (n Network) objects(node, predicate rdf.Term) (found []rdf.Term) {
	for _, a := range n.Facts.Property(predicate).OfTerm(node) {
		found = append(found, n.Facts.Terms[a.To])
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (n Network) is(node, class rdf.Term) bool {
	return slices.Contains(n.objects(node, rdf.Type), class)
}

// withParts lists a node, and all that some predicates lead to from it.
func (n Network) withParts(node rdf.Term, predicates ...rdf.Term) []rdf.Term {
	nodes := []rdf.Term{node}
	for i := 0; i < len(nodes); i++ {
		for _, predicate := range predicates {
			nodes = append(nodes, slices.DeleteFunc(n.objects(nodes[i], predicate), func(part rdf.Term) bool { return slices.Contains(nodes, part) })...)
		}
	}
	return nodes
}

// text has all values of the first node and predicate that has any. A server's name limits it to what that one says.
func (n Network) text(nodes []rdf.Term, of attribute, server string) string {
	for _, node := range nodes {
		for _, predicate := range of {
			var texts []string
			for _, a := range n.Facts.Property(predicate).OfTerm(node) {
				if value := n.Facts.Terms[a.To]; (server == "" || server == n.Facts.Servers[a.Server]) && value.Owner() == value && !value.IsBlank() {
					texts = append(texts, n.spell(value))
				}
			}
			if slices.Sort(texts); texts != nil {
				return strings.Join(slices.Compact(texts), "; ")
			}
		}
	}
	return ""
}

func (n Network) spell(value rdf.Term) string {
	if value.IsLiteral() {
		return value.Value()
	}
	return n.Code(value)
}

func (n Network) eventsAlong(node, predicate rdf.Term) (found []*events.Event) {
	for _, a := range n.Facts.Property(predicate).OfTerm(node) {
		if to := n.Facts.Terms[a.To]; predicate == rdf.InEvent || n.is(to, rdf.Event) {
			found = append(found, n.Event(to, n.Facts.Servers[a.Server]))
		}
	}
	slices.SortFunc(found, (*events.Event).Compare)
	return slices.Compact(found)
}

// history has a thing's events in order of time.
func (b *builder) history(thing rdf.Term) []*events.Event {
	if _, isKnown := b.histories[thing]; !isKnown {
		b.histories[thing] = b.eventsAlong(thing, rdf.InEvent)
	}
	return b.histories[thing]
}

// quantityIn adds up what an event lists of a thing in one role.
func (n Network) quantityIn(e *events.Event, thing rdf.Term, role events.Role) (total events.Quantity, isListed bool) {
	for _, m := range n.Entries(e.Node, thing) {
		if m.Role != role {
			continue
		} else if !isListed {
			total, isListed = events.None, true
		}
		total = total.Plus(m.Quantity)
	}
	return total, isListed
}
