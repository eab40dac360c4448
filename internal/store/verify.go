package store

import (
	"context"
	"hash/maphash"
)

// Verify reads the whole store, and reports damage that no query has met yet.
func (d *Disk) Verify(ctx context.Context) error {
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
		return nil
	}))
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
