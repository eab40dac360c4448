package simulator

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// File is a firm's export.
type File struct {
	Name string
	Text []byte
}

// EventPrefix begins the name of every event.
const EventPrefix = "urn:uuid:00000000-0000-4000-8000-"

// IRI is the event's eventID.
func (e *Event) IRI() string { return fmt.Sprintf("%s%012d", EventPrefix, e.Number) }

// Site is the IRI of the firm's one place.
func (f *Firm) Site() string { return f.IRI() + "site" }

type object = map[string]any

// EPCIS writes records as a document, and as Turtle what EPCIS has no words for: clean-outs.
// It has none for a date without a time either, so such a record has its full time here, and Day gives the date.
func EPCIS(name string, records []Record) []File {
	events, turtle := []object{}, turtlePrefixes
	for _, r := range records {
		switch {
		case r.Step != Cleaned:
			events = append(events, r.epcis())
		case r.IsDayOnly:
			turtle += fmt.Sprintf("<%s> trace:emptied %q^^xsd:date .\n", r.Holder.IRI, r.Day())
		default:
			turtle += fmt.Sprintf("<%s> trace:emptied %q^^xsd:dateTime .\n", r.Holder.IRI, r.Booked.Format(time.RFC3339))
		}
	}
	var files []File
	if len(events) > 0 {
		files = append(files, Document(name, events))
	}
	if turtle != turtlePrefixes {
		files = append(files, File{name + "-emptied.ttl", []byte(turtle)})
	}
	return files
}

// Document writes some events of EPCIS.
func Document(name string, events []map[string]any) File {
	document, err := json.MarshalIndent(object{
		"@context": []any{"https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld"},
		"type":     "EPCISDocument", "schemaVersion": "2.0", "creationDate": "2026-01-01T00:00:00Z", "epcisBody": object{"eventList": events},
	}, "", " ")
	must(err)
	return File{name + ".jsonld", document}
}

// Day is the date of the booking, with its zone.
func (r Record) Day() string { return r.Booked.Format("2006-01-02-07:00") }

const turtlePrefixes = `@prefix trace: <urn:pets:trace:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`

// MasterData writes the names of a firm, of those that it trades with and of its products, and declares its silos.
func (f *Firm) MasterData() File {
	var text strings.Builder
	text.WriteString(turtlePrefixes)
	for _, firm := range append(append([]*Firm{f}, f.Suppliers...), f.Customers...) {
		fmt.Fprintf(&text, "<%s> rdfs:label %q .\n", firm.IRI(), firm.Name)
	}
	fmt.Fprintf(&text, "<%s> rdfs:label %q .\n", f.Site(), f.Name+" site")
	for _, product := range f.Products {
		fmt.Fprintf(&text, "<%s> rdfs:label %q .\n", product.IRI(), product.Name)
	}
	for _, vessel := range those(f.Vessels, func(v *Thing) bool { return v.Kind == Silo }) {
		fmt.Fprintf(&text, "<%s> a trace:Vessel .\n", vessel.IRI)
	}
	return File{f.Name + "-master.ttl", []byte(text.String())}
}

func (r Record) epcis() object {
	event := object{
		"eventID": r.IRI(), "eventTime": r.Booked.Format(time.RFC3339), "eventTimeZoneOffset": r.Booked.Format("-07:00"),
		"bizLocation": object{"id": r.Firm.Site()},
	}
	observe := func(action, step string, goods Goods) {
		event["type"], event["action"], event["bizStep"] = "ObjectEvent", action, step
		list(event, "epcList", "quantityList", goods)
	}
	aggregate := func(action, step string) {
		event["type"], event["action"], event["bizStep"], event["parentID"] = "AggregationEvent", action, step, r.Holder.IRI
		list(event, "childEPCs", "childQuantityList", r.Goods)
	}
	transform := func() {
		event["type"] = "TransformationEvent"
		list(event, "inputEPCList", "inputQuantityList", r.Inputs)
		list(event, "outputEPCList", "outputQuantityList", r.outputs())
	}
	between := func(from, to *Firm) {
		event["sourceList"] = []object{{"type": "owning_party", "source": from.IRI()}}
		event["destinationList"] = []object{{"type": "owning_party", "destination": to.IRI()}}
	}
	switch d := r.Delivery; r.Step {
	case Made:
		if r.Inputs == nil {
			observe("ADD", "commissioning", r.Goods)
		} else {
			transform()
		}
		if made := r.Goods[0]; made.Kind == Serial {
			event["ilmd"] = object{"cbvmda:lotNumber": made.Lot.Code}
		}
	case Filled:
		transform()
	case Packed:
		aggregate("ADD", "packing")
	case Inspected:
		aggregate("OBSERVE", "inspecting")
	case Unpacked:
		aggregate("DELETE", "unpacking")
	case Shipped, Received, Voided:
		observe("OBSERVE", map[Step]string{Shipped: "shipping", Received: "receiving", Voided: "void_shipping"}[r.Step], r.Goods)
		between(d.From, d.To)
		if !r.IsPaperless {
			event["bizTransactionList"] = []object{{"type": "desadv", "bizTransaction": d.From.IRI() + "document/" + d.Document}}
		}
	case SentBack, TakenBack:
		observe("OBSERVE", map[Step]string{SentBack: "shipping", TakenBack: "receiving"}[r.Step], r.Goods)
		between(d.To, d.From)
		event["disposition"] = "returned"
	case MovedEmpty:
		observe("OBSERVE", "shipping", Goods{{r.Holder, One}})
		between(r.Firm, r.To)
	case Scrapped:
		observe("DELETE", "destroying", r.Goods)
	case Counted:
		observe("OBSERVE", "cycle_counting", r.Goods)
	}
	return event
}

// list writes goods into an event's list of instances and its list of quantities.
func list(event object, instances, quantities string, goods Goods) {
	var names []string
	var entries []object
	for _, p := range goods {
		if p.Unit() == Pieces {
			names = append(names, p.IRI)
			continue
		}
		entry := object{"epcClass": p.IRI}
		if p.Amount > 0 {
			entry["quantity"], entry["uom"] = json.Number(p.Amount.String()), map[Unit]string{Kilograms: "KGM", Cases: "CS"}[p.Unit()]
		}
		entries = append(entries, entry)
	}
	if names != nil {
		event[instances] = names
	}
	if entries != nil {
		event[quantities] = entries
	}
}
