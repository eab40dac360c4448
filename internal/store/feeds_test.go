package store_test

import (
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

func mergeInBackground(t *testing.T, disk *store.Disk) {
	disk.SetSmallSize(0)
	disk.MergeInBackground(func(err error) { t.Error(err) })
}

func TestTheStoreIsTheUnionOfItsFeeds(t *testing.T) {
	for seed := range uint64(6) {
		dir := t.TempDir()
		disk := open(t, dir, store.Create)
		if disk.SetLimits([]int{40, 1000, 1000}[seed%3], []int{1000, 60, 1000}[seed%3]); seed >= 3 {
			mergeInBackground(t, disk)
		}
		sourcetest.RunFeeds(t, seed, disk)
		if err := disk.Verify(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func mustWrite(t *testing.T, disk *store.Disk, write source.Write) source.Written {
	t.Helper()
	written, err := disk.Write(t.Context(), write)
	if err != nil {
		t.Fatal(err)
	}
	return written
}

func replacingTheLog(triples []rdf.Triple) source.Write {
	return source.Write{Feed: source.Feed{Name: "log"}, Add: inputOf(triples, nil), Replace: &source.Replacement{}}
}

func TestAReplacementWritesOnlyWhatDiffers(t *testing.T) {
	dir := filled(t, group(0, 10_000))
	disk := open(t, dir, store.Write)
	mustWrite(t, disk, replacingTheLog(group(1, 1000)))
	large := layerFiles(t, dir)
	if len(large) != 2 {
		t.Fatalf("the feeds share no file with the whole: %v", large)
	}
	written := mustWrite(t, disk, replacingTheLog(group(1, 1002)[3:]))
	if written.Added != 2 || written.Removed != 3 || written.Duplicates != 997 {
		t.Errorf("got %+v", written)
	}
	added := slices.DeleteFunc(layerFiles(t, dir), func(path string) bool { return slices.Contains(large, path) })
	if info, err := os.Stat(added[0]); err != nil || len(added) != 1 || info.Size() > 1000 || !exists(large[0]) || !exists(large[1]) {
		t.Errorf("the new files are %v, %v", added, err)
	}
}

func TestWhatAReplacementKeepsDoesNotHideACut(t *testing.T) {
	disk := open(t, t.TempDir(), store.Create)
	keeping := func(triples []rdf.Triple) source.Write {
		write := replacingTheLog(triples)
		write.Replace.Keep = func(_, _ source.Matcher) (func(rdf.Triple) bool, error) {
			return func(t rdf.Triple) bool { return t.S == groupName(0) }, nil
		}
		return write
	}
	mustWrite(t, disk, keeping(group(0, 100)))
	if written := mustWrite(t, disk, keeping(group(1, 10))); written.Kept != 100 || written.Removed != 0 {
		t.Errorf("got %+v", written)
	}
	if _, err := disk.Write(t.Context(), keeping(group(1, 4))); !errors.As(err, new(*source.CutError)) || len(mustMatch(t, disk, rdf.Triple{})) != 110 {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestAServerMergesAfterTheWriteAndUnderTheSameRevision(t *testing.T) {
	dir := filled(t, group(0, 3000))
	disk := open(t, dir, store.Write)
	mergeInBackground(t, disk)
	before := revisionOf(t, disk)
	mustWrite(t, disk, source.Write{Add: inputOf(group(1, 3000), nil), Progress: func(float64) { t.Error("the write has merged") }})
	for len(layerFiles(t, dir)) > 1 {
		time.Sleep(time.Millisecond)
	}
	if changes, _ := disk.Changes(before, revisionOf(t, disk)); revisionOf(t, disk) != before+1 || len(changes) != 3000 || len(mustMatch(t, disk, rdf.Triple{})) != 6000 {
		t.Errorf("from revision %d to %d there are %d changes", before, revisionOf(t, disk), len(changes))
	}
	disk.Close()
	wantNoScratch(t, dir)
}
