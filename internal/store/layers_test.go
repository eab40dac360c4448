package store_test

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

func TestABatchLeavesTheLargeLayerAloneAndTheLayersFew(t *testing.T) {
	dir := filled(t, group(0, 10_000))
	large, disk := layerFiles(t, dir)[0], open(t, dir, store.Write)
	for number := range 40 {
		mustLoad(t, disk, group(1+number, 100), nil)
		if layers := layerFiles(t, dir); len(layers) > 4 || !slices.Contains(layers, large) {
			t.Fatalf("after %d batches the layers are %v, and the large one was %s", number+1, layers, large)
		}
	}
}

// A merge takes its rows some hundreds at a time, and a removal cancels long stretches of them.
func TestMergesOfLongLayersKeepJustTheTriplesThatStay(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 1)), model{}
	disk := open(t, t.TempDir(), store.Create)
	addToBoth(t, disk, want, group(0, 20_000)) // beside it, no removal has the store built anew at once
	for range 40 {
		number := 1 + random.IntN(4)
		if random.IntN(2) == 0 {
			addToBoth(t, disk, want, group(number, 2000)[random.IntN(2000):])
			continue
		}
		maps.DeleteFunc(want, func(triple rdf.Triple, _ bool) bool { return triple.S == groupName(number) })
		if _, err := disk.Remove(t.Context(), rdf.Triple{S: groupName(number)}); err != nil {
			t.Fatal(err)
		}
	}
	got := mustMatch(t, disk, rdf.Triple{})
	if err := disk.Verify(t.Context()); err != nil || len(got) != len(want) || slices.ContainsFunc(got, func(t rdf.Triple) bool { return !want[t] }) {
		t.Errorf("%d triples, want %d; %v", len(got), len(want), err)
	}
}

func TestAWriteThatGaveUpOnAMergeGoesThroughNextTime(t *testing.T) {
	dir := filled(t, group(0, 3000))
	disk := open(t, dir, store.Write)
	disk.SetBriefSize(1000)
	for _, wantAdded := range []int{0, 3000} {
		ctx, giveUp := context.WithCancel(t.Context())
		loaded, err := disk.Load(ctx, inputOf(group(1, 3000), nil), func(float64) { giveUp() }) // only a merge tells progress here
		if giveUp(); loaded.Added != wantAdded || (err == nil) != (wantAdded > 0) {
			t.Fatalf("got %+v, %v, want %d added", loaded, err, wantAdded)
		}
	}
	wantNoScratch(t, dir)
}

func TestRemovedTriplesDoNotPileUp(t *testing.T) {
	dir := filled(t, group(0, 100))
	disk := open(t, dir, store.Write)
	for number := 1; number < 30; number++ {
		mustLoad(t, disk, group(number, 5), nil)
		if removed, err := disk.Remove(t.Context(), rdf.Triple{S: groupName(number)}); err != nil || removed != 5 {
			t.Fatal(removed, err)
		}
	}
	for name, data := range filesOf(t, dir) {
		if bytes.Contains(data, []byte("1-4>")) || len(data) > 32<<10 {
			t.Errorf("%s has %d bytes, or a name that was removed long ago", name, len(data))
		}
	}
}

func TestASlowReadKeepsItsStateAndHoldsUpNoWrite(t *testing.T) {
	dir := filled(t, group(0, 50))
	disk, layer := open(t, dir, store.Write), layerFiles(t, dir)[0]
	names := 0
	now := sourcetest.Now(t, disk)
	err := now.EachName(t.Context(), func(rdf.Term) error {
		names++
		_, err := disk.Remove(t.Context(), rdf.Triple{})
		return err
	})
	if left := mustMatch(t, disk, rdf.Triple{}); err != nil || names != 51 || len(left) > 0 {
		t.Errorf("the read gave %d names, %v, and %d triples are left", names, err, len(left))
	}
	if now.Release(); exists(layer) {
		t.Error("the old layer outlasted its last read")
	}
}

func TestAReaderOutlivesItsStore(t *testing.T) {
	disk := open(t, filled(t, group(0, 1)), store.Read)
	reader := sourcetest.Now(t, disk).NewReader()
	frontier := source.Frontier{Nodes: []rdf.ID{reader.ID(groupName(0))}}
	arcs, err := reader.Arcs(t.Context(), frontier, nil)
	if disk.Close(); err != nil || len(arcs) != 1 || reader.Term(arcs[0].Other) != group(0, 1)[0].O {
		t.Errorf("got %v, %v", arcs, err)
	}
	_, err = reader.Arcs(t.Context(), frontier, nil)
	wantError(t, err, "it is closed")
}

func TestALargeWriteIsNotListed(t *testing.T) {
	disk := open(t, t.TempDir(), store.Create)
	for size, listed := range map[int]bool{20_000: true, 30_000: false} {
		version := revisionOf(t, disk)
		mustLoad(t, disk, group(size, size), nil)
		if got, isListed := disk.Changes(version, revisionOf(t, disk)); revisionOf(t, disk) == version || isListed != listed || listed && len(got) != size {
			t.Errorf("a load of %d was listed: %t, with %d triples", size, isListed, len(got))
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
