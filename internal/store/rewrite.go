package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"runtime"

	bolt "go.etcd.io/bbolt"
)

const (
	// bulkCommitBytes is how much a bulkWriter holds before it writes. bbolt
	// splits pages only then, and is slower the larger they have grown.
	bulkCommitBytes = 64 << 10
	// bulkFill leaves a little room in each page for later adds.
	bulkFill = 0.95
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
	return d.swapIn(scratch.Name())
}

func (d *Disk) copyPermissions(to *os.File) error {
	if info, err := os.Stat(d.path(dataFile)); err == nil {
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

// bulkWriter fills a new file with sorted entries, in many small transactions.
type bulkWriter struct {
	db      *bolt.DB
	written snapshot // what is in the file so far
	pending int      // bytes
	counts  [tableCount]int
}

func (w *bulkWriter) begin() (err error) {
	if w.written.tx, err = w.db.Begin(true); err != nil {
		return err
	}
	for t := range table(tableCount) {
		if w.written.tables[t], err = w.written.tx.CreateBucketIfNotExists(t.name()); err != nil {
			return err
		}
		w.written.tables[t].FillPercent = bulkFill
	}
	return nil
}

// fill writes a table from runs: each key that keep accepts, once.
func (w *bulkWriter) fill(ctx context.Context, t table, runs []run, keep func(key []byte) bool) error {
	var lastKey, lastValue []byte
	seen := 0
	return merge(runs, func(key, value []byte) error {
		if seen++; seen%cancelInterval == 1 && ctx.Err() != nil {
			return stopped(ctx)
		}
		switch {
		case !keep(key):
			return nil
		case bytes.Equal(key, lastKey):
			return checkSame(key, lastValue, value)
		}
		lastKey, lastValue = append(lastKey[:0], key...), value
		return w.put(t, key, value)
	})
}

func (w *bulkWriter) put(t table, key, value []byte) error {
	if err := w.written.tables[t].Put(key, value); err != nil {
		return err
	}
	w.counts[t]++
	if w.pending += len(key) + len(value); w.pending < bulkCommitBytes {
		return nil
	}
	w.pending = 0
	if err := w.written.tx.Commit(); err != nil {
		return err
	}
	return w.begin()
}

// finish writes the header, with the number of triples written.
func (w *bulkWriter) finish(h header) error {
	h.Triples = w.counts[spo]
	if w.counts[pos] != h.Triples || w.counts[osp] != h.Triples {
		return damaged("its three orders differ")
	}
	if err := h.write(w.written.tx); err != nil {
		return err
	}
	return w.written.tx.Commit()
}

func (w *bulkWriter) abandon() {
	if w.written.tx != nil {
		_ = w.written.tx.Rollback() // it fails only after a commit
	}
}
