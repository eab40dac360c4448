package store

import (
	"cmp"
	"context"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// batchesShare is about how much of a large load's time passes before its last merge.
const batchesShare = 0.75

// Write implements source.Writer. It takes time for its own triples and, before its turn, those of a feed that it replaces.
// Unless they are done in the background, it also waits for any merge that falls due.
func (d *Disk) Write(ctx context.Context, write source.Write) (source.Written, error) {
	if d.mode == Read {
		return source.Written{}, d.explain(errReadOnly)
	}
	l := &load{Write: write, disk: d, withdrawn: rdf.Withdrawals{}}
	defer l.spill.remove()
	defer l.dropHeadStart()
	if l.Replace != nil {
		l.ahead = d.newHeadStart(ctx, emptySnapshot())
		l.ahead.changes.Unlisted = true
	}
	if err := l.read(ctx); err != nil {
		return source.Written{}, err
	}
	if l.Replace != nil {
		defer l.dropComparison()
		err := cmp.Or(l.sortGiven(cut(&l.rows)), l.ahead.wait())
		if err == nil {
			err = l.compareAhead()
		}
		if err != nil {
			return source.Written{}, cmp.Or(l.calledOff, d.explain(err))
		}
	}
	update := d.update
	if write.Add != nil && l.Replace == nil && l.taken <= maxGrouped && len(l.spill.batches) == 0 {
		update = d.updateInGroup
	}
	if err := update(ctx, l.write); err != nil {
		return source.Written{}, cmp.Or(l.calledOff, d.explain(err))
	}
	l.written.Duplicates, l.written.Withdrawn = l.taken-l.written.Added-l.leftOut, len(l.withdrawn)
	l.written.Dropped += l.leftOut
	return l.written, nil
}

// load gathers triples, and holds up no other write until it has them all.
type load struct {
	source.Write
	disk *Disk

	feeds     []source.Feed // that it adds to; rows are for the last
	rows      index.Rows    // the latest batch
	spill     spill         // the earlier ones
	ahead     *headStart    // may be nil
	compared  *comparison   // of a replacement
	prefixes  rdf.Prefixes
	withdrawn rdf.Withdrawals

	written        source.Written
	taken, leftOut int   // all that was given, and of that the triples of withdrawn events
	calledOff      error // by a function of the write, or a rule of the contract
	told           float64
}

func (l *load) read(ctx context.Context) (err error) {
	l.prefixes, err = l.Read(func(f source.Feed) error { return l.begin(ctx, f) }, func(t rdf.Triple) error { return l.take(ctx, t) })
	return err
}

func (l *load) begin(ctx context.Context, f source.Feed) (err error) {
	if len(l.rows.Triples) > 0 {
		err = l.putAside(ctx)
	}
	l.feeds = append(l.feeds, f)
	return err
}

func (l *load) take(ctx context.Context, t rdf.Triple) error {
	if l.taken%index.CancelInterval == 0 && ctx.Err() != nil {
		return l.disk.explain(stopped(ctx))
	}
	l.rows.Add(t)
	l.withdrawn.Note(t)
	l.taken++
	if !fills(&l.rows, l.disk.limits.batch) {
		return nil
	}
	return l.putAside(ctx)
}

func (l *load) putAside(ctx context.Context) error {
	b := cut(&l.rows)
	if l.Replace != nil {
		return l.disk.explain(l.sortGiven(b))
	}
	if err := l.spill.push(l.disk.dir, b, len(l.feeds)-1); err != nil {
		return l.disk.explain(err)
	}
	l.addAhead(ctx, b)
	return nil
}

// eachBatch uses up what was read.
func (l *load) eachBatch(take func(b *batch, feed int) error) (err error) {
	done := 0
	for b, feed := cut(&l.rows), len(l.feeds)-1; b != nil && feed >= 0; {
		done += len(b.triples)
		if err := take(b, feed); err != nil {
			return err
		}
		if len(l.spill.batches) > 0 {
			l.tell(batchesShare * float64(done) / float64(l.taken))
		}
		if b, feed, err = l.spill.pop(); err != nil {
			return err
		}
	}
	return nil
}

func (l *load) write(d *draft) (err error) {
	_, exists := d.feeds.find(l.Feed.Name)
	if l.calledOff = l.CheckDrop(exists); l.calledOff != nil {
		return l.calledOff
	}
	before := l.disk.hold(d.base)
	defer before.Release()
	if err := l.remove(d, before); err != nil {
		return err
	}
	if l.Replace != nil {
		err = l.replace(d, d.feed(l.feeds[0].Name))
	} else {
		l.useHeadStart(d, d.triples != d.base.triples || len(l.withdrawn) > 0)
		err = l.eachBatch(func(b *batch, feed int) error { return l.add(d, b, d.feed(l.feeds[feed].Name)) })
	}
	if err != nil {
		return err
	}
	for _, told := range l.feeds {
		l.Renew(&d.feed(told.Name).Feed, told)
	}
	if l.Drop {
		d.forget(l.Feed.Name)
	}
	d.prefixes, l.written.Rebound = l.MergePrefixes(l.prefixes, d.prefixes)
	d.merging = func(share float64) { l.tell(batchesShare + (1-batchesShare)*share) }
	return nil
}

// remove takes out what the write plans to, and what its tombstones withdraw.
func (l *load) remove(d *draft, before source.Snapshot) (err error) {
	var removal *source.Removal
	if l.Plan != nil {
		if removal, l.calledOff = l.Plan(before); l.calledOff != nil {
			return l.calledOff
		}
	}
	if removal != nil && removal.Pattern == (rdf.Triple{}) && removal.Only == nil {
		d.removeAll()
	} else if removal != nil {
		err = d.inBatches(only(d.base.matching(removal.Pattern), removal.Takes), d.remove)
	}
	if l.written.Removed = d.base.triples - d.triples; err != nil || len(l.withdrawn) == 0 {
		return err
	}
	err = d.inBatches(only(source.About(l.withdrawn, d.base.matching), func(t rdf.Triple) bool { return !removal.Takes(t) }), d.remove)
	l.written.Dropped = d.base.triples - d.triples - l.written.Removed
	return err
}

func (l *load) add(d *draft, b *batch, f *feed) error {
	added, leftOut, err := d.addSifted(b, f, l.withdrawn)
	l.written.Added, l.leftOut = l.written.Added+added, l.leftOut+leftOut
	return err
}

// tell never goes back, as a second merge would have it.
func (l *load) tell(share float64) {
	if l.Progress != nil && share > l.told {
		l.told = share
		l.Progress(share)
	}
}
