package store

import (
	"errors"
	"os"
	"runtime"

	bolt "go.etcd.io/bbolt"
)

// rewrite makes a new data file and puts it in place of the old one by a
// rename, so a crash leaves one or the other. Reads go on until the rename.
// The caller holds d.writing.
func (d *Disk) rewrite(fill func(*bulkWriter) error) error {
	scratch, err := os.CreateTemp(d.dir, scratchPattern)
	if err != nil {
		return err
	}
	defer os.Remove(scratch.Name())
	if err := errors.Join(d.copyPermissions(scratch), scratch.Close()); err != nil {
		return err
	}
	if err := writeFile(scratch.Name(), fill); err != nil {
		return err
	}
	defer d.journal.recordUnlisted()
	return d.swapIn(scratch.Name())
}

func (d *Disk) copyPermissions(to *os.File) error {
	if info, err := os.Stat(d.path(dataFile)); err == nil {
		copyOwner(info, to)
		return to.Chmod(info.Mode().Perm())
	}
	return nil
}

func writeFile(path string, fill func(*bulkWriter) error) error {
	// No one reads the file until it is whole, so one sync at the end will do.
	db, err := bolt.Open(path, 0o600, &bolt.Options{NoSync: true, NoGrowSync: true, NoStatistics: true})
	if err != nil {
		return err
	}
	defer db.Close()
	w := &bulkWriter{db: db}
	defer w.abandon()
	if err := w.begin(); err != nil {
		return err
	}
	if err := fill(w); err != nil {
		return err
	}
	return db.Sync()
}

// swapIn closes the old file first, because Windows renames no open file.
func (d *Disk) swapIn(path string) error {
	d.swapping.Lock()
	defer d.swapping.Unlock()
	if d.db != nil {
		d.db.Close()
	}
	return errors.Join(os.Rename(path, d.path(dataFile)), syncFolder(d.dir), d.openFile(false))
}

func syncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}
