package simtest

import (
	"encoding/json"
	"fmt"
	"strings"

	"pets/internal/ingest"
	"pets/internal/testkit/simulator"
)

// IRIOf names a thing of some Books. A lot is of the product of its first letter.
func IRIOf(word string) string {
	if strings.HasPrefix(word, "Crate") || strings.HasPrefix(word, "Pallet") {
		return "https://id.gs1.org/8003/09521000999992" + word
	}
	return simulator.ProductIRI(int(word[0])) + "/10/" + word
}

// Books is a firm's EPCIS. Each event is a day of March 2026, and what happened at noon on it:
//
//	1 make W1=90     2 make F1=40 W1=50     3 pack Crate1 F1=10     4 ship shop Crate1     5 receive mill Crate1     6 unpack Crate1
//
// The firm's name and those of its parties are their labels.
func Books(firm, text string) []ingest.Files {
	type object = map[string]any
	party := func(name string) string { return "https://" + name + ".example/" }
	label := func(name string) string {
		return fmt.Sprintf("<%s> <http://www.w3.org/2000/01/rdf-schema#label> %q .\n", party(name), name)
	}
	events, labels := []object{}, label(firm)
	for line := range strings.SplitSeq(text, ";") {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		event := object{"type": "ObjectEvent", "eventTime": fmt.Sprintf("2026-03-%02sT12:00:00Z", words[0]), "eventTimeZoneOffset": "+00:00", "bizLocation": object{"id": party(firm) + "site"}}
		list := func(instances, quantities string, things []string) {
			for _, thing := range things {
				var entry any = IRIOf(thing)
				field := instances
				if lot, amount, isLot := strings.Cut(thing, "="); isLot {
					field, entry = quantities, object{"epcClass": IRIOf(lot), "quantity": json.Number(amount), "uom": "KGM"}
				}
				entries, _ := event[field].([]any)
				event[field] = append(entries, entry)
			}
		}
		switch verb := words[1]; {
		case verb == "make" && len(words) == 3:
			event["action"], event["bizStep"] = "ADD", "commissioning"
			list("epcList", "quantityList", words[2:])
		case verb == "make":
			event["type"] = "TransformationEvent"
			list("outputEPCList", "outputQuantityList", words[2:3])
			list("inputEPCList", "inputQuantityList", words[3:])
		case verb == "pack" || verb == "unpack":
			event["type"], event["action"], event["bizStep"] = "AggregationEvent", map[string]string{"pack": "ADD", "unpack": "DELETE"}[verb], verb+"ing"
			event["parentID"] = IRIOf(words[2])
			list("childEPCs", "childQuantityList", words[3:])
		default:
			from, to, step := firm, words[2], "shipping"
			if verb == "receive" {
				from, to, step = to, from, "receiving"
			}
			event["action"], event["bizStep"], labels = "OBSERVE", step, labels+label(words[2])
			event["sourceList"] = []object{{"type": "owning_party", "source": party(from)}}
			event["destinationList"] = []object{{"type": "owning_party", "destination": party(to)}}
			list("epcList", "quantityList", words[3:])
		}
		events = append(events, event)
	}
	files := []simulator.File{{Name: "names.nt", Text: []byte(labels)}}
	if len(events) > 0 {
		files = append(files, simulator.Document("books", events))
	}
	return []ingest.Files{Reading(files...)}
}
