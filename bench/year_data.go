package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// A year is that of a maker with two suppliers and 18 shops. Each pallet takes five events.
// The first supplier and the first shop run servers, and have records of their own.
const (
	yearSuppliers, yearShops = 2, 18
	eventsOfAPallet          = 5
	palletsOfALot            = 10
	eventsInAFile            = 50_000

	supplier = depot // its place in a ledger
)

// recalled are the sizes of the first lots' recalls, as far as the year has room for them.
var recalled = []int{1000, 50_000}

type year struct {
	ledger
	folder  string
	size    int // the maker's events in the files
	pallets int // so far
	// The lot in use, and how many more pallets it makes.
	lot, left int
	sizes     []int // of recalled
	// links, while it is set, gets a part and its whole on each line.
	links *bufio.Writer
}

func yearLot(number int) string { return thing("flour/F-%d", number) }

func party(kind, role, name string) []map[string]string {
	return []map[string]string{{"type": kind, role: name}}
}

func (y *year) addPallet() {
	if y.left == 0 {
		if y.lot, y.left = y.lot+1, palletsOfALot; y.lot <= len(y.sizes) {
			y.left = y.sizes[y.lot-1]/(casesOnAPallet+1) + 1
		}
	}
	from, to := max(y.lot-len(y.sizes), 0)%yearSuppliers, y.pallets%yearShops
	lot, pallet, second := yearLot(y.lot), thing("pallet/%d", y.pallets), y.pallets*150
	cases := make([]string, casesOnAPallet)
	for i := range cases {
		cases[i] = thing("case/%d", y.pallets*casesOnAPallet+i)
	}
	handOver := func(firm, second int, step, sender, receiver, list string, things any) {
		y.record(firm, second, "Object", "action", "OBSERVE", "bizStep", step, list, things,
			"sourceList", party("owning_party", "source", sender), "destinationList", party("owning_party", "destination", receiver))
	}
	handOver(maker, second+10, "receiving", thing("supplier/%d", from), thing("maker"), "quantityList", quantityOf(lot, 40))
	y.record(maker, second+20, "Transformation", "inputQuantityList", quantityOf(lot, 40), "outputEPCList", cases)
	y.record(maker, second+30, "Aggregation", "action", "ADD", "bizStep", "packing", "parentID", pallet, "childEPCs", cases)
	y.record(maker, second+40, "Object", "action", "OBSERVE", "bizStep", "storing", "epcList", []string{pallet})
	handOver(maker, second+50, "shipping", thing("maker"), thing("shop/%d", to), "epcList", []string{pallet})
	if from == 0 {
		handOver(supplier, second, "shipping", thing("supplier/0"), thing("maker"), "quantityList", quantityOf(lot, 40))
	}
	if to == 0 {
		handOver(shops, second+3600, "receiving", thing("maker"), thing("shop/0"), "epcList", []string{pallet})
	}
	for i := 0; y.links != nil && i < len(cases); i++ {
		fmt.Fprintf(y.links, "<%s>\t<%s>\n<%[2]s>\t<%s>\n", lot, cases[i], pallet)
	}
	y.pallets, y.left = y.pallets+1, y.left-1
}

// take returns a firm's events as a document, and forgets them.
func (y *year) take(firm int) []byte {
	document := must(json.Marshal(epcisDocument(y.events[firm])))
	y.taken[firm], y.events[firm] = y.taken[firm]+len(y.events[firm]), nil
	return document
}

// next returns a document of the maker's with some more pallets.
func (y *year) next(pallets int) []byte {
	for range pallets {
		y.addPallet()
	}
	return y.take(maker)
}

func (y *year) path(parts ...any) string { return filepath.Join(y.folder, fmt.Sprint(parts...)) }

// openYear writes a folder of files for each firm, and the links between things as a table, unless they were kept.
func (l *lab) openYear(events int) *year {
	y := &year{folder: filepath.Join(l.dir, fmt.Sprint("year-", events)), size: events}
	for _, things := range recalled {
		if things/(casesOnAPallet+1)*eventsOfAPallet < events/2 {
			y.sizes = append(y.sizes, things)
		}
	}
	// Where the files end, for later events to go on from.
	end := []any{&y.pallets, &y.lot, &y.left, &y.taken}
	if exists(y.path("end.json")) {
		check(json.Unmarshal(must(os.ReadFile(y.path("end.json"))), &end))
	} else {
		y.writeFiles()
		check(os.WriteFile(y.path("end.json"), must(json.Marshal(end)), 0o644))
	}
	return y
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (y *year) writeFiles() {
	check(os.RemoveAll(y.folder))
	for firm := range y.events {
		check(os.MkdirAll(y.path("files-", firm), 0o755))
	}
	links := must(os.Create(y.path("links.tsv")))
	y.links = bufio.NewWriter(links)
	for done := 0; done < y.size; done += eventsInAFile {
		for range min(y.size-done, eventsInAFile) / eventsOfAPallet {
			y.addPallet()
		}
		for firm := range y.events {
			check(os.WriteFile(y.path("files-", firm, "/", done, ".json"), y.take(firm), 0o644))
		}
	}
	check(y.links.Flush())
	check(links.Close())
	y.links = nil
}
