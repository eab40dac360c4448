package store_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"pets/internal/rdf"
	"pets/internal/store"
)

const smallDisk = 1 << 20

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
	if err := limit(smallDisk); err != nil {
		t.Fatal(err)
	}
	fillUp(t, dir, func() error { return limit(1 << 30) })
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
	ballast := filepath.Join(dir, "ballast")
	if err := errors.Join(syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=32m"), os.WriteFile(ballast, make([]byte, 32<<20-smallDisk), 0o600)); err != nil {
		t.Fatal(err)
	}
	fillUp(t, filepath.Join(dir, "store"), func() error { return os.Remove(ballast) })
}

func fillUp(t *testing.T, dir string, makeRoom func() error) {
	disk := open(t, dir, store.Create)
	mustLoad(t, disk, group(0, 10), nil)
	// The room runs out in the new file, in the sorted batches, and in place.
	for _, load := range []struct{ size, inPlace int }{{6000, 0}, {20_000, 0}, {6000, 6000}} {
		disk.SetLimits(load.inPlace, 10_000)
		if _, err := disk.Load(t.Context(), inputOf(group(1, load.size), nil), nil); !errors.Is(err, store.ErrDiskFull) {
			t.Errorf("%+v: got %v, want a full disk", load, err)
		}
		if got := mustMatch(t, disk, rdf.Triple{}); len(got) != 10 {
			t.Errorf("%+v: the store has %d triples, want 10", load, len(got))
		}
		wantNoScratch(t, dir)
	}
	if err := makeRoom(); err != nil {
		t.Fatal(err)
	}
	if got := mustLoad(t, disk, group(1, 6000), nil); got.Added != 6000 {
		t.Errorf("with room again, the load gave %+v", got)
	}
	if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
		t.Error(err)
	}
}
