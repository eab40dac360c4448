// Package safefile replaces a file so that a reader, or a crash, finds all of the old one or all of the new.
package safefile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Write replaces a file, or what a link leads to. It may hold secrets, so only its owner and its group keep their rights.
func Write(path string, content []byte) error { return Copy(path, bytes.NewReader(content)) }

// Copy is Write for what a reader has.
func Copy(path string, content io.Reader) error {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode().Perm() &^ 0o007) // else it stays its owner's alone
	}
	_, err = io.Copy(file, content)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return Move(file.Name(), path)
}

// Move gives a file that is on disk its last name.
func Move(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(to)); err == nil {
		_ = folder.Sync() // not every system can
		folder.Close()
	}
	return nil
}
