//go:build linux

package epcis_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// A chain's events come in threes: a lot is made, packed and shipped. Every
// thousandth is declared an error. None has an eventID, so each is hashed.
var chains = map[string]struct {
	start, between, end, wrong string
	events                     [3]string
}{
	"json": {
		`{"@context": [], "type": "EPCISDocument", "epcisBody": {"eventList": [`, ",\n", `]}}`,
		`"errorDeclaration": {"declarationTime": "2026-03-02T08:00:00Z"},`, [3]string{
			`{"type": "TransformationEvent", %[2]s "eventTime": "2026-03-01T08:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "commissioning", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"inputQuantityList": [{"epcClass": "urn:epc:class:lgtin:9521001.000001.%[1]d", "quantity": 5, "uom": "KGM"}], "outputEPCList": ["urn:epc:id:sgtin:9521001.000002.%[1]d"]}`,
			`{"type": "AggregationEvent", %[2]s "eventTime": "2026-03-01T09:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "packing", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"action": "ADD", "parentID": "urn:epc:id:sscc:9521001.%010[1]d", "childEPCs": ["urn:epc:id:sgtin:9521001.000002.%[1]d"]}`,
			`{"type": "ObjectEvent", %[2]s "eventTime": "2026-03-01T10:00:00Z", "eventTimeZoneOffset": "+01:00", "bizStep": "shipping", "readPoint": {"id": "urn:epc:id:sgln:9521001.00001.0"},
			"action": "OBSERVE", "epcList": ["urn:epc:id:sscc:9521001.%010[1]d"], "destinationList": [{"type": "owning_party", "destination": "urn:epc:id:pgln:9521002.00000"}]}`,
		},
	},
	"xml": {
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
	},
}

func writeChain(path, syntax string, events int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out, chain := bufio.NewWriter(file), chains[syntax]
	separator := chain.start
	for i := range events {
		fmt.Fprintf(out, separator+chain.events[i%3], i/3, "")
		if separator = chain.between; i%1000 == 0 {
			fmt.Fprintf(out, separator+chain.events[i%3], i/3, chain.wrong)
		}
	}
	fmt.Fprint(out, chain.end)
	return out.Flush()
}

// BenchmarkLoad runs pets load, so that the peak is that of a process of its own.
func BenchmarkLoad(b *testing.B) {
	pets := filepath.Join(b.TempDir(), "pets")
	if output, err := exec.Command("go", "build", "-o", pets, "pets/cmd/pets").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, syntax := range []string{"json", "xml"} {
		for _, events := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(syntax, "/events=", events), func(b *testing.B) {
				path := filepath.Join(b.TempDir(), "chain")
				if err := writeChain(path, syntax, events); err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					load := exec.Command(pets, "load", "--store", b.TempDir(), path)
					output, err := load.CombinedOutput()
					if b.Logf("%s", output); err != nil {
						b.Fatal(err)
					}
					b.ReportMetric((load.ProcessState.UserTime() + load.ProcessState.SystemTime()).Seconds(), "cpu-s")
					b.ReportMetric(float64(load.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MB")
				}
			})
		}
	}
}
