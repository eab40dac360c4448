package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// A ledger is what three firms record in EPCIS: a maker, a depot and its shops.
type ledger struct {
	name   string
	events [3][]map[string]any
	taken  [3]int // the events before those
}

// The firms of a ledger.
const (
	maker = iota
	depot
	shops
)

var firstDay = time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)

func thing(format string, args ...any) string {
	return "https://firms.example/" + fmt.Sprintf(format, args...)
}

// record adds an event some seconds after the first day began. Its other fields come in pairs.
func (d *ledger) record(firm, second int, kind string, fields ...any) {
	event := map[string]any{
		"type": kind + "Event", "eventID": thing("event/%d-%d", firm, d.taken[firm]+len(d.events[firm])),
		"eventTime": firstDay.Add(time.Duration(second) * time.Second).Format(time.RFC3339), "eventTimeZoneOffset": "+00:00",
	}
	for i := 0; i < len(fields); i += 2 {
		event[fields[i].(string)] = fields[i+1]
	}
	d.events[firm] = append(d.events[firm], event)
}

func (d *ledger) deliver(from, to, second int, receiver string, things []string) {
	destination := []map[string]string{{"type": "owning_party", "destination": receiver}}
	d.record(from, second, "Object", "action", "OBSERVE", "bizStep", "shipping", "epcList", things, "destinationList", destination)
	d.record(to, second+3600, "Object", "action", "OBSERVE", "bizStep", "receiving", "epcList", things, "destinationList", destination)
}

func quantityOf(lot string, quantity int) []map[string]any {
	return []map[string]any{{"epcClass": lot, "quantity": quantity, "uom": "KGM"}}
}

const (
	casesOnAPallet = 12
	secondsInADay  = 24 * 3600
)

// palletLedger makes serialised cases of one lot of flour, ten pallets a batch, which go by the depot and are unpacked at the shops.
func palletLedger(things int) *ledger {
	d := &ledger{name: fmt.Sprint("pallets-", things)}
	for pallet := 0; pallet*(casesOnAPallet+1) < things; pallet += 10 {
		cases := make([]string, 10*casesOnAPallet)
		for i := range cases {
			cases[i] = thing("case/%d", pallet*casesOnAPallet+i)
		}
		d.record(maker, pallet*60, "Transformation", "inputQuantityList", quantityOf(thing("lot/0"), 400), "outputEPCList", cases)
		for i := range 10 {
			name, load, packed := thing("pallet/%d", pallet+i), cases[i*casesOnAPallet:][:casesOnAPallet], (pallet+i+1)*60
			d.record(maker, packed, "Aggregation", "action", "ADD", "parentID", name, "childEPCs", load)
			d.deliver(maker, depot, packed+3600, thing("depot"), []string{name})
			d.deliver(depot, shops, packed+secondsInADay, thing("shop/%d", (pallet+i)%40), []string{name})
			d.record(shops, packed+2*secondsInADay, "Aggregation", "action", "DELETE", "parentID", name)
		}
	}
	return d
}

// poolLedger sends 200 crates round, each every fourth day: a lot fills ten, and goes to one of 40 shops.
// Lot 0 is of the middle day, so that its crates have other trips before and after.
func poolLedger(days int) *ledger {
	d := &ledger{name: fmt.Sprint("pool-", days)}
	for load := range days * 5 {
		crates, packed := make([]string, 10), load/5*secondsInADay+load%5*600
		lot := quantityOf(thing("lot/%d", load-days*5/2), 20)
		for i := range crates {
			crates[i] = thing("crate/%d", (load*10+i)%200)
			d.record(maker, packed+i, "Aggregation", "action", "ADD", "parentID", crates[i], "childQuantityList", lot)
			d.record(shops, packed+secondsInADay+i, "Aggregation", "action", "DELETE", "parentID", crates[i], "childQuantityList", lot)
		}
		d.deliver(maker, shops, packed+3600, thing("shop/%d", load*7%40), crates)
	}
	return d
}

// sources writes a file for each firm, and returns the flags of one server that has all, or of three.
func (l *lab) sources(d *ledger, servers int) []string {
	flags := make([]string, servers)
	for i := range flags {
		folder := filepath.Join(l.dir, fmt.Sprintf("%s-%d-of-%d", d.name, i, servers))
		check(os.MkdirAll(folder, 0o755))
		for firm, events := range d.events {
			if firm%servers == i {
				check(os.WriteFile(filepath.Join(folder, fmt.Sprint(firm, ".json")), must(json.Marshal(epcisDocument(events))), 0o644))
			}
		}
		flags[i] = "--data=" + folder
	}
	return flags
}

func epcisDocument(events []map[string]any) any {
	return struct {
		Context string `json:"@context"`
		Type    string `json:"type"`
		Body    any    `json:"epcisBody"`
	}{"https://ref.gs1.org/standards/epcis/epcis-context.jsonld", "EPCISDocument", map[string]any{"eventList": append([]map[string]any{}, events...)}}
}
