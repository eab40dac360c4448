package simtest_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

func (t trial) recallAs(format string, server *nettest.Server, thing string) string {
	response, body := server.Do(t, http.MethodGet, "/api/recall?"+url.Values{"thing": {thing}, "format": {format}}.Encode(), "")
	if response.StatusCode != http.StatusOK {
		t.Fatalf("%s of %s: %s: %.500s", format, thing, response.Status, body)
	}
	return body
}

// lotsAndDeliveries leaves out the names of nodes, which a workbook does not keep.
func (t trial) lotsAndDeliveries(server *nettest.Server, thing string) (lots, deliveries []string) {
	var report struct {
		Rows      []struct{ Lot, Product string }
		Shipments []struct {
			Lot, From, To, Time string
			Quantity, Returned  json.Number
		}
	}
	if err := json.Unmarshal([]byte(t.recallAs("json", server, thing)), &report); err != nil {
		t.Fatal(err)
	}
	for _, row := range report.Rows {
		if row.Lot != "" {
			lots = append(lots, row.Lot)
		}
	}
	for _, s := range report.Shipments {
		deliveries = append(deliveries, fmt.Sprintf("%s of %s from %s to %s on %.10s, %s back", s.Quantity, s.Lot, s.From, s.To, s.Time, s.Returned))
	}
	return slices.Compact(slices.Sorted(slices.Values(lots))), slices.Sorted(slices.Values(deliveries))
}

func (t trial) checkReadAgain(network nettest.Network, iriOf func(*simulator.Thing) string) {
	compared := 0
	for _, lot := range t.toRecall(4) {
		server := t.anyOf(network)
		asked, again := "<"+iriOf(lot)+">", lot.Product.Name+", lot "+lot.Code
		if strings.HasPrefix(asked, "<https://id.gs1.org/") {
			again = asked
		}
		read := simtest.Reading(simulator.File{Name: "fda.xlsx", Text: []byte(t.recallAs("fsma204", server, asked))})
		auditor := simtest.Start(t, simtest.Loads{"auditor": {func(options ingest.Options, emit format.Emit) (rdf.Prefixes, error) {
			options.Base, options.Warn = "https://auditor.example/", func(error) {}
			return read(options, emit)
		}}}, simtest.InMemory, nettest.Options{})["auditor"]
		lots, deliveries := t.lotsAndDeliveries(auditor, again)
		wantedLots, wanted := t.lotsAndDeliveries(server, asked)
		simtest.Exactly.Texts(t, "the lots of "+lot.String(), lots, wantedLots)
		simtest.Exactly.Texts(t, "the deliveries of "+lot.String(), deliveries, wanted)
		if compared += len(wanted); len(deliveries) != len(wanted) {
			t.Errorf("%s has %d deliveries, not %d", lot, len(deliveries), len(wanted))
		}
	}
	if t.Logf("%d deliveries are compared", compared); compared == 0 {
		t.Fail()
	}
}

func TestFDAsWorkbookGivesItsRecallAgain(t *testing.T) {
	t.Run("EPCIS", func(t *testing.T) {
		eachWorld(t, 1, usualWorld(), func(t trial) {
			network := simtest.Start(t, simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, nettest.Options{})
			t.checkReadAgain(network, func(lot *simulator.Thing) string { return lot.IRI })
		})
	})
	// With GTINs at only one of two firms, a report has two lines for one delivery of serials, and its workbook has one.
	for name, ownCodes := range map[string]bool{"logs with GTINs": false, "logs with own codes": true} {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 1, simulator.Config{Steps: 1000, Width: 2, Apart: 72 * time.Hour, UniqueCodes: true}, func(t trial) {
				layouts := simulator.Layouts{}
				for _, firm := range t.world.Firms {
					layout := simulator.AnyLayout(t.random)
					layout.OwnCodes = ownCodes
					layouts[firm] = layout
				}
				network := simtest.Start(t, simtest.WithLogs(t, layouts, false)(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, nettest.Options{})
				t.checkReadAgain(network, simtest.Names{World: t.world, Layouts: layouts}.AtMaker)
			})
		})
	}
}
