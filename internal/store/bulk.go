package store

import (
	"bytes"
	"context"

	bolt "go.etcd.io/bbolt"
)

const (
	// bulkCommitBytes is how much a bulkWriter holds before it writes. bbolt
	// splits pages only then, and is slower the larger they have grown.
	bulkCommitBytes = 64 << 10
	// bulkFill leaves a little room in each page for later adds.
	bulkFill = 0.95
)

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
		if seen%releaseInterval == 0 {
			w.written.releasePages()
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
