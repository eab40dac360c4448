//go:build unix

package store

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner does as much as the user may: root can give a file away, and others
// can give it to a group of theirs.
func copyOwner(from fs.FileInfo, to *os.File) {
	if owner, ok := from.Sys().(*syscall.Stat_t); ok && to.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		_ = to.Chown(-1, int(owner.Gid))
	}
}
