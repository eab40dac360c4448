package store_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

func open(t testing.TB, dir string, mode store.Mode) *store.Disk {
	t.Helper()
	disk, err := store.Open(dir, mode)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { disk.Close() })
	return disk
}

func inputOf(triples []rdf.Triple, prefixes rdf.Prefixes) source.Input {
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		for _, triple := range triples {
			if err := emit(triple); err != nil {
				return nil, err
			}
		}
		return prefixes, nil
	}
}

func mustLoad(t testing.TB, disk *store.Disk, triples []rdf.Triple, prefixes rdf.Prefixes) source.Written {
	t.Helper()
	loaded, err := disk.Load(t.Context(), inputOf(triples, prefixes), nil)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// group returns triples that share a subject, and that no other group has.
func group(number, size int) []rdf.Triple {
	triples := make([]rdf.Triple, size)
	for i := range triples {
		triples[i] = rdf.Triple{S: groupName(number), P: name("holds"), O: name(fmt.Sprint("item", number, "-", i))}
	}
	return triples
}

func groupName(number int) rdf.Term { return name(fmt.Sprint("group", number)) }

func wantError(t *testing.T, err error, fragment string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), fragment) {
		t.Errorf("got the error %v, want one with %q", err, fragment)
	}
}

func layerFiles(t testing.TB, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "pets.layer-*"))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// strays lists the files that are no part of a store.
func strays(t *testing.T, dir string) (names []string) {
	t.Helper()
	manifest, _ := os.ReadFile(filepath.Join(dir, "pets.manifest"))
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		var id uint64
		_, _ = fmt.Sscanf(entry.Name(), "pets.layer-%x", &id)
		if !slices.Contains([]string{"pets.db", "pets.lock", "pets.manifest"}, entry.Name()) && !bytes.Contains(manifest, fmt.Appendf(nil, `"%d"`, id)) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func wantNoScratch(t *testing.T, dir string) {
	t.Helper()
	if left := strays(t, dir); len(left) > 0 {
		t.Errorf("the folder also holds %v", left)
	}
}

func TestDiskAgreesWithAMap(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d, dir, want := newDice(seed), t.TempDir(), model{}
			for round := range 2 {
				disk := open(t, dir, store.Create)
				disk.SetLimits(25+d.IntN(200), []int{0, 60, 10_000}[seed%3])
				if seed%4 >= 2 {
					disk.CacheText(int(seed%2) * 500) // none, or a page or two
				}
				if round == 0 && seed%2 == 0 {
					addToBoth(t, disk, want, d.hubs())
				}
				first, _ := disk.Snapshot(t.Context())
				reader, atFirst := first.NewReader(), maps.Clone(want) // it lives through the writes
				for range 25 {
					before, revision := maps.Clone(want), revisionOf(t, disk)
					changeBoth(t, d, disk, want)
					now, _ := disk.Snapshot(t.Context())
					changes, listed := disk.Changes(revision, now.Revision())
					wantChanges(t, changes, listed, before, want)
					agree(t, d, now, now.NewReader(), want)
					agreeOnArcs(t, d, reader, atFirst)
					now.Release()
				}
				first.Release()
				if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
					t.Fatal(err)
				}
				wantNoScratch(t, dir)
			}
		})
	}
}

func changeBoth(t *testing.T, d dice, disk *store.Disk, want model) {
	t.Helper()
	before := len(want)
	if d.IntN(2) == 0 {
		pattern := d.pattern()
		if d.IntN(2) == 0 { // one triple, which seldom has the store built anew
			if fitting := want.match(pattern); len(fitting) > 0 {
				pattern = fitting[d.IntN(len(fitting))]
			}
		}
		maps.DeleteFunc(want, func(triple rdf.Triple, _ bool) bool { return triple.Fits(pattern) })
		if removed, err := disk.Remove(t.Context(), pattern); err != nil || removed != before-len(want) {
			t.Fatalf("Remove(%.200v) = %d, %v, want %d", pattern, removed, err, before-len(want))
		}
		return
	}
	addToBoth(t, disk, want, d.triples([]int{0, 1, 1, 10, 200}[d.IntN(5)]))
}

func addToBoth(t *testing.T, disk *store.Disk, want model, triples []rdf.Triple) {
	t.Helper()
	before := len(want)
	for _, triple := range triples {
		want[triple] = true
	}
	added := len(want) - before
	if got := mustLoad(t, disk, triples, nil); got.Added != added || got.Duplicates != len(triples)-added {
		t.Fatalf("a load of %d triples, %d of them new, gave %+v", len(triples), added, got)
	}
}

func wantChanges(t *testing.T, changes []source.Change, listed bool, before, after model) {
	t.Helper()
	got := maps.Clone(before)
	for _, change := range changes {
		if change.Removed != before[change.Triple] {
			t.Fatalf("%v was there: %v", change, before[change.Triple])
		} else if got[change.Triple] = true; change.Removed {
			delete(got, change.Triple)
		}
	}
	if !listed || !maps.Equal(got, after) {
		t.Fatalf("from %d triples to %d, the changes are %.200v", len(before), len(after), changes)
	}
}

// eachSize runs a test on writes of one batch and of many.
func eachSize(t *testing.T, test func(t *testing.T, disk *store.Disk, dir string)) {
	for size, limit := range map[string]int{"one batch": 1000, "many batches": 4} {
		t.Run(size, func(t *testing.T) {
			dir := t.TempDir()
			disk := open(t, dir, store.Create)
			disk.SetLimits(limit, 10*limit)
			test(t, disk, dir)
		})
	}
}

func TestFailedLoadChangesNothing(t *testing.T) {
	eachSize(t, func(t *testing.T, disk *store.Disk, dir string) {
		mustLoad(t, disk, group(0, 10), rdf.Prefixes{"a": "urn:a"})
		broken := errors.New("line 11 is broken")
		_, err := disk.Load(t.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			prefixes, _ := inputOf(group(1, 10), rdf.Prefixes{"a": "urn:b"})(emit)
			return prefixes, broken
		}, nil)
		wantError(t, err, broken.Error())

		_, err = disk.Load(t.Context(), inputOf(append(group(1, 10), rdf.Triple{S: rdf.True, P: rdf.Type, O: rdf.Nil}), nil), nil)
		wantError(t, err, "a subject must be a name")

		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = disk.Load(cancelled, inputOf(group(1, 10), nil), nil)
		wantError(t, err, "stopped, so nothing was changed")

		prefixes, _ := disk.Prefixes(t.Context())
		if got := mustMatch(t, disk, rdf.Triple{}); len(got) != 10 || prefixes["a"] != "urn:a" {
			t.Errorf("the store has %d triples and the prefixes %v", len(got), prefixes)
		}
		wantNoScratch(t, dir)
	})
}

// Ctrl-C also ends the program that feeds a pipe, so a part of the input looks whole.
func TestStoppedWriteChangesNothing(t *testing.T) {
	eachSize(t, func(t *testing.T, disk *store.Disk, _ string) {
		mustLoad(t, disk, group(0, 10), nil)
		ctx, interrupt := context.WithCancel(t.Context())
		_, err := disk.Load(ctx, func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			defer interrupt()
			return inputOf(group(1, 10), nil)(emit)
		}, nil)
		wantError(t, err, "stopped, so nothing was changed")
		_, err = disk.Remove(ctx, rdf.Triple{S: groupName(0)})
		wantError(t, err, "stopped, so nothing was changed")
		if got := mustMatch(t, disk, rdf.Triple{}); !slices.Equal(got, group(0, 10)) {
			t.Errorf("the store has %v", got)
		}
	})
}

func TestARemovalOfOnlySomeSparesTheRest(t *testing.T) {
	eachSize(t, func(t *testing.T, disk *store.Disk, _ string) {
		first, second := group(0, 10), group(1, 10)
		mustLoad(t, disk, slices.Concat(first, second), nil)
		removal := &source.Removal{Pattern: rdf.Triple{S: groupName(0)}, Only: model{}}
		for _, triple := range slices.Concat(first[2:], second) {
			removal.Only[triple] = true
		}
		written, err := disk.Write(t.Context(), source.Write{Plan: func(source.Snapshot) (*source.Removal, error) { return removal, nil }})
		removed := written.Removed
		if left := mustMatch(t, disk, rdf.Triple{}); err != nil || removed != 8 || !slices.Equal(left, slices.Concat(first[:2], second)) {
			t.Errorf("removed %d, %v, and left %v", removed, err, left)
		}
	})
}

func TestPrefixesAreKept(t *testing.T) {
	eachSize(t, func(t *testing.T, disk *store.Disk, dir string) {
		mustLoad(t, disk, group(0, 10), rdf.Prefixes{"": "urn:empty", "a": "urn:wrong"})
		if got := mustLoad(t, disk, group(1, 10), rdf.Prefixes{"a": "urn:a", "b": "urn:b"}); !slices.Equal(got.Rebound, []string{"a"}) {
			t.Errorf("the load rebound %q, want a", got.Rebound)
		}
		if _, err := disk.Remove(t.Context(), rdf.Triple{S: groupName(0)}); err != nil {
			t.Fatal(err)
		}
		disk.Close()
		got, err := open(t, dir, store.Read).Prefixes(t.Context())
		if want := (rdf.Prefixes{"": "urn:empty", "a": "urn:a", "b": "urn:b"}); err != nil || !maps.Equal(got, want) {
			t.Errorf("got %v, %v, want %v", got, err, want)
		}
	})
}

func TestReadsSeeWholeWrites(t *testing.T) {
	eachSize(t, func(t *testing.T, disk *store.Disk, _ string) {
		const size = 20
		var workers errgroup.Group
		for number := range 8 {
			workers.Go(func() error {
				_, err := disk.Load(t.Context(), inputOf(group(number, size), nil), nil)
				return err
			})
			workers.Go(func() error {
				for range 200 {
					now := sourcetest.Now(t, disk)
					reader := now.NewReader()
					frontier := source.Frontier{Nodes: []rdf.ID{reader.ID(groupName(number))}}
					if arcs, err := reader.Arcs(t.Context(), frontier, nil); err != nil || len(arcs)%size != 0 {
						return errors.Join(err, fmt.Errorf("saw %d edges of %d", len(arcs), size))
					}
				}
				return nil
			})
		}
		if err := workers.Wait(); err != nil {
			t.Fatal(err)
		}
		if got := len(mustMatch(t, disk, rdf.Triple{})); got != 8*size {
			t.Errorf("the store has %d triples, want %d", got, 8*size)
		}
	})
}

func TestLargeLoadTellsProgress(t *testing.T) {
	var shares []float64
	disk := open(t, t.TempDir(), store.Create)
	disk.SetLimits(2000, 100_000)
	withdrawing := append(group(0, 12_000), rdf.Tombstone(name("event"))) // or most is done while it is read
	_, err := disk.Load(t.Context(), inputOf(withdrawing, nil), func(share float64) {
		shares = append(shares, share)
	})
	if err != nil || len(shares) < 5 || !slices.IsSorted(shares) || shares[0] > 0.2 || shares[len(shares)-1] < 0.9 {
		t.Errorf("got the shares %v, %v", shares, err)
	}
}

func TestOneWriterOrManyReaders(t *testing.T) {
	dir := t.TempDir()
	writer := open(t, dir, store.Create)
	mustLoad(t, writer, group(0, 5), nil)
	if _, err := store.Open(dir, store.Read); !errors.Is(err, store.ErrHeld) {
		t.Errorf("reading beside a writer: %v", err)
	}
	writer.Close()

	open(t, dir, store.Read)
	_, err := open(t, dir, store.Read).Remove(t.Context(), rdf.Triple{})
	wantError(t, err, "reading only")
	if _, err := store.Open(dir, store.Write); !errors.Is(err, store.ErrHeld) {
		t.Errorf("writing beside readers: %v", err)
	}
}

func TestHoldOutlastsTheLockFile(t *testing.T) {
	dir := t.TempDir()
	open(t, dir, store.Create)
	if err := os.Remove(filepath.Join(dir, "pets.lock")); err != nil {
		t.Skip(err) // Windows removes no open file
	}
	if _, err := store.Open(dir, store.Write); !errors.Is(err, store.ErrHeld) {
		t.Errorf("writing beside a writer: %v", err)
	}
}

func TestOpenWhereNoStoreIs(t *testing.T) {
	dir := t.TempDir()
	for _, mode := range []store.Mode{store.Read, store.Write} {
		_, err := store.Open(filepath.Join(dir, "typo"), mode)
		wantError(t, err, "there is no store there")
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("a failed open left %v", entries)
	}
	_, err := store.Open("disk_test.go", store.Create)
	wantError(t, err, "a store is a folder")
}

func revisionOf(t *testing.T, disk *store.Disk) source.Revision {
	now := sourcetest.Now(t, disk)
	defer now.Release()
	return now.Revision()
}
