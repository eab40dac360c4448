//go:build unix

package store_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"syscall"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

const edgesPerPart = 5

func part(number int) rdf.Term { return name("part/" + strconv.Itoa(number)) }

// parts is a supply chain: each part has a label and four random inputs.
func parts(triples int) source.Input {
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		random, count := rand.New(rand.NewPCG(1, 0)), triples/edgesPerPart
		label, hasInput := name("label"), name("hasInput")
		for number := range count {
			triple := rdf.Triple{S: part(number), P: label, O: rdf.Text("Part " + strconv.Itoa(number))}
			for range edgesPerPart {
				if err := emit(triple); err != nil {
					return nil, err
				}
				triple.P, triple.O = hasInput, part(random.IntN(count))
			}
		}
		return nil, nil
	}
}

func eachScale(b *testing.B, sizes []int, bench func(b *testing.B, triples int)) {
	for _, triples := range sizes {
		b.Run(fmt.Sprint("triples=", triples), func(b *testing.B) { bench(b, triples) })
	}
}

// BenchmarkDisk must run first, since its peak is that of the whole process.
func BenchmarkDisk(b *testing.B) {
	eachScale(b, []int{1_000_000, 10_000_000}, func(b *testing.B, triples int) {
		dir := b.TempDir()
		measure(b, "load", func(b *testing.B) { benchLoad(b, dir, triples) })
		measure(b, "open", func(b *testing.B) {
			for b.Loop() {
				open(b, dir, store.Write).Close()
			}
		})
		disk := open(b, dir, store.Write)
		benchReads(b, disk, triples)
		measure(b, "add", func(b *testing.B) {
			for number := 0; b.Loop(); number++ {
				mustLoad(b, disk, group(number, 1), nil)
			}
		})
	})
}

func BenchmarkMemory(b *testing.B) {
	eachScale(b, []int{300_000, 3_000_000}, func(b *testing.B, triples int) {
		var built *memory.Data
		measure(b, "build", func(b *testing.B) {
			before := liveHeap()
			for b.Loop() {
				builder := memory.NewBuilder()
				if _, err := parts(triples)(builder.Add); err != nil {
					b.Fatal(err)
				}
				built = builder.Build(nil)
			}
			b.ReportMetric((liveHeap()-before)/float64(triples), "B/triple")
		})
		benchReads(b, built, triples)
	})
}

func benchLoad(b *testing.B, dir string, triples int) {
	runtime.GC()
	for b.Loop() {
		os.RemoveAll(dir)
		disk := open(b, dir, store.Create)
		if _, err := disk.Load(b.Context(), parts(triples), nil); err != nil {
			b.Fatal(err)
		}
		disk.Close()
	}
	b.ReportMetric(folderSize(b, dir)/float64(triples), "B/triple")
	b.ReportMetric(heapReserved()/1e6, "peak-MB")
}

func folderSize(b *testing.B, dir string) (size float64) {
	entries, err := os.ReadDir(dir)
	for i := 0; i < len(entries) && err == nil; i++ {
		var info os.FileInfo
		if info, err = entries[i].Info(); err == nil {
			size += float64(info.Size())
		}
	}
	if err != nil {
		b.Fatal(err)
	}
	return size
}

func benchReads(b *testing.B, own source.Source, triples int) {
	data := sourcetest.Now(b, own)
	random := rand.New(rand.NewPCG(2, 0))
	measure(b, "look-up", func(b *testing.B) {
		for b.Loop() {
			if len(mustMatch(b, data, rdf.Triple{S: part(random.IntN(triples / edgesPerPart))})) == 0 {
				b.Fatal("a part has no edges")
			}
		}
	})
	measure(b, "frontier of 1000", func(b *testing.B) {
		var arcs []source.Arc
		for b.Loop() {
			reader := data.NewReader()
			frontier := source.Frontier{Predicates: []rdf.ID{reader.ID(name("hasInput"))}}
			for range 1000 {
				frontier.Nodes = append(frontier.Nodes, reader.ID(part(random.IntN(triples/edgesPerPart))))
			}
			var err error
			if arcs, err = reader.Arcs(b.Context(), frontier, arcs[:0]); err != nil || len(arcs) < 1000 {
				b.Fatal(len(arcs), err)
			}
		}
	})
}

// measure adds the processor time, which other work on the machine changes less.
func measure(b *testing.B, name string, bench func(b *testing.B)) {
	b.Run(name, func(b *testing.B) {
		start := cpuTime(b)
		bench(b)
		b.ReportMetric(float64(cpuTime(b)-start)/float64(b.N), "cpu-ns/op")
	})
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

func liveHeap() float64 {
	runtime.GC()
	return metric("/gc/heap/live:bytes")
}

// heapReserved is all that Go has ever taken from the system, so it never falls.
func heapReserved() float64 { return metric("/memory/classes/total:bytes") }
