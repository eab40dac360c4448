package grants_test

import (
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"testing"
	"time"

	"pets/internal/policy/grants"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
)

const (
	customers   = 100
	lotsForEach = 10
	partsOfALot = 500 // each has an edge to it and a price, which makes a million triples
)

func part(customer, lot, number int) rdf.Term {
	return nettest.Name(fmt.Sprintf("part_%d_%d_%d", customer, lot, number))
}

func books() (triples []rdf.Triple, sales callers) {
	sales = callers{}
	for customer := range customers {
		name := fmt.Sprint("c", customer)
		sales[name] = grant(name+"/^soldTo", "from")
		for lot := range lotsForEach {
			triples = append(triples, rdf.Triple{S: part(customer, lot, 0), P: nettest.Name("soldTo"), O: nettest.Name(name)})
			for i := 1; i <= partsOfALot; i++ {
				triples = append(triples,
					rdf.Triple{S: part(customer, lot, (i-1)/3), P: nettest.Name("from"), O: part(customer, lot, i)},
					rdf.Triple{S: part(customer, lot, i), P: nettest.Name("price"), O: rdf.Text(fmt.Sprint(i))})
			}
		}
	}
	return triples, sales
}

// BenchmarkGrants asks each query over HTTP as its customer, and then as a caller with the right read.
func BenchmarkGrants(b *testing.B) {
	triples, sales := books()
	b.Run("memory", func(b *testing.B) { compare(b, memory.New(triples, nil), sales) })
	b.Run("disk", func(b *testing.B) { compare(b, storetest.OpenDisk(b, triples), sales) })
}

func compare(b *testing.B, data source.Source, sales callers) {
	b.Run("all views", func(b *testing.B) { makeAll(b, data, sales) })
	open := func(testing.TB, []rdf.Triple) source.Source { return data }
	server := nettest.Start(b, nettest.Data{"a": nil}, admitting(b, map[string]callers{"a": sales}, nettest.Options{Source: open}))["a"]
	for name := range sales {
		get(b, server, "/api/prefixes", name)
	}
	nothing := func(int) {}
	b.Run("1 edge", func(b *testing.B) { alternate(b, server, 166, nothing) })
	b.Run("500 edges", func(b *testing.B) { alternate(b, server, 0, nothing) })
	if disk, isDisk := data.(*store.Disk); isDisk {
		write := func(customer int) {
			storetest.Change(b, disk, []rdf.Triple{{S: part(customer, 1, 0), P: nettest.Name("from"), O: nettest.Name(fmt.Sprint(time.Now().UnixNano()))}}, nil)
		}
		b.Run("500 edges after a write to another view", func(b *testing.B) { alternate(b, server, 0, func(int) { write(0) }) })
		b.Run("500 edges after a write to this view", func(b *testing.B) { alternate(b, server, 0, write) })
	}
}

// alternate reports medians, which other work on the machine moves least.
func alternate(b *testing.B, server *nettest.Server, start int, before func(customer int)) {
	var times [2][]time.Duration
	for round := 0; b.Loop(); round++ {
		customer := 1 + round%(customers-1)
		before(customer)
		var sizes [2]int
		for turn := range 2 {
			who := (turn + round) % 2
			began := time.Now()
			_, body := server.Query(b, string(part(customer, 0, start))+"/from*", []string{fmt.Sprint("token=c", customer), asStaff}[who])
			times[who], sizes[who] = append(times[who], time.Since(began)), len(body)
		}
		if sizes[0] != sizes[1] {
			b.Fatalf("the answers have %v bytes", sizes)
		}
	}
	median := func(who int) float64 {
		slices.Sort(times[who])
		return float64(times[who][len(times[who])/2].Microseconds())
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(0), "µs-granted")
	b.ReportMetric(median(1), "µs-read")
	b.ReportMetric(median(0)/median(1), "granted/read")
}

func makeAll(b *testing.B, data source.Source, sales callers) {
	policy := sales.policy(b)
	heap := func() float64 {
		var stats runtime.MemStats
		b.StopTimer()
		defer b.StartTimer()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	for b.Loop() {
		followers := source.NewFollowers(data)
		before, keeper := heap(), grants.NewKeeper(followers, bare, slog.Default())
		for name := range sales {
			if _, err := keeper.At(b.Context(), policy.Named(name), sourcetest.Now(b, data), 0); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(heap()-before, "MB")
		runtime.KeepAlive(keeper)
		followers.Close()
	}
}
