package sketch

import (
	"fmt"
	"strings"

	"pets/internal/rdf"
)

// Events reads one on each line, as a day of March 2026 and what happened at noon on it:
//
//	1 pack Crate Lot=10 Case     3 unpack Crate Lot=4     4 unpack Crate
//	2 ship Crate Shop            5 make Bread Flour Salt  6 empty Silo
//
// The event of "1 pack Crate …" is named pack1Crate. To empty a thing declares it a vessel.
func Events(text string) (triples []rdf.Triple) {
	name := func(local string) rdf.Term { return rdf.IRI(rdf.NamespaceMinecraft + local) }
	add := func(s, p, o rdf.Term) { triples = append(triples, rdf.Triple{S: s, P: p, O: o}) }
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == ';' }) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		verb, thing, event := words[1], name(words[2]), name(words[1]+words[0]+words[2])
		at := rdf.Text(fmt.Sprintf("2026-03-%02sT12:00:00Z", words[0]))
		if verb == "empty" {
			add(thing, rdf.Type, rdf.Vessel)
			add(thing, rdf.Emptied, at)
			continue
		}
		add(event, rdf.EventTime, at)
		add(thing, rdf.InEvent, event)
		link := map[string]rdf.Term{"pack": rdf.Contains, "make": rdf.MadeFrom}[verb]
		if link != "" {
			add(thing, link, event)
		}
		action := map[string]string{"pack": "ADD", "unpack": "DELETE"}[verb]
		if action != "" {
			add(event, rdf.Action, rdf.Text(action))
			add(event, rdf.ParentID, thing)
		}
		for _, word := range words[3:] {
			local, quantity, hasQuantity := strings.Cut(word, "=")
			other, entry := name(local), name(event.LocalName()+local)
			if verb == "ship" {
				add(event, rdf.Receiver, other)
				continue
			}
			if add(other, rdf.InEvent, event); link != "" {
				add(event, link, other)
			}
			if hasQuantity {
				add(event, rdf.ChildQuantityList, entry)
				add(entry, rdf.EPCClass, other)
				add(entry, rdf.EPCQuantity, rdf.Text(quantity))
			} else if action != "" {
				add(event, rdf.ChildEPCs, other)
			}
		}
	}
	return triples
}
