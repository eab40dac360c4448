package store_test

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"pets/internal/input"
	"pets/internal/rdf"
	"pets/internal/source"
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

// A term is found by the digest of its spelling, so how package rdf spells terms
// is part of the format. The first release made testdata/format1-spellings: it
// loaded loaded.ttl and two groups, which span pages, and removed one group.
func TestFormat1SpellingsAreStillFound(t *testing.T) {
	want := group(0, 150)
	_, err := input.ReadPaths([]string{"testdata/format1-spellings/loaded.ttl"}, input.Options{}, func(triple rdf.Triple) error {
		want = append(want, triple)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(want, rdf.Triple.Compare)
	disk := open(t, storeOf(t, mustRead(t, "testdata/format1-spellings")), store.Write)
	disk.SetLimits(0, len(want))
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

// storedBytes returns the data file of a store of some triples.
func storedBytes(t *testing.T, triples []rdf.Triple) []byte {
	t.Helper()
	dir := t.TempDir()
	disk := open(t, dir, store.Create)
	disk.SetLimits(0, len(triples))
	mustLoad(t, disk, triples, nil)
	disk.Close()
	return mustRead(t, dir)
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
	dir := storeOf(t, storedBytes(t, format1Triples))
	db, err := bolt.Open(filepath.Join(dir, "pets.db"), 0o600, nil)
	if err != nil {
		t.Fatal(err)
	}
	err = db.Update(func(tx *bolt.Tx) error {
		return errors.Join(tx.DeleteBucket([]byte("spo")), tx.Bucket([]byte("meta")).Put([]byte("header"), []byte(`{"prefixes": [], "format": 2}`)))
	})
	if err = errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	before := mustRead(t, dir)
	_, err = store.Open(dir, store.Create)
	wantError(t, err, "it has format 2, and this pets reads formats up to 1")
	if !bytes.Equal(before, mustRead(t, dir)) {
		t.Error("the file was changed")
	}
}

func TestDamagedFileIsRefusedAndLeftAlone(t *testing.T) {
	whole := storedBytes(t, group(0, 500))
	metaPages := 2 * os.Getpagesize()
	for damage, data := range map[string][]byte{
		"emptied":         {},
		"cut to a page":   whole[:metaPages/2],
		"cut in half":     whole[:len(whole)/2],
		"something else":  bytes.Repeat([]byte("not a store "), 9000),
		"no meta pages":   slices.Concat(make([]byte, metaPages), whole[metaPages:]),
		"only meta pages": slices.Concat(whole[:metaPages], make([]byte, len(whole)-metaPages)),
	} {
		t.Run(damage, func(t *testing.T) {
			dir := storeOf(t, data)
			_, err := store.Open(dir, store.Create)
			wantError(t, err, "it is damaged")
			if !bytes.Equal(data, mustRead(t, dir)) {
				t.Error("the file was changed")
			}
		})
	}
}

func TestAlteredTermFailsTheReadThatMeetsIt(t *testing.T) {
	data := bytes.ReplaceAll(storedBytes(t, format1Triples), []byte("Steel"), []byte("Stool"))
	disk := open(t, storeOf(t, data), store.Write)
	_, err := disk.Match(t.Context(), rdf.Triple{P: rdf.Type}, 0)
	wantError(t, err, "it is damaged")
	reader := disk.NewReader()
	_, err = reader.Arcs(t.Context(), source.Frontier{Nodes: []rdf.ID{reader.ID(rdf.Blank("b1"))}}, nil)
	wantError(t, err, "it is damaged")
	_, err = disk.Load(t.Context(), inputOf(format1Triples, nil), nil)
	wantError(t, err, "it is damaged")
	wantError(t, disk.Verify(t.Context()), "it is damaged")
	if got := mustMatch(t, disk, rdf.Triple{P: name("grams")}); len(got) != 1 {
		t.Errorf("a read beside the damage gave %v", got)
	}
}

// bbolt passes over a damaged meta page, to the state before the last write.
func TestLostLastWriteIsNoticed(t *testing.T) {
	dir := storeOf(t, storedBytes(t, format1Triples))
	disk := open(t, dir, store.Write)
	mustLoad(t, disk, group(0, 1), nil)
	disk.Close()
	for page := range 2 {
		data := mustRead(t, dir)
		data[page*os.Getpagesize()+32]++
		damagedDir := storeOf(t, data)
		wantError(t, open(t, damagedDir, store.Read).Verify(t.Context()), "the last write may be lost")
	}
}

// Damage may fall on free space. Anywhere else, Verify must find it.
func TestRandomDamageIsFoundOrHarmless(t *testing.T) {
	triples := group(0, 500)
	slices.SortFunc(triples, rdf.Triple.Compare)
	whole, metaPages := storedBytes(t, triples), 2*os.Getpagesize()
	found := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		data := slices.Clone(whole)
		at := metaPages + random.IntN(len(data)-metaPages)
		for i := at; i < min(len(data), at+1<<random.IntN(13)); i++ {
			data[i] = byte(random.Uint32())
		}
		disk, err := store.Open(storeOf(t, data), store.Read)
		if err == nil {
			if err = disk.Verify(t.Context()); err == nil && !slices.Equal(mustMatch(t, disk, rdf.Triple{}), triples) {
				t.Errorf("seed %d: the triples changed unnoticed", seed)
			}
			disk.Close()
		}
		if err != nil {
			if found++; !strings.Contains(err.Error(), "it is damaged") {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
	}
	if found == 0 {
		t.Error("no damage was found")
	}
}
