package backup

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"

	"golang.org/x/sys/unix"
)

// createUnnamed fails on a file system that has no such files, and without the /proc that naming one takes.
func createUnnamed(folder string) (*os.File, error) {
	file, err := os.OpenFile(folder, os.O_WRONLY|unix.O_TMPFILE, 0o600)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(pathOf(file)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func pathOf(file *os.File) string { return fmt.Sprint("/proc/self/fd/", file.Fd()) }

// giveName adds a number to the prefix, since a link cannot replace a file.
func giveName(file *os.File, prefix string) (string, error) {
	name := fmt.Sprint(prefix, rand.Uint64())
	if err := unix.Linkat(unix.AT_FDCWD, pathOf(file), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW); err != nil {
		return "", &os.PathError{Op: "link", Path: name, Err: err}
	}
	return name, nil
}
