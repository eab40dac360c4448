package main

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// columnsOf runs a report, and returns some of its columns as a line for each row.
func columnsOf(t *testing.T, titles string, args ...string) (lines []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(outputOf(t, append(args, "--format", "csv")...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		var cells []string
		for title := range strings.SplitSeq(titles, ",") {
			cells = append(cells, record[slices.Index(records[0], title)])
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return lines
}

func sameLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// startGDST gives each firm its own file, and only its neighbours in the chain as partners.
func startGDST(t *testing.T) nettest.Network {
	t.Helper()
	data, ties := nettest.Data{}, nettest.Ties{}
	for _, firm := range []string{"primary-processor", "secondary-processor", "importer"} {
		data[firm] = nettest.Turtle(t, outputOf(t, "triples", "--data", testenv.Samples(t, "gdst/"+firm+".xml")))
	}
	ties.Join("primary-processor", "secondary-processor")
	ties.Join("secondary-processor", "importer")
	return nettest.Start(t, data, nettest.Options{Partners: ties})
}

func TestARecallOfWholeFishReachesTheCanOnThreePartners(t *testing.T) {
	const fish = "urn:gdst:example.org:product:lot:class:processor02.yellowfintunawhole.2025121114333465"
	network := startGDST(t)
	for firm, server := range network {
		t.Run(firm, func(t *testing.T) {
			sameLines(t, columnsOf(t, "label,level,first event (UTC),last event (UTC),receivers", "recall", "--server", server.URL, fish),
				"Yellowfin Tuna Whole, lot 2025121114333465 | 0 | 2025-08-20 20:00:00 | 2025-08-21 04:00:00 | Primary Processor",
				"Yellowfin Tuna Fillets, lot 2025121114333454 | 1 | 2025-08-21 04:00:00 | 2025-08-22 13:00:00 | Secondary Processor",
				"Yellowfin Tuna Fillets, lot 2025121114333455 | 1 | 2025-08-21 04:00:00 | 2025-08-22 13:00:00 | Secondary Processor",
				"Canned Yellowfin Tuna, lot abc12320250825 | 2 | 2025-08-22 13:00:00 | 2025-08-25 00:00:00 | Importer")
		})
	}
	if rows := columnsOf(t, "label", "trace", "--server", network["importer"].URL, "(01)00860003130308(10)abc12320250825"); len(rows) != 1+2+6 {
		t.Errorf("the can is made of %q", rows)
	}
}

func TestAnIncompleteReportEndsWithItsOwnStatusInEveryFormat(t *testing.T) {
	bill := writeFile(t, "bill.ttl", `@prefix : <https://shop.example/> . :Table <urn:pets:trace:madeFrom> :Leg . :Leg <urn:pets:trace:madeFrom> :Oak .`)
	for _, data := range [][]string{{"--data", bill}, {"--server", serveInBackground(t, "--data", bill)}} {
		for _, format := range []string{"tree", "csv", "xlsx", "json"} {
			for ttl, want := range map[string]int{"1": exitIncomplete, "2": exitComplete} {
				status, stdout, stderr := pets(t, append([]string{"trace", "Table", "--format", format, "--ttl", ttl}, data...)...)
				if status != want || stdout == "" || strings.Contains(stderr, "incomplete") != (want == exitIncomplete) {
					t.Errorf("%s, %s, TTL %s: status %d: %s", data[0], format, ttl, status, stderr)
				}
			}
		}
	}
}

func TestAReportPassesThroughAnSBOMsDocumentsAndAddresses(t *testing.T) {
	const serial = "3e671687-395b-41f5-a30f-a58921a69b7"
	bom := func(number int, name, rest string) string {
		return writeFile(t, name+".json", fmt.Sprintf(`{"bomFormat": "CycloneDX", "serialNumber": "urn:uuid:%s%d",
			"metadata": {"component": {"bom-ref": %q, "name": %[3]q, "purl": "pkg:generic/%[3]s@1"}}, %s}`, serial, number, name, rest))
	}
	data := []string{
		"--data", bom(1, "tls", `"components": [{"bom-ref": "z", "name": "zlib", "purl": "pkg:generic/zlib@1"}],
			"dependencies": [{"ref": "tls", "dependsOn": ["z"]}, {"ref": "z"}]`),
		"--data", bom(2, "shop", `"dependencies": [{"ref": "shop", "dependsOn": ["urn:cdx:`+serial+`1/1#tls"]}]`),
		"--data", bom(3, "till", `"dependencies": [{"ref": "till", "dependsOn": ["urn:cdx:`+serial+`1/1"]}]`),
	}
	sameLines(t, columnsOf(t, "label,level,via,notes", append([]string{"recall", "zlib"}, data...)...),
		"zlib | 0 |  | ", "tls | 1 | zlib | ", "shop | 2 | tls | listed in SBOM: shop", "till | 2 | tls | listed in SBOM: till")
	for _, product := range []string{"shop", "till"} {
		sameLines(t, columnsOf(t, "label,level", append([]string{"trace", product}, data...)...), product+" | 0", "tls | 1", "zlib | 2")
		if tree := outputOf(t, append([]string{"trace", product}, data...)...); strings.Contains(tree, "not known") || strings.Contains(tree, "urn:") {
			t.Error(tree)
		}
	}
}

func TestNoDocumentOfTheSPDXSamplesIsARow(t *testing.T) {
	for _, folder := range []string{"spdx/example7/spdx2.2", "spdx/example7/spdx3.0"} {
		sameLines(t, columnsOf(t, "label", "recall", "--data", testenv.Samples(t, folder), "rsc.io/quote")[:2], "rsc.io/quote", "hello")
		if tree := outputOf(t, "recall", "--data", testenv.Samples(t, folder), "rsc.io/quote"); strings.Contains(tree, "── SBOM") {
			t.Error(tree)
		}
	}
}
