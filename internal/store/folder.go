package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// The files of a store's folder. Whatever else is there is left alone.
const (
	formatFile     = "pets.db"
	manifestFile   = "pets.manifest"
	lockFile       = "pets.lock"
	layerPrefix    = "pets.layer-"
	scratchPattern = "pets.scratch-*"
)

// folder is the path of a store.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) lacks(name string) bool {
	_, err := os.Stat(f.path(name))
	return errors.Is(err, fs.ErrNotExist)
}

func (f folder) glob(pattern string) []string {
	names, _ := fs.Glob(os.DirFS(string(f)), pattern) // it fails only for a bad pattern
	return names
}

// create makes a file that no other has the name of.
func (f folder) create(name string) (*os.File, error) {
	return f.adopt(os.OpenFile(f.path(name), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600))
}

// scratch makes a file that the next writer removes, if this one does not.
func (f folder) scratch() (*os.File, error) { return f.adopt(os.CreateTemp(string(f), scratchPattern)) }

// adopt gives a new file the store's owner and mode, so that a load by root does not lock its server out.
func (f folder) adopt(file *os.File, err error) (*os.File, error) {
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(f.path(formatFile)); err == nil {
		copyOwner(info, file)
		if err := file.Chmod(info.Mode().Perm()); err != nil {
			discard(file)
			return nil, err
		}
	}
	return file, nil
}

func discard(file *os.File) {
	file.Close()
	os.Remove(file.Name())
}

// sync makes the names of new and renamed files last.
func (f folder) sync() error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder
	}
	dir, err := os.Open(string(f))
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}

// removeStrays clears what a killed write left behind.
func (f folder) removeStrays(kept map[*layer]bool) {
	listed := map[string]bool{}
	for l := range kept {
		listed[l.name()] = true
	}
	for _, name := range append(f.glob(scratchPattern), f.glob(layerPrefix+"*")...) {
		if !listed[name] {
			os.Remove(f.path(name))
		}
	}
}
