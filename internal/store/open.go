package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/gofrs/flock"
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
)

// Open opens the store in a folder. A writer upgrades one of an earlier format.
func Open(dir string, mode Mode) (*Disk, error) {
	return OpenContext(context.Background(), dir, mode, func(string) {})
}

// OpenContext is Open for a user who waits. Reading an earlier format takes
// time, so that is announced first, and can be stopped.
func OpenContext(ctx context.Context, dir string, mode Mode, announce func(string)) (*Disk, error) {
	d := &Disk{dir: folder(dir), layerDir: folder(dir), mode: mode, limits: defaultLimits}
	d.lock = flock.New(d.dir.path(lockFile), flock.SetPermissions(0o644))
	if err := d.open(ctx, announce); err != nil {
		d.Close()
		return nil, d.explain(err)
	}
	return d, nil
}

// Close waits for the reads and the write under way, and lets the store go.
func (d *Disk) Close() error {
	d.upkeep.stop()
	d.writing.Lock()
	defer d.writing.Unlock()
	d.swap(nil)
	d.views.Wait()
	if d.layerDir != d.dir {
		os.RemoveAll(string(d.layerDir))
	}
	var err error
	if d.format != nil {
		err = d.format.Close()
	}
	return d.explain(errors.Join(err, d.lock.Unlock()))
}

func (d *Disk) open(ctx context.Context, announce func(string)) (err error) {
	if err := d.findFolder(); err != nil {
		return err
	}
	if err := d.takeLock(); err != nil {
		return err
	}
	if d.mode == Create && d.dir.lacks(formatFile) {
		return d.establish(ctx, func(*draft) error { return nil })
	}
	// A first look that cannot write, so a damaged or newer store stays as it is.
	var h header
	if d.format, h, err = openFormatFile(d.dir, true); err != nil {
		return err
	}
	if h.Format == 1 {
		return d.openFormat1(ctx, h, announce)
	}
	if d.current, err = openSnapshot(d.dir); err != nil || d.mode == Read {
		return err
	}
	if h.Format < formatVersion {
		announce(d.upgradeNotice())
		if err := d.upgradeFormat2(); err != nil {
			return fmt.Errorf("upgrading it from format 2: %w", err)
		}
	}
	if err := d.format.Close(); err != nil {
		return err
	}
	if d.format, _, err = openFormatFile(d.dir, false); err != nil {
		return err
	}
	// After a kill, the manifest may be one whose rename is not yet on disk.
	if err := d.dir.sync(); err != nil {
		return err
	}
	d.dir.removeStrays(d.current.allLayers())
	return nil
}

func (d *Disk) findFolder() error {
	switch info, err := os.Stat(string(d.dir)); {
	case err == nil && !info.IsDir():
		return errors.New("it is a file, and a store is a folder")
	case d.dir.lacks(formatFile) && len(d.dir.glob(layerPrefix+"*")) > 0:
		return damaged("%s is missing", formatFile)
	case d.mode == Create:
		return os.MkdirAll(string(d.dir), 0o750)
	case d.dir.lacks(formatFile):
		return errors.New(`there is no store there; "pets load" makes one`)
	default:
		return nil
	}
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

// establish makes a store of today's format where there is none, or one of format 1.
// Until the format file is renamed into place, nothing that it writes counts.
func (d *Disk) establish(ctx context.Context, fill func(*draft) error) error {
	d.dir.removeStrays(nil)
	scratch, err := newFormatFile(d.dir)
	if err != nil {
		return err
	}
	defer os.Remove(scratch)
	d.current = emptySnapshot()
	if err := d.update(ctx, fill); err != nil {
		return err
	}
	return d.adoptFormatFile(scratch)
}

// upgradeFormat2 only keeps earlier releases out, which would drop the feeds. The layers and the manifest serve as they are.
func (d *Disk) upgradeFormat2() error {
	scratch, err := newFormatFile(d.dir)
	if err != nil {
		return err
	}
	defer os.Remove(scratch)
	return d.adoptFormatFile(scratch)
}

func (d *Disk) adoptFormatFile(scratch string) (err error) {
	if d.format != nil {
		d.format.Close() // Windows renames no open file
	}
	if err := os.Rename(scratch, d.dir.path(formatFile)); err != nil {
		return err
	}
	if err := d.dir.sync(); err != nil {
		return err
	}
	d.format, _, err = openFormatFile(d.dir, false)
	return err
}

func (d *Disk) upgradeNotice() string {
	return fmt.Sprintf("upgrading the store %s to format %d, which earlier releases cannot open", d.dir, formatVersion)
}
