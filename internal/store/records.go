package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"hash/crc32"

	"pets/internal/source"

	bolt "go.etcd.io/bbolt"
)

// Records lie in the format file, so that a save neither waits for a long load nor makes a revision.
// Each is a checksum, since bbolt has none, then its version, and its value.
const (
	recordsBucket  = "records"
	recordSumSize  = 4
	recordHeadSize = recordSumSize + 8
)

func recordSum(key, rest []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, rest)
}

func packRecord(key []byte, version uint64, value []byte) []byte {
	packed := append(binary.LittleEndian.AppendUint64(make([]byte, recordSumSize), version), value...)
	binary.LittleEndian.PutUint32(packed, recordSum(key, packed[recordSumSize:]))
	return packed
}

func unpackRecord(key, packed []byte) (source.Record, error) {
	record := source.Record{Key: string(key)}
	if packed == nil {
		return record, nil
	}
	if len(packed) < recordHeadSize || binary.LittleEndian.Uint32(packed) != recordSum(key, packed[recordSumSize:]) {
		return record, damaged("the record %.60q is altered", key)
	}
	record.Version, record.Value = binary.LittleEndian.Uint64(packed[recordSumSize:]), bytes.Clone(packed[recordHeadSize:])
	return record, nil
}

// readRecords does not call read for a store that has never had one.
func (d *Disk) readRecords(read func(*bolt.Bucket) error) error {
	return d.view(func(*snapshot) error {
		if d.format == nil {
			return nil
		}
		return d.format.View(func(tx *bolt.Tx) error {
			if bucket := tx.Bucket([]byte(recordsBucket)); bucket != nil {
				return read(bucket)
			}
			return nil
		})
	})
}

// Record implements source.Records.
func (d *Disk) Record(_ context.Context, key string) (source.Record, error) {
	record := source.Record{Key: key}
	err := d.readRecords(func(bucket *bolt.Bucket) (err error) {
		record, err = unpackRecord([]byte(key), bucket.Get([]byte(key)))
		return err
	})
	return record, d.explain(err)
}

// Records implements source.Records.
func (d *Disk) Records(_ context.Context, prefix string) ([]source.Record, error) {
	found, err := d.recordsWith(prefix)
	return found, d.explain(err)
}

func (d *Disk) recordsWith(prefix string) (found []source.Record, err error) {
	err = d.readRecords(func(bucket *bolt.Bucket) error {
		cursor, start := bucket.Cursor(), []byte(prefix)
		for key, packed := cursor.Seek(start); key != nil && bytes.HasPrefix(key, start); key, packed = cursor.Next() {
			record, err := unpackRecord(key, packed)
			if err != nil {
				return err
			}
			found = append(found, record)
		}
		return nil
	})
	return found, err
}

// Save implements source.Records.
func (d *Disk) Save(ctx context.Context, changes ...source.Record) error {
	if d.mode == Read {
		return d.explain(errReadOnly)
	}
	if err := cmp.Or(stopped(ctx), source.CheckRecords(changes)); err != nil {
		return err
	}
	err := d.view(func(*snapshot) error {
		return d.format.Update(func(tx *bolt.Tx) error { return saveRecords(tx, changes) })
	})
	if err == nil {
		d.saved.Fire()
	}
	return d.explain(err)
}

func saveRecords(tx *bolt.Tx, changes []source.Record) error {
	bucket, err := tx.CreateBucketIfNotExists([]byte(recordsBucket))
	if err != nil {
		return err
	}
	version, err := bucket.NextSequence()
	if err != nil {
		return err
	}
	for _, change := range changes {
		key := []byte(change.Key)
		old, err := unpackRecord(key, bucket.Get(key))
		switch {
		case err != nil:
		case old.Version != change.Version:
			err = source.ErrOvertaken
		case change.Value == nil:
			err = bucket.Delete(key)
		default:
			err = bucket.Put(key, packRecord(key, version, change.Value))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// NextSave implements source.Records.
func (d *Disk) NextSave() <-chan struct{} { return d.saved.Next() }
