package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"
)

// Mode says what an opener of a store may do.
type Mode int

// Any number of readers can hold a store, or one writer.
const (
	Read   Mode = iota
	Write       // the store must exist
	Create      // as Write, but makes the store if there is none
)

const (
	// lockPatience outlasts another command's small write, and still gives a
	// prompt answer where a server holds the store.
	lockPatience = 500 * time.Millisecond
	lockRetry    = 10 * time.Millisecond

	// minFileSize is bbolt's two meta pages, free list and root.
	minFileSize = 4 * 4096
)

// Open opens the store in a folder.
func Open(dir string, mode Mode) (*Disk, error) {
	d := &Disk{dir: dir, mode: mode, limits: limits{inPlace: 10_000, batch: 500_000}}
	// The lock has a file of its own, because a large write replaces the data file.
	d.lock = flock.New(d.path(lockFile), flock.SetPermissions(0o644))
	if err := d.open(); err != nil {
		d.Close()
		return nil, d.explain(err)
	}
	return d, nil
}

// Close waits for the reads and the write under way, and lets the store go.
func (d *Disk) Close() error {
	d.writing.Lock()
	defer d.writing.Unlock()
	d.swapping.Lock()
	defer d.swapping.Unlock()
	var err error
	if d.db != nil {
		err = d.db.Close()
	}
	return d.explain(errors.Join(err, d.lock.Unlock()))
}

func (d *Disk) path(name string) string { return filepath.Join(d.dir, name) }

func (d *Disk) open() error {
	if err := d.findFolder(); err != nil {
		return err
	}
	if err := d.takeLock(); err != nil {
		return err
	}
	if d.mode == Create && d.isAbsent() {
		return d.rewrite(func(w *bulkWriter) error { return w.finish(header{Format: formatVersion}) })
	}
	// A first look that cannot write, so a damaged or newer store stays as it is.
	if err := d.openFile(true); err != nil {
		return err
	}
	if err := d.view(checkSize); err != nil || d.mode == Read {
		return err
	}
	d.removeScratch()
	if err := d.db.Close(); err != nil {
		return err
	}
	return d.openFile(false)
}

func (d *Disk) findFolder() error {
	switch info, err := os.Stat(d.dir); {
	case err == nil && !info.IsDir():
		return errors.New("it is a file, and a store is a folder")
	case d.mode == Create:
		return os.MkdirAll(d.dir, 0o750)
	case d.isAbsent():
		return errors.New(`there is no store there; "pets load" makes one`)
	default:
		return nil
	}
}

func (d *Disk) isAbsent() bool {
	_, err := os.Stat(d.path(dataFile))
	return errors.Is(err, fs.ErrNotExist)
}

func (d *Disk) takeLock() error {
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	try := d.lock.TryLockContext
	if d.mode == Read {
		try = d.lock.TryRLockContext
	}
	_, err := try(ctx, lockRetry)
	if errors.Is(err, context.DeadlineExceeded) {
		return ErrHeld
	}
	return err
}

func (d *Disk) openFile(readOnly bool) error {
	// bbolt would take an emptied file for a new database.
	if info, err := os.Stat(d.path(dataFile)); err == nil && info.Size() < minFileSize {
		return damaged("%s is cut short", dataFile)
	}
	return guard(func() error {
		db, err := bolt.Open(d.path(dataFile), 0o600, &bolt.Options{
			ReadOnly: readOnly, Timeout: lockPatience, FreelistType: bolt.FreelistMapType, NoStatistics: true,
		})
		if err == nil {
			d.db = db
		}
		return err
	})
}

func checkSize(s *snapshot) error {
	info, err := os.Stat(s.tx.DB().Path())
	if err == nil && info.Size() < s.tx.Size() {
		return damaged("%s is cut short", dataFile)
	}
	return err
}

// removeScratch clears what a killed load left behind.
func (d *Disk) removeScratch() {
	names, _ := fs.Glob(os.DirFS(d.dir), scratchPattern)
	for _, name := range names {
		os.Remove(d.path(name))
	}
}
