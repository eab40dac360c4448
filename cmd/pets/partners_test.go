package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// unusedAddresses returns some on loopback that were free just now.
func unusedAddresses(t *testing.T, count int) (addresses []string) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses
}

// servePartners runs a server for each file, with nothing but --data and --partner, and returns their URLs.
func servePartners(t *testing.T, files []string, trade func(a, b int) bool) (urls []string) {
	addresses := unusedAddresses(t, len(files))
	for a, file := range files {
		args := []string{"--listen", addresses[a], "--data", file}
		for b := range files {
			if a != b && trade(a, b) {
				args = append(args, "--partner", fmt.Sprintf("firm%d=http://%s", b, addresses[b]))
			}
		}
		urls = append(urls, serveInBackground(t, args...))
	}
	for _, url := range urls {
		nettest.Eventually(t, url+" is linked", func() bool {
			_, table, _ := pets(t, "partners", "--server", url)
			return strings.Contains(table, "linked") && !strings.Contains(table, "down") && !strings.Contains(table, "one-sided")
		})
	}
	return urls
}

func TestThreeFirmsTraceACanOfTunaAsPartners(t *testing.T) {
	const can = "<urn:epc:class:lgtin:08600031303.00.abc12320250825>"
	var files, merged []string
	for _, firm := range []string{"importer", "secondary-processor", "primary-processor"} {
		files = append(files, testenv.Samples(t, "gdst/"+firm+".xml"))
		merged = append(merged, "--data", files[len(files)-1])
	}
	for _, url := range servePartners(t, files, func(a, b int) bool { return a == 1 || b == 1 }) {
		lots := endsOf(t, can+"/trace:madeFrom+", ":lot:", "--server", url)
		if events := endsOf(t, can+"/trace:event", "", "--server", url); len(lots) != 8 || len(events) != 5 {
			t.Errorf("%s finds the lots %v and the events %v", url, lots, events)
		}
		recall := "<" + strings.Trim(slices.Max(lots), "<>") + ">/^trace:madeFrom+"
		nettest.Same(t, recall, endsOf(t, recall, "", "--server", url), endsOf(t, recall, "", merged...))
	}
}

// filesByFirm splits a document by who provides each event. Each part keeps the master data.
func filesByFirm(t *testing.T, file string) (files []string) {
	var document map[string]any
	if text, err := os.ReadFile(file); err != nil || json.Unmarshal([]byte(strings.TrimPrefix(string(text), "\ufeff")), &document) != nil {
		t.Fatal(file, "cannot be read", err)
	}
	body := document
	for _, key := range []string{"epcisBody", "queryResults", "resultsBody"} {
		body = body[key].(map[string]any)
	}
	byFirm := map[any][]any{}
	for _, event := range body["eventList"].([]any) {
		firm := event.(map[string]any)["cbvmda:informationProvider"]
		byFirm[firm] = append(byFirm[firm], event)
	}
	for _, events := range byFirm {
		body["eventList"] = events
		text, _ := json.Marshal(document)
		files = append(files, writeFile(t, "events.jsonld", string(text)))
	}
	return files
}

func TestSevenFirmsGiveThePublishedTracesAsPartners(t *testing.T) {
	files := filesByFirm(t, testenv.Samples(t, "gdst/epcisquerydoc-example01.jsonld"))
	if len(files) != 7 {
		t.Fatalf("%d firms", len(files))
	}
	for _, url := range servePartners(t, files, func(int, int) bool { return true }) {
		for pallet, want := range map[string]int{"<urn:epc:id:sscc:08600031303.0003>": 18, "<urn:epc:id:sscc:0614141.1234567890>": 13} {
			if events := endsOf(t, pallet+"/{trace:madeFrom|trace:contains}*/trace:event", "", "--server", url); len(events) != want {
				t.Errorf("%s finds %d events of %s, want %d", url, len(events), pallet, want)
			}
		}
	}
}
