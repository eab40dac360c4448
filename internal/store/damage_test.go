package store_test

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

// filled returns a closed store with a layer for each list of triples.
func filled(t *testing.T, layers ...[]rdf.Triple) (dir string) {
	t.Helper()
	dir = t.TempDir()
	disk := open(t, dir, store.Create)
	defer disk.Close()
	disk.SetLimits(10_000, 0)
	for _, triples := range layers {
		mustLoad(t, disk, triples, format1Prefixes)
	}
	return dir
}

func filesOf(t *testing.T, dir string) map[string][]byte {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*"))
	files := map[string][]byte{}
	for i := 0; i < len(paths) && err == nil; i++ {
		files[filepath.Base(paths[i])], err = os.ReadFile(paths[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	delete(files, "pets.lock")
	return files
}

func wantRefused(t *testing.T, dir, reason string) {
	t.Helper()
	before := filesOf(t, dir)
	for _, mode := range []store.Mode{store.Read, store.Create} {
		_, err := store.Open(dir, mode)
		wantError(t, err, reason)
	}
	if !maps.EqualFunc(before, filesOf(t, dir), bytes.Equal) {
		t.Error("the folder was changed")
	}
}

// alter writes into a file, as a bad disk would.
func alter(t *testing.T, path string, change func(data []byte) []byte) {
	t.Helper()
	data, readErr := os.ReadFile(path)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_, err = file.Write(change(data))
		file.Close()
	}
	if err := errors.Join(readErr, err); err != nil {
		t.Fatal(err)
	}
}

func TestAMissingOrCutFileIsRefusedAndLeftAlone(t *testing.T) {
	for _, pattern := range []string{"pets.db", "pets.manifest", "pets.layer-*"} {
		for damage, do := range map[string]func(path string) error{
			"removed":     os.Remove,
			"emptied":     func(path string) error { return os.Truncate(path, 0) },
			"cut short":   func(path string) error { return os.Truncate(path, 100) },
			"overwritten": func(path string) error { return os.WriteFile(path, bytes.Repeat([]byte("not a store "), 9000), 0o600) },
		} {
			t.Run(pattern+" "+damage, func(t *testing.T) {
				dir := filled(t, group(0, 50), group(1, 50))
				paths, _ := filepath.Glob(filepath.Join(dir, pattern))
				if err := do(paths[0]); err != nil {
					t.Fatal(err)
				}
				wantRefused(t, dir, "it is damaged")
			})
		}
	}
}

func TestAlteredPrefixesAreRefused(t *testing.T) {
	dir := filled(t, format1Triples)
	alter(t, filepath.Join(dir, "pets.manifest"), func(data []byte) []byte { return bytes.ReplaceAll(data, []byte("example"), []byte("exampel")) })
	wantRefused(t, dir, "pets.manifest is altered")
}

func misspellSteel(data []byte) []byte { return bytes.ReplaceAll(data, []byte("teel"), []byte("tool")) }

func TestAlteredTermFailsTheReadThatMeetsIt(t *testing.T) {
	dir := filled(t, format1Triples, group(0, 3))
	for _, path := range layerFiles(t, dir) {
		alter(t, path, misspellSteel)
	}
	disk := open(t, dir, store.Write)
	_, err := disk.Match(t.Context(), rdf.Triple{P: rdf.Type}, 0)
	wantError(t, err, "it is damaged")
	reader := sourcetest.Now(t, disk).NewReader()
	_, err = reader.Arcs(t.Context(), source.Frontier{Nodes: []rdf.ID{reader.ID(rdf.Blank("b1"))}}, nil)
	wantError(t, err, "it is damaged")
	// A merge must not give the damage a good checksum.
	_, err = disk.Load(t.Context(), inputOf(group(1, 1), nil), nil)
	wantError(t, err, "it is damaged")
	wantError(t, disk.Verify(t.Context()), "it is damaged")
	wantNoScratch(t, dir)
}

func TestDamageUnderAnOpenStoreIsFound(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows lets no one cut a mapped file")
	}
	t.Parallel()
	dir := filled(t, format1Triples)
	disk, layer := open(t, dir, store.Write), layerFiles(t, dir)[0]
	mustMatch(t, disk, rdf.Triple{})
	alter(t, layer, misspellSteel)
	wantError(t, disk.Verify(t.Context()), "is altered")
	time.Sleep(store.TrustPeriod)
	_, err := disk.Match(t.Context(), rdf.Triple{}, 0)
	wantError(t, err, "is altered")

	if err := os.Truncate(layer, 0); err != nil {
		t.Fatal(err)
	}
	wantError(t, disk.Ping(t.Context()), "cut short")
	_, err = disk.Match(t.Context(), rdf.Triple{}, 0)
	wantError(t, err, "it is damaged")
}

func TestRandomDamageIsFoundAndChangesNoAnswer(t *testing.T) {
	triples := slices.Concat(group(0, 400), group(1, 100))
	dir := filled(t, triples[:400], triples[400:])
	slices.SortFunc(triples, rdf.Triple.Compare)
	answered := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		path := layerFiles(t, dir)[random.IntN(2)]
		var whole []byte
		alter(t, path, func(data []byte) []byte {
			whole = slices.Clone(data)
			at := random.IntN(len(data))
			for i := at; i < min(len(data), at+1<<random.IntN(13)); i++ {
				data[i] ^= byte(1 + random.IntN(255))
			}
			return data
		})
		disk := open(t, dir, store.Read)
		wantError(t, disk.Verify(t.Context()), "it is damaged")
		for _, pattern := range []rdf.Triple{{}, {P: name("holds")}} {
			if got, err := disk.Match(t.Context(), pattern, 0); err != nil {
				wantError(t, err, "it is damaged")
			} else if answered++; !slices.Equal(slices.SortedFunc(slices.Values(got), rdf.Triple.Compare), triples) {
				t.Errorf("seed %d: the triples changed unnoticed", seed)
			}
		}
		disk.Close()
		alter(t, path, func([]byte) []byte { return whole })
	}
	if answered == 0 {
		t.Error("no read beside the damage was answered")
	}
}
