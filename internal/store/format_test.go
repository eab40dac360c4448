package store_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/store"
)

// What testdata/format1 holds. That folder is never made again: it stands for
// the stores that users have.
var (
	format1Prefixes = rdf.Prefixes{"": "http://example.org/", "xsd": rdf.NamespaceXSD}
	format1Triples  = []rdf.Triple{
		{S: name("bolt"), P: name("grams"), O: rdf.Typed("4.5", rdf.XSDDecimal)},
		{S: name("bolt"), P: name("label"), O: rdf.Tagged("Sechskant \"groß\"\n", "de")},
		{S: name("bolt"), P: name("madeOf"), O: rdf.Blank("b1")},
		{S: name("bolt"), P: name("mark"), O: rdf.Text("*")},
		{S: rdf.Blank("b1"), P: rdf.Type, O: name("Steel")},
	}
)

func TestFormat1StillOpens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format1")); err != nil {
		t.Fatal(err)
	}
	disk := open(t, dir, store.Write)
	if got := mustMatch(t, disk, rdf.Triple{}); !slices.Equal(got, format1Triples) {
		t.Errorf("got %v, want %v", got, format1Triples)
	}
	for _, want := range format1Triples {
		for _, pattern := range []rdf.Triple{want, {P: want.P}, {O: want.O}} {
			if got := mustMatch(t, disk, pattern); !slices.Equal(got, []rdf.Triple{want}) {
				t.Errorf("Match(%v) = %v, want %v", pattern, got, want)
			}
		}
	}
	if got, err := disk.Prefixes(t.Context()); err != nil || !maps.Equal(got, format1Prefixes) {
		t.Errorf("got the prefixes %v, %v", got, err)
	}
	if got := mustLoad(t, disk, append(group(0, 1), format1Triples...), nil); got.Added != 1 || got.Duplicates != 5 {
		t.Errorf("a further load gave %+v", got)
	}
	if err := disk.Verify(t.Context()); err != nil {
		t.Error(err)
	}
}

// A term is found by its spelling, so how package rdf spells terms
// is part of the format. The first release made testdata/format1-spellings: it
// loaded loaded.ttl and two groups, which span pages, and removed one group.
func TestFormat1SpellingsAreStillFound(t *testing.T) {
	want := group(0, 150)
	_, err := ingest.ReadPaths([]string{"testdata/format1-spellings/loaded.ttl"}, ingest.Options{}, func(triple rdf.Triple) error {
		want = append(want, triple)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(want, rdf.Triple.Compare)
	disk := open(t, storeOf(t, mustRead(t, "testdata/format1-spellings")), store.Write)
	if got := mustMatch(t, disk, rdf.Triple{}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := mustLoad(t, disk, want, nil); got.Added != 0 {
		t.Errorf("%d of the same triples were taken for new ones", got.Added)
	}
	if err := disk.Verify(t.Context()); err != nil {
		t.Error(err)
	}
}

// releaseStore returns the pets.db that release 770cfaf left after a load, a removal and an add, and what its "pets triples" printed.
func releaseStore(t *testing.T) (data []byte, printed string) {
	t.Helper()
	packed, packedErr := os.ReadFile("testdata/release/pets.db.gz")
	triples, triplesErr := os.ReadFile("testdata/release/triples.nt")
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		data, err = io.ReadAll(unpacked)
	}
	if err := errors.Join(packedErr, triplesErr, err); err != nil {
		t.Fatal(err)
	}
	return data, strings.ReplaceAll(string(triples), "\r", "")
}

func wantWhole(t *testing.T, disk *store.Disk, printed string) {
	t.Helper()
	var got strings.Builder
	for _, triple := range mustMatch(t, disk, rdf.Triple{}) {
		fmt.Fprintln(&got, triple.S, triple.P, triple.O, ".")
	}
	prefixes, err := disk.Prefixes(t.Context())
	if err := errors.Join(err, disk.Verify(t.Context())); err != nil || got.String() != printed || len(prefixes) != 3 || prefixes[""] != "http://example.org/" {
		t.Errorf("got %v, the prefixes %v and the triples %.300s", err, prefixes, got.String())
	}
}

func TestAWriterUpgradesTheStoreOfTheRelease(t *testing.T) {
	old, want := releaseStore(t)
	dir := storeOf(t, old)
	names := filepath.Join(dir, "partners", "mill.names")
	if err := errors.Join(os.Mkdir(filepath.Dir(names), 0o700), os.WriteFile(names, []byte("kept"), 0o600)); err != nil {
		t.Fatal(err)
	}
	stoppedAtOnce, stop := context.WithCancel(t.Context())
	_, err := store.OpenContext(stoppedAtOnce, dir, store.Write, func(string) { stop() })
	wantError(t, err, "stopped, so nothing was changed")
	for _, first := range []bool{true, false} {
		announced := false
		disk, err := store.OpenContext(t.Context(), dir, store.Write, func(string) { announced = true })
		if err != nil || announced != first {
			t.Fatalf("got %v, and an upgrade was announced: %t", err, announced)
		}
		wantWhole(t, disk, want)
		disk.Close()
	}
	if kept, err := os.ReadFile(names); err != nil || string(kept) != "kept" {
		t.Errorf("a partner's list is now %q, %v", kept, err)
	}
	// This is where the release looks, and then refuses any format but 1.
	withHeader(t, dir, func(meta *bolt.Bucket) error {
		if got := string(meta.Get([]byte("header"))); got != `{"format":3}` {
			t.Errorf("the header is %s", got)
		}
		return nil
	})
}

func TestAReaderLeavesTheStoreOfTheReleaseAsItIs(t *testing.T) {
	old, want := releaseStore(t)
	dir, temporary := storeOf(t, old), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	for _, disk := range []*store.Disk{open(t, dir, store.Read), open(t, dir, store.Read)} {
		wantWhole(t, disk, want)
		disk.Close()
	}
	if left := slices.Concat(layerFiles(t, dir), strays(t, dir), strays(t, temporary)); len(left) > 0 || !bytes.Equal(old, mustRead(t, dir)) {
		t.Errorf("pets.db was changed, or files were left: %v", left)
	}
}

func withHeader(t *testing.T, dir string, use func(meta *bolt.Bucket) error) {
	t.Helper()
	db, err := bolt.Open(filepath.Join(dir, "pets.db"), 0o600, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(db.Update(func(tx *bolt.Tx) error { return use(tx.Bucket([]byte("meta"))) }), db.Close()); err != nil {
		t.Fatal(err)
	}
}

func mustRead(t *testing.T, dir string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "pets.db"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func storeOf(t *testing.T, data []byte) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "pets.db"), data, 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestNewerFormatIsRefusedAndLeftAlone(t *testing.T) {
	dir := filled(t, format1Triples)
	withHeader(t, dir, func(meta *bolt.Bucket) error {
		return meta.Put([]byte("header"), []byte(`{"prefixes": [], "format": 4}`))
	})
	wantRefused(t, dir, "it has format 4, and this pets reads formats up to 3")
}

func TestDamagedFormat1IsRefusedAndLeftAlone(t *testing.T) {
	whole, _ := releaseStore(t)
	const page = 4096
	// bbolt passes over a damaged meta page, to the state before the last write.
	altered := func(at int) []byte { return slices.Concat(whole[:at], []byte{whole[at] + 1}, whole[at+1:]) }
	for damage, data := range map[string][]byte{
		"emptied":          {},
		"cut to a page":    whole[:page],
		"cut to six pages": whole[:6*page],
		"something else":   bytes.Repeat([]byte("not a store "), 9000),
		"no meta pages":    slices.Concat(make([]byte, 2*page), whole[2*page:]),
		"only meta pages":  slices.Concat(whole[:2*page], make([]byte, len(whole)-2*page)),
		"one meta page":    altered(32),
		"the other one":    altered(page + 32),
		"an altered term":  bytes.ReplaceAll(whole, []byte("Steel"), []byte("Stool")),
		"a wrong count":    bytes.ReplaceAll(whole, []byte(`"triples":2`), []byte(`"triples":3`)),
	} {
		t.Run(damage, func(t *testing.T) { wantRefused(t, storeOf(t, data), "it is damaged") })
	}
}
