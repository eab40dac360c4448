//go:build unix

package main

import (
	"io"
	"net/http"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

// BenchmarkStore asks Debian's graph over HTTP, in turns: in memory, in a store
// that one load filled, and in a store that took it in many loads and a removal.
func BenchmarkStore(b *testing.B) {
	packages, err := exec.CommandContext(b.Context(), testenv.Program(b, "apt-cache"), "dumpavail").Output()
	if err != nil {
		b.Fatal(err)
	}
	debian := debianGraph(packages)
	var servers []*nettest.Server
	for _, opener := range []func(testing.TB, []rdf.Triple) source.Source{nil, storetest.OpenDisk, openUsedDisk} {
		servers = append(servers, nettest.Start(b, nettest.Data{"one": debian.triples}, nettest.Options{Source: opener, Configure: usePrefixes})["one"])
	}
	for _, query := range largeQueries {
		b.Run(query.start, func(b *testing.B) {
			text := query.pets()
			var wall, cpu [3]time.Duration
			for _, s := range servers {
				_, matches := s.Query(b, text, "format=nodes")
				agree("PETS", query, debian, strings.Fields(matches))
			}
			for b.Loop() {
				for i, s := range servers {
					start, startCPU := time.Now(), cpuTime()
					for range burst {
						drain(b, s, text)
					}
					wall[i], cpu[i] = wall[i]+time.Since(start), cpu[i]+cpuTime()-startCPU
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(wall[0].Seconds()*1000/float64(b.N*burst), "memory-ms")
			for i, state := range []string{"fresh", "used"} {
				b.ReportMetric(float64(wall[i+1])/float64(wall[0]), state+"/memory")
				b.ReportMetric(float64(cpu[i+1])/float64(cpu[0]), state+"/memory-cpu")
			}
		})
	}
}

func usePrefixes(_ string, server *node.Config, _ *wire.NetworkConfig) { server.Prefixes = prefixes }

func cpuTime() time.Duration {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func drain(b *testing.B, s *nettest.Server, text string) {
	response, err := s.Client().Post(s.URL+"/api/query?format=nodes", "text/plain", strings.NewReader(text))
	if err != nil {
		b.Fatal(err)
	}
	defer response.Body.Close()
	if _, err := io.Copy(io.Discard, response.Body); err != nil || response.StatusCode != http.StatusOK {
		b.Fatal(response.Status, err)
	}
}

// openUsedDisk deals the subjects to many loads, so that each layer has names from all over the graph.
func openUsedDisk(t testing.TB, triples []rdf.Triple) source.Source {
	const loads = 85 // the hundredth would merge all the layers into one
	extra := rdf.Triple{S: name("kde-full"), P: depends, O: name("removed")}
	batches := make([][]rdf.Triple, loads)
	for _, triple := range triples {
		home := nettest.Home(triple.S, loads)
		batches[home] = append(batches[home], triple)
	}
	disk := storetest.OpenDisk(t, []rdf.Triple{extra}).(*store.Disk)
	for _, batch := range batches {
		storetest.Change(t, disk, batch, nil)
	}
	storetest.Change(t, disk, nil, []rdf.Triple{extra})
	return disk
}
