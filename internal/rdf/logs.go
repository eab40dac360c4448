package rdf

import (
	"net/url"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Terms of the trace vocabulary for what logs say beyond their events.
const (
	// Removed gives the time at which an input was taken out again.
	Removed Term = "<" + NamespaceTrace + "removed>"
	// Booked tells apart the entries that one event has for one lot.
	Booked Term = "<" + NamespaceTrace + "booked>"
	// ShippedIn leads from a shipment to a container that is only shown.
	ShippedIn Term = "<" + NamespaceTrace + "shippedIn>"
	// LotCodeSource leads from an event to the party that gave its lot its code.
	LotCodeSource Term = "<" + NamespaceTrace + "lotCodeSource>"
	// LotCodePlace leads to where it did.
	LotCodePlace Term = "<" + NamespaceTrace + "lotCodePlace>"
	// LotCodeSourceReference gives what was passed on in place of those, such as a URL.
	LotCodeSourceReference Term = "<" + NamespaceTrace + "lotCodeSourceReference>"
	// DocumentType says in words what an entry of an event's list of documents is.
	DocumentType Term = "<" + NamespaceTrace + "documentType>"
	// GrowingArea names the field or pond of a harvest.
	GrowingArea Term = "<" + NamespaceTrace + "growingArea>"
	// RecordedBy leads from an event to the firm whose log has it.
	RecordedBy Term = "<" + NamespaceTrace + "recordedBy>"

	ProductClass Term = "<" + NamespaceTrace + "Product>"
	PartyClass   Term = "<" + NamespaceTrace + "Party>"
	// ProductName and PartyName give each name or number that logs use.
	ProductName Term = "<" + NamespaceTrace + "productName>"
	PartyName   Term = "<" + NamespaceTrace + "partyName>"
	// PartnerBase leads from a party to the namespace that it has for being a partner, and PartyOf to each event that names it so.
	// With them a party that was taken for the wrong partner gets its rows back.
	PartnerBase Term = "<" + NamespaceTrace + "partnerBase>"
	PartyOf     Term = "<" + NamespaceTrace + "partyOf>"

	// SupplierLot is the class of a received lot under its supplier's code.
	SupplierLot Term = "<" + NamespaceTrace + "SupplierLot>"
	// LotCode is the class of a code that stands for the lots that a firm has under it.
	LotCode Term = "<" + NamespaceTrace + "LotCode>"
	// SameCode is the class of a step from a lot that was never made or received to those that it may be.
	SameCode Term = "<" + NamespaceTrace + "SameCode>"
	// LotWithOrigin and LotWithoutOrigin list a code's lots for later loads, by whether they were made or received.
	LotWithOrigin    Term = "<" + NamespaceTrace + "lotWithOrigin>"
	LotWithoutOrigin Term = "<" + NamespaceTrace + "lotWithoutOrigin>"
)

// Coded is a name that ends in a word and a code, which stays one segment whatever it holds.
func Coded(namespace, word, code string) Term {
	return IRI(namespace + word + "/" + url.PathEscape(norm.NFC.String(code)))
}

// CodeName is that of a LotCode. It is the same in any case.
func CodeName(namespace, word, code string) Term {
	return Coded(namespace, word, strings.ToUpper(code))
}
