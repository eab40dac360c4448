package store

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"os"

	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
)

// formatVersion numbers the layout of a store. Stores outlive releases: a change to
// the layout takes a new number, and code that still opens the old ones.
const formatVersion = 3

// The format file is a bbolt file with one JSON value, the header. Every release
// looks there, so an older one refuses a newer store and does not take it for empty.
const headerBucket, headerKey = "meta", "header"

// minFormatFileSize is bbolt's two meta pages, free list and root.
const minFormatFileSize = 4 * 4096

type header struct {
	Format int `json:"format"`
	// Format 1 has no manifest, and keeps these here.
	Triples  int          `json:"triples,omitempty"`
	Prefixes rdf.Prefixes `json:"prefixes,omitempty"`
}

// newFormatFile returns the path of a synced scratch file.
func newFormatFile(dir folder) (path string, err error) {
	scratch, err := dir.scratch()
	if err != nil {
		return "", err
	}
	defer func() {
		if err != nil {
			os.Remove(scratch.Name())
		}
	}()
	scratch.Close()
	db, err := bolt.Open(scratch.Name(), 0o600, &bolt.Options{NoSync: true, NoGrowSync: true, NoStatistics: true})
	if err != nil {
		return "", err
	}
	err = db.Update(func(tx *bolt.Tx) error {
		bucket, err := tx.CreateBucket([]byte(headerBucket))
		if err != nil {
			return err
		}
		return bucket.Put([]byte(headerKey), fmt.Appendf(nil, `{"format":%d}`, formatVersion))
	})
	return scratch.Name(), errors.Join(err, db.Sync(), db.Close())
}

// openFormatFile may return an open file along with an error.
func openFormatFile(dir folder, readOnly bool) (db *bolt.DB, h header, err error) {
	// bbolt would take an emptied file for a new database.
	if info, err := os.Stat(dir.path(formatFile)); err == nil && info.Size() < minFormatFileSize {
		return nil, h, damaged("%s is cut short", formatFile)
	}
	err = guard(func() (err error) {
		db, err = bolt.Open(dir.path(formatFile), 0o600, &bolt.Options{ReadOnly: readOnly, Timeout: lockPatience, NoStatistics: true})
		if err != nil {
			return err
		}
		return db.View(func(tx *bolt.Tx) (err error) {
			h, err = readHeader(tx)
			return err
		})
	})
	return db, h, err
}

func readHeader(tx *bolt.Tx) (h header, err error) {
	if info, err := os.Stat(tx.DB().Path()); err != nil {
		return h, err
	} else if info.Size() < tx.Size() {
		return h, damaged("%s is cut short", formatFile)
	}
	bucket := tx.Bucket([]byte(headerBucket))
	if bucket == nil {
		return h, damaged("it has no header")
	}
	// Unmarshal goes on past a field of another type, so a later format's
	// number is found whatever else has changed.
	err = json.Unmarshal(bucket.Get([]byte(headerKey)), &h)
	switch {
	case h.Format > formatVersion:
		return h, fmt.Errorf("it has format %d, and this pets reads formats up to %d; use a newer pets", h.Format, formatVersion)
	case err != nil || h.Format < 1:
		return h, damaged("its header cannot be read")
	default:
		return h, nil
	}
}

// checkMetaPages checks the two pages that name bbolt's latest state and the one
// before it. Where one is damaged, bbolt takes the other without a word.
func checkMetaPages(db *bolt.DB) error {
	const pageHeaderSize, fieldsSize, sumSize = 16, 56, 8
	file, err := os.Open(db.Path())
	if err != nil {
		return err
	}
	defer file.Close()
	for page := range 2 {
		meta := make([]byte, fieldsSize+sumSize)
		if _, err := file.ReadAt(meta, int64(page*db.Info().PageSize+pageHeaderSize)); err != nil {
			return err
		}
		checksum := fnv.New64a()
		checksum.Write(meta[:fieldsSize])
		if checksum.Sum64() != binary.NativeEndian.Uint64(meta[fieldsSize:]) {
			return damaged("a meta page of %s is altered, so the last write may be lost", formatFile)
		}
	}
	return nil
}
