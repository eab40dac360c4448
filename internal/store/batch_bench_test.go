//go:build unix

package store_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/store"
)

const batchSize = 20_000

var batchStoreSizes = [2]int{100_000, 10_000_000}

// newParts are made of parts that the store has, and their names lie all over it.
func newParts(random *rand.Rand, stored int) (triples []rdf.Triple) {
	for len(triples) < batchSize {
		code := strconv.Itoa(random.IntN(stored)) + "-" + strconv.Itoa(random.Int())
		triples = append(triples, rdf.Triple{S: name("part/" + code), P: name("label"), O: rdf.Text("Part " + code)})
		for range edgesPerPart - 1 {
			triples = append(triples, rdf.Triple{S: name("part/" + code), P: name("hasInput"), O: part(random.IntN(stored))})
		}
	}
	return triples
}

// newLinks are the worst case: the store has each term, so it is searched for each triple.
func newLinks(random *rand.Rand, stored int) (triples []rdf.Triple) {
	for range batchSize {
		triples = append(triples, rdf.Triple{S: part(random.IntN(stored)), P: name("hasInput"), O: part(random.IntN(stored))})
	}
	return triples
}

// BenchmarkBatch opens a store of 100,000 triples and one of 10 million, in turns, and
// loads 20,000 new ones. Its growth is how many times longer the larger store takes.
func BenchmarkBatch(b *testing.B) {
	var originals [2]string
	for i, size := range batchStoreSizes {
		originals[i] = b.TempDir()
		disk := open(b, originals[i], store.Create)
		if _, err := disk.Load(b.Context(), parts(size), nil); err != nil {
			b.Fatal(err)
		}
		disk.Close()
	}
	b.Run("new parts", func(b *testing.B) { benchBatches(b, originals, newParts, 1) })
	b.Run("new links", func(b *testing.B) { benchBatches(b, originals, newLinks, 1) })
	// The merges fall due only over time: these double the larger store.
	b.Run("500 in a row", func(b *testing.B) { benchBatches(b, originals, newParts, 500) })
}

// benchBatches starts each store afresh when it has doubled, or after a row of batches.
func benchBatches(b *testing.B, originals [2]string, batch func(*rand.Rand, int) []rdf.Triple, row int) {
	random := rand.New(rand.NewPCG(3, 0))
	var dirs [2]string
	var wall, cpu, longest [2]time.Duration
	for b.Loop() {
		for number := range row {
			for i, size := range batchStoreSizes {
				if number%(size/batchSize) == 0 {
					os.RemoveAll(dirs[i])
					dirs[i] = linkedCopy(b, originals[i])
				}
				triples := batch(random, size/edgesPerPart)
				runtime.GC()
				start, startCPU := time.Now(), cpuTime(b)
				disk, err := store.Open(dirs[i], store.Write) // with no clean-up, which would keep its journal in memory
				if err != nil {
					b.Fatal(err)
				}
				if loaded := mustLoad(b, disk, triples, nil); disk.Close() != nil || loaded.Added < batchSize*99/100 {
					b.Fatalf("the load gave %+v", loaded)
				}
				took := time.Since(start)
				wall[i], cpu[i], longest[i] = wall[i]+took, cpu[i]+cpuTime(b)-startCPU, max(longest[i], took)
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(wall[0].Seconds()*1000/float64(b.N*row), "small-ms")
	b.ReportMetric(wall[1].Seconds()*1000/float64(b.N*row), "large-ms")
	b.ReportMetric(slices.Max(longest[:]).Seconds()*1000, "longest-ms")
	b.ReportMetric(float64(wall[1])/float64(wall[0]), "growth")
	b.ReportMetric(float64(cpu[1])/float64(cpu[0]), "cpu-growth")
	b.ReportMetric(folderSize(b, dirs[1])/float64(batchStoreSizes[1]+row*batchSize), "B/triple")
}

// linkedCopy can share the files, since a write changes none in place.
func linkedCopy(b *testing.B, original string) (dir string) {
	dir = b.TempDir()
	paths, err := filepath.Glob(filepath.Join(original, "*"))
	for i := 0; i < len(paths) && err == nil; i++ {
		err = os.Link(paths[i], filepath.Join(dir, filepath.Base(paths[i])))
	}
	if err != nil {
		b.Fatal(err)
	}
	return dir
}
