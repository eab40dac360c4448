package postgres

import (
	"context"
	"iter"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// Write implements source.Writer. It waits for the writes of all the servers that came before.
func (s *Store) Write(ctx context.Context, write source.Write) (source.Written, error) {
	l := &load{Write: write}
	defer l.earlier.Close()
	var ahead *headStart
	if write.Plan == nil && write.Replace == nil { // which a server's writes are not
		l.onPutAside = func(batch batchOfFeed) {
			if ahead == nil {
				ahead = s.beginHeadStart(ctx, write)
			}
			if len(l.withdrawn) > 0 {
				ahead.end(nil)
			}
			ahead.give(batch)
		}
	}
	err := s.read(ctx, write, &l.input)
	if ahead != nil {
		if err == nil {
			err = l.putAside()
		}
		if err != nil {
			ahead.end(nil)
		} else if ahead.end(&l.input) {
			return ahead.outcome(ahead.err)
		}
	}
	if err == nil {
		err = l.commit(ctx, s, l.eachBatch)
	}
	return l.outcome(err)
}

func (l *load) commit(ctx context.Context, s *Store, added batches) error {
	return s.update(ctx, func(d *draft) error {
		before := s.hold(d.base)
		defer before.Release()
		l.draft = d
		return l.write(before, added)
	})
}

func (l *load) outcome(err error) (source.Written, error) {
	if err != nil {
		return source.Written{}, err
	}
	l.written.Duplicates, l.written.Withdrawn = l.triples-l.written.Added-l.leftOut, len(l.withdrawn)
	l.written.Dropped += l.leftOut
	return l.written, nil
}

// load is one write.
type load struct {
	source.Write
	input
	draft   *draft
	removal *source.Removal

	written       source.Written
	leftOut, done int // the triples of withdrawn events, and all that have been dealt with
	// mayWithdraw is unset while neither the store nor the write has a tombstone.
	mayWithdraw bool
}

func (l *load) write(before *snapshot, added batches) (err error) {
	d := l.draft
	_, exists := d.find(l.Feed.Name)
	if err := l.CheckDrop(exists); err != nil {
		return err
	}
	if err := l.remove(before); err != nil {
		return err
	}
	if l.mayWithdraw, err = source.Has(d.ctx, before, rdf.Triple{P: rdf.Withdrawn}); err != nil {
		return err
	}
	if l.mayWithdraw = l.mayWithdraw || len(l.withdrawn) > 0; l.Replace != nil {
		err = l.replace(before, l.feeds[0].Name)
	} else {
		err = added(l.add)
	}
	if err != nil {
		return err
	}
	for _, told := range l.feeds {
		l.Renew(&d.feed(told.Name).Feed, told)
	}
	if d.Prefixes, l.written.Rebound = l.MergePrefixes(l.prefixes, d.Prefixes); l.Drop {
		return d.forget(l.Feed.Name)
	}
	return nil
}

// remove takes out what the write plans to, and what its tombstones withdraw.
func (l *load) remove(before *snapshot) (err error) {
	d := l.draft
	if l.Plan != nil {
		if l.removal, err = l.Plan(before); err != nil {
			return err
		}
	}
	if l.removal != nil {
		l.written.Removed, err = d.remove(everyFeed, func(each func(rdf.Triple) error) error {
			return before.view.eachTriple(d.ctx, l.removal.Pattern, only(each, l.removal.Takes))
		})
	}
	if err != nil {
		return err
	}
	l.written.Dropped, err = d.remove(everyFeed, func(each func(rdf.Triple) error) (err error) {
		for t := range source.About(l.withdrawn, func(pattern rdf.Triple) iter.Seq[rdf.Triple] {
			var found []rdf.Triple
			if err == nil {
				found, err = before.Match(d.ctx, pattern, 0)
			}
			return slices.Values(found)
		}) {
			if err == nil {
				err = each(t)
			}
		}
		return err
	})
	return err
}

func (l *load) add(batch *index.Rows, feed string) error {
	size := len(batch.Triples)
	e, err := l.draft.edit(batch, l.mayWithdraw)
	if err == nil && l.mayWithdraw {
		err = e.dropWithdrawn(l.withdrawn)
		l.leftOut += size - len(batch.Triples)
	}
	if err != nil {
		return err
	}
	added, err := e.add(l.draft.feed(feed))
	l.written.Added += added
	if l.done += size; l.Progress != nil && l.triples > l.draft.limits.batch {
		l.Progress(float64(l.done) / float64(l.triples))
	}
	return err
}
