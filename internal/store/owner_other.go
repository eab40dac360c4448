//go:build !unix

package store

import (
	"io/fs"
	"os"
)

// copyOwner has nothing to do where a new file takes its folder's rights.
func copyOwner(fs.FileInfo, *os.File) {}
