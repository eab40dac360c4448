package input_test

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"pets/internal/input"
	"pets/internal/rdf"
	"pets/internal/store"
)

// largeTables give the first line of a file, and a row by its number.
var largeTables = []struct {
	name, first string
	row         func(i int) string
}{
	{"links.csv", "parent,child,qty,unit", func(i int) string { return fmt.Sprintf("P-%d,P-%d,%d,pcs", i/10, i+1, i%9+1) }},
	{"indented.csv", "level,part,qty", func(i int) string { return fmt.Sprintf("%d,P-%d,%d", min(i, (i+3)%4+1), i, i%9+1) }},
	{"records.csv", "id,name,kg", func(i int) string { return fmt.Sprintf("P-%d,Part %d,%d.5", i, i, i%90) }},
	{"triples.csv", "s,p,o", func(i int) string { return fmt.Sprintf("Part %d,hasPart,Part %d", i, i/10) }},
	{"triples.xml", "", func(i int) string { return fmt.Sprintf(`<triple s="Part %d" p="hasPart" o="Part %d"/>`, i, i/10) }},
}

// BenchmarkLoad reports how much longer a million rows take to load into a store than 100,000.
func BenchmarkLoad(b *testing.B) {
	for _, table := range largeTables {
		b.Run(table.name, func(b *testing.B) {
			var small, large time.Duration
			for b.Loop() {
				small += timeLoad(b, table.name, table.first, table.row, 100_000)
				large += timeLoad(b, table.name, table.first, table.row, 1_000_000)
			}
			b.ReportMetric(large.Seconds()/float64(b.N), "s/million")
			b.ReportMetric(float64(large)/float64(small), "growth")
		})
	}
}

func timeLoad(b *testing.B, name, first string, row func(int) string, rows int) time.Duration {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	path := filepath.Join(b.TempDir(), name)
	file, err := os.Create(path)
	check(err)
	text := bufio.NewWriter(file)
	fmt.Fprintln(text, first)
	for i := range rows {
		fmt.Fprintln(text, row(i))
	}
	check(text.Flush())
	check(file.Close())
	disk, err := store.Open(b.TempDir(), store.Create)
	check(err)
	defer disk.Close()

	start := time.Now()
	loaded, err := disk.Load(b.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		return input.ReadPaths([]string{path}, input.Options{Base: base}, emit)
	}, nil)
	if check(err); loaded.Added < rows {
		b.Fatalf("%d rows gave %d triples", rows, loaded.Added)
	}
	return time.Since(start)
}
