package store

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"hash/maphash"
	"os"
)

// Verify reads the whole store, and reports damage that no query has met yet.
func (d *Disk) Verify(ctx context.Context) error {
	d.writing.Lock() // a meta page that is being written would look damaged
	defer d.writing.Unlock()
	return d.explain(d.view(func(s *snapshot) error {
		seed := maphash.MakeSeed()
		var sums [orderCount]uint64
		for o := range order(orderCount) {
			sums[o] = s.verifyOrder(ctx, o, seed)
		}
		for range s.terms() {
			if ctx.Err() != nil {
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if sums[spo] != sums[pos] || sums[spo] != sums[osp] {
			return damaged("its three orders differ")
		}
		return s.verifyMetaPages()
	}))
}

// verifyMetaPages checks the two pages that name the latest state and the one
// before it. Where one is damaged, bbolt takes the other without a word.
func (s *snapshot) verifyMetaPages() error {
	const pageHeaderSize, fieldsSize, checksumSize = 16, 56, 8
	file, err := os.Open(s.tx.DB().Path())
	if err != nil {
		return err
	}
	defer file.Close()
	for page := range 2 {
		meta := make([]byte, fieldsSize+checksumSize)
		if _, err := file.ReadAt(meta, int64(page*s.tx.DB().Info().PageSize+pageHeaderSize)); err != nil {
			return err
		}
		checksum := fnv.New64a()
		checksum.Write(meta[:fieldsSize])
		if checksum.Sum64() != binary.NativeEndian.Uint64(meta[fieldsSize:]) {
			return damaged("a meta page is altered, so the last write may be lost")
		}
	}
	return nil
}

// verifyOrder checks the count of rows and that each first term can be found.
// It returns a sum of the triples that does not depend on their order.
func (s *snapshot) verifyOrder(ctx context.Context, o order, seed maphash.Seed) (sum uint64) {
	var last digest
	count := 0
	for key := range s.entries(table(o)) {
		if count++; count%cancelInterval == 0 && ctx.Err() != nil {
			return 0
		}
		row := rowOf(key)
		if row[0] != last {
			last = row[0]
			s.verifyFirst(o, key)
		}
		sum += maphash.Comparable(seed, restore(o, row))
	}
	if s.damage == nil && count != s.header.Triples {
		s.damage = damaged("its table %s has %d of %d triples", table(o).name(), count, s.header.Triples)
	}
	return sum
}

// verifyFirst searches for a key as a query would, which a scan does not.
func (s *snapshot) verifyFirst(o order, key []byte) {
	s.term(digest(key))
	if found, _ := s.tables[o].Cursor().Seek(key[:digestSize]); string(found) != string(key) {
		s.damage = damaged("its table %s is out of order", table(o).name())
	}
}
