package store

import (
	"context"
	"hash/maphash"
	"os"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// Verify reads the whole store, and reports damage that no query has met yet.
func (d *Disk) Verify(ctx context.Context) error {
	return d.explain(d.view(func(s *snapshot) error {
		if err := d.verifyFolder(s); err != nil {
			return err
		}
		for l := range s.allLayers() {
			if err := verifyLayer(ctx, l); err != nil {
				return err
			}
		}
		if _, err := d.recordsWith(""); err != nil {
			return err
		}
		return verifyStacks(ctx, s)
	}))
}

// verifyStacks checks the counts, and that the store is the union of its feeds.
func verifyStacks(ctx context.Context, s *snapshot) error {
	for i, own := range s.stacks() {
		isWhole := slices.ContainsFunc(s.feeds.all, func(f *feed) bool { return f.isLike(&s.stack) })
		if i > 0 && own.isLike(&s.stack) && own.triples == s.triples {
			continue
		}
		count := 0
		for t := range own.matching(rdf.Triple{}) {
			if count++; count%index.CancelInterval == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if i > 0 && !s.has(t) || i == 0 && !isWhole && !slices.ContainsFunc(s.feeds.all, func(f *feed) bool { return f.has(t) }) {
				return damaged("it differs from its feeds in %.200s", t)
			}
		}
		if count != own.triples {
			return damaged("it has %d of %d triples", count, own.triples)
		}
	}
	return ctx.Err()
}

// checkFiles finds a file that was removed or cut short under an open store.
func (d *Disk) checkFiles(s *snapshot) error {
	if info, err := os.Stat(d.dir.path(formatFile)); err != nil {
		return err
	} else if info.Size() < minFormatFileSize {
		return damaged("%s is cut short", formatFile)
	}
	if d.layerDir != d.dir {
		return nil
	}
	for l := range s.allLayers() {
		if err := l.checkSize(d.dir); err != nil {
			return err
		}
	}
	return nil
}

func (d *Disk) verifyFolder(s *snapshot) error {
	if err := d.checkFiles(s); err != nil || d.layerDir != d.dir {
		return err
	}
	if _, err := readManifest(d.dir); err != nil {
		return err
	}
	return checkMetaPages(d.format)
}

// verifyLayer checks every block, and then what no checksum can: that the layer was right when it was written.
func verifyLayer(ctx context.Context, l *layer) error {
	for number := range blockCount(l.contentSize()) {
		l.blocks.check(number)
	}
	var last rdf.Term
	for id := range rdf.ID(l.Terms) {
		term := l.terms.term(id)
		if found, known := l.terms.id(hashOf(term)); term <= last || !known || found != id {
			return damaged("the terms of %s are out of order", l.name())
		}
		if last = term; id%index.CancelInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	seed := maphash.MakeSeed()
	var sums [orderCount]uint64 // of the triples, whatever their order
	for o := range order(orderCount) {
		rows, last, count := l.orders[o].rows(), [3]rdf.ID{}, 0
		for row, more := rows(); more; row, more = rows() {
			if count++; count > 1 && compareRows(last, row) >= 0 {
				return damaged("the rows of %s are out of order", l.name())
			}
			last, sums[o] = row, sums[o]+maphash.Comparable(seed, index.Restore(o, row))
		}
		if sums[o] != sums[spo] {
			return damaged("the three orders of %s differ", l.name())
		}
	}
	return ctx.Err()
}
