package store_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
	"pets/internal/testkit/testenv"
)

// secondReleaseStore returns a copy of testdata/format2, which is never made again. Release 02cb28e
// upgraded testdata/release, added a triple, and removed it. So it holds the same.
func secondReleaseStore(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format2")); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFormat2BecomesTheDefaultFeed(t *testing.T) {
	_, want := releaseStore(t)
	dir := secondReleaseStore(t)
	old := mustRead(t, dir)
	for _, mode := range []store.Mode{store.Read, store.Write, store.Read} {
		disk := open(t, dir, mode)
		wantWhole(t, disk, want)
		if feeds := source.FeedsIn(sourcetest.Now(t, disk)); len(feeds) != 1 || feeds[0].Name != source.DefaultFeed || feeds[0].Triples != bytes.Count([]byte(want), []byte("\n")) {
			t.Errorf("the feeds are %+v", feeds)
		}
		disk.Close()
		if now := mustRead(t, dir); bytes.Equal(now, old) != (mode == store.Read) {
			t.Errorf("in mode %d, pets.db is as it was: %t", mode, bytes.Equal(now, old))
		} else {
			old = now
		}
	}
	wantNoScratch(t, dir)
}

// They would else take the feeds' files for strays.
func TestTheReleasesRefuseAStoreWithFeeds(t *testing.T) {
	dir := secondReleaseStore(t)
	disk := open(t, dir, store.Write)
	mustWrite(t, disk, replacingTheLog(group(1, 10)))
	disk.Close()
	manifest, err := os.ReadFile(filepath.Join(dir, "pets.manifest"))
	for _, release := range []string{testenv.FirstRelease, testenv.SecondRelease} {
		out, refusal := exec.CommandContext(t.Context(), testenv.Released(t, release), "add", "--store", dir, "<urn:a>", "<urn:b>", "<urn:c>").CombinedOutput()
		after, readErr := os.ReadFile(filepath.Join(dir, "pets.manifest"))
		if refusal == nil || !bytes.Contains(out, []byte("format 3")) || !bytes.Equal(manifest, after) {
			t.Errorf("%s said %s; %v", release, out, errors.Join(err, readErr))
		}
	}
}
