//go:build unix

package report_test

import (
	"io"
	"net/http"
	"net/url"
	"runtime"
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

// BenchmarkFiftyThousandRows takes turns among the requests, so that a busy machine slows them alike.
func BenchmarkFiftyThousandRows(b *testing.B) {
	entry := nettest.Start(b, threeTiers(50_000), nettest.Options{})["s0"]
	const trace = "/api/trace?thing=P0&format="
	facts := "{rdfs:label|trace:uses/{trace:item|trace:quantity}|origin|mass|suppliedBy/country}"
	requests := []struct{ name, target string }{
		{"plain", trace + "json"},
		{"columns", trace + "json&" + threeColumns},
		{"columns-csv", trace + "csv&" + threeColumns},
		{"columns-xlsx", trace + "xlsx&" + threeColumns},
		{"query-links", "/api/query?format=json&q=" + url.QueryEscape("P0/trace:madeFrom*")},
		{"query-facts", "/api/query?format=json&q=" + url.QueryEscape("P0/trace:madeFrom*/"+facts)},
	}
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
