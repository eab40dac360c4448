package backup

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// abandoned is how long a temporary file has gone unwritten when it is taken for that of a killed backup.
const abandoned = time.Hour

// Save gives a file the copy that r holds, if that is whole. Else the file stays as it was.
// Where the system allows it, the copy has no name until then, so that a kill leaves nothing.
func Save(r io.Reader, path string) (triples int, err error) {
	folder, prefix := filepath.Dir(path), "."+filepath.Base(path)+"-"
	sweep(folder, prefix)
	var name string
	file, err := createUnnamed(folder)
	if err != nil {
		if file, err = os.CreateTemp(folder, prefix+"*"); err != nil {
			return 0, err
		}
		name = file.Name()
	}
	defer func() { _ = os.Remove(name) }() // it is gone if all went well
	defer file.Close()
	if triples, err = Verify(io.TeeReader(r, file)); err != nil {
		return 0, err
	}
	if err = file.Sync(); err == nil && name == "" {
		name, err = giveName(file, filepath.Join(folder, prefix))
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return 0, err
	}
	return triples, os.Rename(name, path)
}

// sweep removes what killed backups to the same file have left. The backup does not depend on that.
func sweep(folder, prefix string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		number, isOurs := strings.CutPrefix(entry.Name(), prefix)
		if !isOurs || strings.Trim(cmp.Or(number, "-"), "0123456789") != "" {
			continue
		}
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && time.Since(info.ModTime()) > abandoned {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}
