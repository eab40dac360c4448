//go:build unix

package report_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"pets/internal/testkit/nettest"
)

// processorTime is that of all three servers and the client.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkFiftyThousandRows traces a bill of materials on three servers.
func BenchmarkFiftyThousandRows(b *testing.B) {
	entry := nettest.Start(b, threeTiers(50_000), nettest.Options{})["s0"]
	const trace = "/api/trace?thing=P0&format="
	facts := "{rdfs:label|trace:uses/{trace:item|trace:quantity}|origin|mass|suppliedBy/country}"
	compare(b, entry, []request{
		{"plain", trace + "json"},
		{"columns", trace + "json&" + threeColumns},
		{"columns-csv", trace + "csv&" + threeColumns},
		{"columns-xlsx", trace + "xlsx&" + threeColumns},
		{"query-links", "/api/query?format=json&q=" + url.QueryEscape("P0/trace:madeFrom*")},
		{"query-facts", "/api/query?format=json&q=" + url.QueryEscape("P0/trace:madeFrom*/"+facts)},
	})
}

type request struct{ name, target string }

// compare takes turns among some requests, so that a busy machine slows them alike. The first is "plain".
func compare(b *testing.B, entry *nettest.Server, requests []request) {
	took, worked := map[string]time.Duration{}, map[string]time.Duration{}
	for b.Loop() {
		for _, r := range requests {
			request, _ := http.NewRequestWithContext(b.Context(), http.MethodGet, entry.URL+r.target, nil)
			runtime.GC()
			began, workedBefore := time.Now(), processorTime(b)
			response, err := entry.Client().Do(request)
			if err != nil {
				b.Fatal(err)
			}
			_, err = io.Copy(io.Discard, response.Body)
			response.Body.Close()
			took[r.name] += time.Since(began)
			worked[r.name] += processorTime(b) - workedBefore
			if err != nil || response.Header.Get("Pets-Complete")+response.Trailer.Get("Pets-Complete") != "true" {
				b.Fatalf("%s is incomplete: %s, %v", r.name, response.Status, err)
			}
		}
	}
	b.ReportMetric(float64(took["plain"].Milliseconds())/float64(b.N), "plain-ms")
	b.ReportMetric(float64(worked["plain"].Milliseconds())/float64(b.N), "plain-cpu-ms")
	for _, r := range requests[1:] {
		b.ReportMetric(float64(took[r.name])/float64(took["plain"]), r.name+"/plain")
		b.ReportMetric(float64(worked[r.name])/float64(worked["plain"]), r.name+"/plain-cpu")
	}
}

// BenchmarkOneLotInManyDeliveries has 10,000 shipments of one lot to 500 shops, whose receipts name only a place.
func BenchmarkOneLotInManyDeliveries(b *testing.B) {
	var text strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&text, "%d shipping Lot=%d from:A to:S%d location:D%[3]d; %[1]dh20 receiving Lot=%[2]d at:D%[3]d;", 1+i/500, 1+i%7, i%500)
	}
	server := serving(b, epcis(b, text.String()))
	equal(b, "lines", len(askMoves(b, server, "recall", "Lot").Shipments), "10000")
	compare(b, server, []request{{"plain", "/api/recall?thing=Lot"}, {"query-facts", "/api/query?format=json&q=" + url.QueryEscape("Lot/trace:event/./.?")}})
}

// BenchmarkRecallOfEvents recalls a lot that went into 200, and then in 10,000 crates on 2,000 pallets to 100 shops. Both sides record each delivery.
func BenchmarkRecallOfEvents(b *testing.B) {
	var text strings.Builder
	for pallet := range 2000 {
		if pallet%10 == 0 {
			fmt.Fprintf(&text, "1 making L%d=600 < Salt=1kg Flour=90kg at:Works;", pallet/10)
		}
		crates := ""
		for crate := range 5 {
			crates += fmt.Sprintf(" C%d_%d", pallet, crate)
			fmt.Fprintf(&text, "2 packing C%d_%d L%d=12 at:Works; 6 unpacking C%[1]d_%d;", pallet, crate, pallet/10)
		}
		fmt.Fprintf(&text, "3 packing P%d %s at:Works; 4 shipping P%[1]d from:A to:S%[3]d doc:D%[1]d at:Works; 5 receiving P%[1]d from:A to:S%[3]d; 6 unpacking P%[1]d;", pallet, crates, pallet%100)
	}
	server := serving(b, epcis(b, text.String()))
	equal(b, "size", askMoves(b, server, "recall", "Salt").Size.Text, "went into 200 lots; 2000 deliveries of 120,000 pieces to 100 customers")
	const walk = "/api/query?format=json&in-time&q="
	links := "Salt/{^trace:madeFrom|^trace:contains}*"
	compare(b, server, []request{
		{"plain", "/api/recall?thing=Salt"}, {"xlsx", "/api/recall?thing=Salt&format=xlsx"}, {"query-links", walk + url.QueryEscape(links)},
		{"query-facts", walk + url.QueryEscape(links+"/trace:event/.")},
		{"query-receivers", walk + url.QueryEscape(links+"/trace:event/{trace:receiver|<https://ref.gs1.org/epcis/eventTime>}")},
	})
}
