package store_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"pets/internal/store"
)

// After "sudo pets load", the server's own user must still be able to open the store.
func TestNewFileKeepsOwnerAndPermissions(t *testing.T) {
	const user, usersGroup, permissions = 65532, 65533, 0o640
	dir := t.TempDir()
	disk, file := open(t, dir, store.Create), filepath.Join(dir, "pets.db")
	if err := os.Chown(file, user, usersGroup); err != nil {
		t.Skipf("only root can give a file away: %v", err)
	}
	if err := os.Chmod(file, permissions); err != nil {
		t.Fatal(err)
	}
	mustLoad(t, disk, group(0, 5), nil)
	for _, file := range []string{layerFiles(t, dir)[0], filepath.Join(dir, "pets.manifest")} {
		var got syscall.Stat_t
		if err := syscall.Stat(file, &got); err != nil || got.Uid != user || got.Gid != usersGroup || got.Mode&0o777 != permissions {
			t.Errorf("%s has the owner %d:%d and the mode %o; error %v", file, got.Uid, got.Gid, got.Mode, err)
		}
	}
}
