package ingest_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"runtime"
	"strings"
	"testing"

	"pets/internal/ingest"
)

func TestAPackedRowOf100MBIsRefusedBeforeItIsAllRead(t *testing.T) {
	pack := func(text io.Reader) []byte {
		var packed bytes.Buffer
		out := gzip.NewWriter(&packed)
		if _, err := io.Copy(out, text); err != nil || out.Close() != nil {
			t.Fatal(err)
		}
		return packed.Bytes()
	}
	for _, filler := range []endless{'x', ','} {
		// A gzip file may be many in a row.
		file := append(pack(strings.NewReader(header+"A,p,")), bytes.Repeat(pack(io.LimitReader(filler, 1<<20)), 100)...)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ingest.Read("a.csv.gz", bytes.NewReader(file), ingest.Options{Base: base}, discard)
		runtime.ReadMemStats(&after)
		allocated := (after.TotalAlloc - before.TotalAlloc) >> 20
		if t.Logf("%d MB", allocated); err == nil || !strings.Contains(err.Error(), ":2: this row") || allocated > 3*64 {
			t.Errorf("a row of %q: %v, after %d MB", filler, err, allocated)
		}
	}
}
