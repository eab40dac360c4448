//go:build linux

package ingest_test

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// A chain's events come in threes: a lot is made, packed and shipped. Every
// thousandth is declared an error. None has an eventID, so each is hashed.
type chain struct {
	start, between, end, wrong string
	events                     [3]string
}

var (
	jsonChain = chain{
		`{"@context": [], "type": "EPCISDocument", "epcisBody": {"eventList": [`, ",\n", `]}}`,
		`"errorDeclaration": {"declarationTime": "2026-03-02T08:00:00Z"},`, [3]string{
			`{"type": "TransformationEvent", %[2]s "eventTime": "2026-03-01T08:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "commissioning", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"inputQuantityList": [{"epcClass": "urn:epc:class:lgtin:9521001.000001.%[1]d", "quantity": 5, "uom": "KGM"}], "outputEPCList": ["urn:epc:id:sgtin:9521001.000002.%[1]d"]}`,
			`{"type": "AggregationEvent", %[2]s "eventTime": "2026-03-01T09:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "packing", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"action": "ADD", "parentID": "urn:epc:id:sscc:9521001.%010[1]d", "childEPCs": ["urn:epc:id:sgtin:9521001.000002.%[1]d"]}`,
			`{"type": "ObjectEvent", %[2]s "eventTime": "2026-03-01T10:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "shipping", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"action": "OBSERVE", "epcList": ["urn:epc:id:sscc:9521001.%010[1]d"], "destinationList": [{"type": "owning_party", "destination": "urn:epc:id:pgln:9521002.00000"}]}`,
		},
	}
	xmlChain = chain{
		`<e:EPCISDocument xmlns:e="urn:epcglobal:epcis:xsd:2"><EPCISBody><EventList>`, "\n", `</EventList></EPCISBody></e:EPCISDocument>`,
		`<errorDeclaration><declarationTime>2026-03-02T08:00:00Z</declarationTime></errorDeclaration>`, [3]string{
			`<TransformationEvent>%[2]s<eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+01:00</eventTimeZoneOffset><bizStep>commissioning</bizStep><readPoint><id>urn:epc:id:sgln:9521001.00001.0</id></readPoint>
			<inputQuantityList><quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.%[1]d</epcClass><quantity>5</quantity><uom>KGM</uom></quantityElement></inputQuantityList>
			<outputEPCList><epc>urn:epc:id:sgtin:9521001.000002.%[1]d</epc></outputEPCList></TransformationEvent>`,
			`<AggregationEvent>%[2]s<eventTime>2026-03-01T09:00:00Z</eventTime><eventTimeZoneOffset>+01:00</eventTimeZoneOffset><bizStep>packing</bizStep><readPoint><id>urn:epc:id:sgln:9521001.00001.0</id></readPoint>
			<action>ADD</action><parentID>urn:epc:id:sscc:9521001.%010[1]d</parentID><childEPCs><epc>urn:epc:id:sgtin:9521001.000002.%[1]d</epc></childEPCs></AggregationEvent>`,
			`<ObjectEvent>%[2]s<eventTime>2026-03-01T10:00:00Z</eventTime><eventTimeZoneOffset>+01:00</eventTimeZoneOffset><bizStep>shipping</bizStep><readPoint><id>urn:epc:id:sgln:9521001.00001.0</id></readPoint>
			<action>OBSERVE</action><epcList><epc>urn:epc:id:sscc:9521001.%010[1]d</epc></epcList>
			<destinationList><destination type="owning_party">urn:epc:id:pgln:9521002.00000</destination></destinationList></ObjectEvent>`,
		},
	}
)

func (c chain) write(out io.Writer, events int) {
	separator := c.start
	for i := range events {
		fmt.Fprintf(out, separator+c.events[i%3], i/3, "")
		if separator = c.between; i%1000 == 0 {
			fmt.Fprintf(out, separator+c.events[i%3], i/3, c.wrong)
		}
	}
	fmt.Fprint(out, c.end)
}

func tableOf(header, row string, cells func(i int) []any) func(io.Writer, int) {
	return func(out io.Writer, rows int) {
		fmt.Fprintln(out, header)
		for i := range rows {
			fmt.Fprintf(out, row+"\n", cells(i)...)
		}
	}
}

const largeLogs = `firm: Acme
logs:
  - {files: production.csv, kind: production, columns: {date: Date, order: Order, product: Product, lot: Lot, quantity: Made, input-product: Ingredient, input-lot: Its lot, input-quantity: Used}}
  - {files: shipments.csv, kind: shipments, columns: {date: Date, document: Note, party: Customer, product: Product, lot: Lot, quantity: Qty, unit: {value: cs}}}
  - {files: receipts.csv, kind: receipts, columns: {date: Date, party: Vendor, product: Product, lot: Lot, party-lot: Their lot, quantity: Qty, unit: {value: kg}}}
`

var largeFiles = []struct {
	name  string
	write func(out io.Writer, records int)
}{
	{"links.csv", tableOf("parent,child,qty,unit", "P-%d,P-%d,%d,pcs", func(i int) []any { return []any{i / 10, i + 1, i%9 + 1} })},
	{"indented.csv", tableOf("level,part,qty", "%d,P-%d,%d", func(i int) []any { return []any{min(i, (i+3)%4+1), i, i%9 + 1} })},
	{"lots.csv", tableOf("Product,Product Lot,Ingredient,Ingredient Lot,Qty", "P-%d,L%d,I-%d,M%d,%d", func(i int) []any {
		return []any{i / 10 % 50, i / 100, i % 97, i / 20, i%9 + 1}
	})},
	{"records.csv", tableOf("id,name,kg", "P-%d,Part %[1]d,%d.5", func(i int) []any { return []any{i, i % 90} })},
	{"triples.csv", tableOf("s,p,o", "Part %d,hasPart,Part %d", func(i int) []any { return []any{i, i / 10} })},
	{"production.csv", tableOf("Date,Order,Product,Lot,Made,Ingredient,Its lot,Used,Shift", "2026-%02d-%02d,MO%d,P-%d,L%[3]d,500,I-%[5]d,M%d,%d.5,A", func(i int) []any {
		return []any{i/8%12 + 1, i/8%28 + 1, i / 8, i / 8 % 50, i % 97, i / 400, i%9 + 1}
	})},
	{"shipments.csv", tableOf("Date,Note,Customer,Product,Lot,Qty", "2026-%02d-%02d,D%d,C-%d,P-%d,L%d,%d", func(i int) []any {
		return []any{i%12 + 1, i%28 + 1, i / 3, i / 3 % 500, i / 10 % 50, i / 10, i%90 + 1}
	})},
	{"receipts.csv", tableOf("Date,Vendor,Product,Lot,Their lot,Qty", "2026-%02d-%02d,V-%d,I-%d,M%d,X%[5]d,%d", func(i int) []any {
		return []any{i%12 + 1, i%28 + 1, i % 40, i % 97, i, i%90 + 1}
	})},
	{"events.json", jsonChain.write},
	{"events.xml", xmlChain.write},
}

// BenchmarkLoad loads a million rows or events into a new store, and compares
// that with 100,000. It runs pets load, so that the peak is that of a process of its own.
func BenchmarkLoad(b *testing.B) {
	pets := filepath.Join(b.TempDir(), "pets")
	if output, err := exec.Command("go", "build", "-o", pets, "pets/cmd/pets").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, file := range largeFiles {
		b.Run(file.name, func(b *testing.B) {
			small, large := writeLarge(b, file.name, file.write, 100_000), writeLarge(b, file.name, file.write, 1_000_000)
			for b.Loop() {
				tenth, whole := measureLoad(b, pets, small), measureLoad(b, pets, large)
				b.ReportMetric(whole.triples, "triples")
				b.ReportMetric(whole.peakMB, "peak-MB")
				b.ReportMetric(whole.cpu, "cpu-s")
				b.ReportMetric(whole.cpu/tenth.cpu, "cpu-growth")
				b.ReportMetric(whole.wall, "wall-s")
				b.ReportMetric(whole.wall/tenth.wall, "wall-growth")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func writeLarge(b *testing.B, name string, write func(io.Writer, int), records int) (path string) {
	path = filepath.Join(b.TempDir(), name)
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	out := bufio.NewWriter(file)
	write(out, records)
	if err := cmp.Or(out.Flush(), file.Close(), os.WriteFile(filepath.Join(filepath.Dir(path), "logs.yaml"), []byte(largeLogs), 0o600)); err != nil {
		b.Fatal(err)
	}
	return path
}

type loadCost struct{ triples, peakMB, cpu, wall float64 }

func measureLoad(b *testing.B, pets, path string) (cost loadCost) {
	load := exec.CommandContext(b.Context(), pets, "load", "--base", base, "--store", b.TempDir(), path)
	start := time.Now()
	output, err := load.Output()
	if _, noCount := fmt.Sscanf(string(output), "added %g", &cost.triples); err != nil || noCount != nil {
		b.Fatalf("%v: %s", err, output)
	}
	cost.wall = time.Since(start).Seconds()
	cost.cpu = (load.ProcessState.UserTime() + load.ProcessState.SystemTime()).Seconds()
	cost.peakMB = float64(load.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	return cost
}
