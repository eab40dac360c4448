package store_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

const smallDisk, ampleRoom = 320 << 10, 1 << 30

// A limit on the size of files works wherever the tests run.
func TestFileSizeLimit(t *testing.T) {
	dir := os.Getenv(childDirVariable)
	if dir == "" {
		if out, err := child(t, t.TempDir()).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return
	}
	limit := func(size uint64) error {
		return syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: 1 << 30})
	}
	fillUp(t, dir, func(room int) error { return limit(uint64(room)) })
}

// A real small file system needs a mount namespace, which only the child sees.
func TestFullDisk(t *testing.T) {
	dir := os.Getenv(childDirVariable)
	if dir == "" {
		cmd := child(t, t.TempDir())
		cmd.SysProcAttr = &syscall.SysProcAttr{Unshareflags: syscall.CLONE_NEWNS}
		out, err := cmd.CombinedOutput()
		if _, failed := errors.AsType[*exec.ExitError](err); failed {
			t.Fatalf("%v: %s", err, out)
		} else if err != nil {
			t.Skipf("cannot have a mount namespace: %v", err)
		}
		return
	}
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=32m"); err != nil {
		t.Fatal(err)
	}
	fillUp(t, dir, func(room int) error {
		ballast := filepath.Join(dir, "ballast")
		os.Remove(ballast)
		var disk syscall.Statfs_t
		if err := syscall.Statfs(dir, &disk); err != nil {
			return err
		}
		return os.WriteFile(ballast, make([]byte, max(0, int(disk.Bavail)*int(disk.Bsize)-room)), 0o600)
	})
}

func fillUp(t *testing.T, dir string, leave func(room int) error) {
	setRoom := func(room int) {
		if err := leave(room); err != nil {
			t.Fatal(err)
		}
	}
	first, _ := releaseStore(t)
	upgradeWithoutRoom(t, storeOf(t, first), filepath.Join(dir, "first"), setRoom)
	upgradeWithoutRoom(t, "testdata/format2", filepath.Join(dir, "second"), setRoom)
	feedWithoutRoom(t, filepath.Join(dir, "fed"), setRoom)
	writeWithoutRoom(t, filepath.Join(dir, "new"), setRoom)
}

// The room runs out at each page of the upgrade in turn.
func upgradeWithoutRoom(t *testing.T, from, dir string, setRoom func(int)) {
	_, want := releaseStore(t)
	old := mustRead(t, from)
	if err := os.CopyFS(dir, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	for room := 0; ; room += 4096 {
		setRoom(room)
		disk, err := store.Open(dir, store.Write)
		if err == nil && room > 0 {
			setRoom(ampleRoom)
			wantWhole(t, disk, want)
			disk.Close()
			return
		}
		if !errors.Is(err, source.ErrFull) || !bytes.Equal(mustRead(t, dir), old) {
			t.Fatalf("with %d bytes of room: got %v, want a full disk and pets.db as it was", room, err)
		}
		wantNoScratch(t, dir)
	}
}

// Each write is tried with a page more, until it fits.
func feedWithoutRoom(t *testing.T, dir string, setRoom func(int)) {
	disk, random, model := open(t, dir, store.Create), rand.New(rand.NewPCG(4, 0)), sourcetest.Feeds{}
	for range 25 {
		step := model.Next(random)
		for room, isFull := 0, true; isFull; room += 4096 {
			setRoom(room)
			written, err := disk.Write(t.Context(), step.Write)
			if isFull = errors.Is(err, source.ErrFull); isFull {
				err = nil
			} else {
				model, err = step.After, step.Check(written, err)
			}
			now := sourcetest.Now(t, disk)
			if err := errors.Join(err, model.Differs(t, now)); err != nil {
				t.Fatalf("with %d bytes of room: %v", room, err)
			}
			now.Release()
		}
	}
	setRoom(ampleRoom)
	disk.Close()
	if err := model.Differs(t, sourcetest.Now(t, open(t, dir, store.Read))); err != nil {
		t.Error(err)
	}
	wantNoScratch(t, dir)
}

func writeWithoutRoom(t *testing.T, dir string, setRoom func(int)) {
	disk := open(t, dir, store.Create)
	mustLoad(t, disk, group(0, 10_000), nil)
	// The room runs out in the manifest, in a layer, and in the batches that wait.
	for _, load := range []struct{ room, size, batch int }{{0, 0, 1}, {smallDisk, 9000, 10_000}, {smallDisk, 20_000, 1000}} {
		setRoom(load.room)
		disk.SetLimits(load.batch, 100_000)
		if _, err := disk.Load(t.Context(), inputOf(group(1, load.size), nil), nil); !errors.Is(err, source.ErrFull) {
			t.Errorf("%+v: got %v, want a full disk", load, err)
		}
		if got := mustMatch(t, disk, rdf.Triple{}); len(got) != 10_000 {
			t.Errorf("%+v: the store has %d triples, want 10000", load, len(got))
		}
		wantNoScratch(t, dir)
	}
	// These fit, though the merge and the rebuilding that they make due do not.
	disk.SetLimits(10_000, 100_000)
	setRoom(smallDisk)
	mustLoad(t, disk, group(1, 5200), nil)
	setRoom(smallDisk)
	if removed, err := disk.Remove(t.Context(), rdf.Triple{S: groupName(1)}); err != nil || removed != 5200 || len(layerFiles(t, dir)) != 3 {
		t.Errorf("removed %d, %v, and left the layers %v", removed, err, layerFiles(t, dir))
	}
	setRoom(ampleRoom)
	if got := mustLoad(t, disk, group(1, 9000), nil); got.Added != 9000 {
		t.Errorf("with room again, the load gave %+v", got)
	}
	if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
		t.Error(err)
	}
	wantNoScratch(t, dir)
}
