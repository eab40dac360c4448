package store

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// Write implements source.Writer. It takes time for its own triples, and for any merge that falls due.
func (d *Disk) Write(ctx context.Context, write source.Write) (source.Written, error) {
	if d.mode == Read {
		return source.Written{}, d.explain(errReadOnly)
	}
	l := &load{disk: d, progress: write.Progress, withdrawn: rdf.Withdrawals{}}
	defer l.spill.remove()
	var err, calledOff error
	if write.Add != nil {
		if l.prefixes, err = write.Add(func(t rdf.Triple) error { return l.take(ctx, t) }); err != nil {
			return source.Written{}, err
		}
	}
	err = d.update(ctx, func(next *draft) error {
		if write.Plan != nil {
			before := d.hold(next.base)
			defer before.Release()
			l.removal, calledOff = write.Plan(before)
		}
		if calledOff != nil {
			return calledOff
		}
		return l.write(next)
	})
	if err != nil {
		return source.Written{}, cmp.Or(calledOff, d.explain(err))
	}
	return source.Written{
		Added: l.added, Duplicates: l.taken - l.added - l.leftOut, Removed: l.removed, Rebound: l.rebound,
		Withdrawn: len(l.withdrawn), Dropped: l.leftOut + l.takenOut,
	}, nil
}

// load gathers triples, and holds up no other write until it has them all.
type load struct {
	disk     *Disk
	progress func(share float64)

	rows      index.Rows // the latest batch
	spill     spill      // the earlier ones
	prefixes  rdf.Prefixes
	withdrawn rdf.Withdrawals
	removal   *source.Removal

	taken, added, removed int
	leftOut, takenOut     int // triples of withdrawn events: the load's, and the store's
	rebound               []string
	told                  float64
}

func (l *load) take(ctx context.Context, t rdf.Triple) error {
	if l.taken%index.CancelInterval == 0 && ctx.Err() != nil {
		return l.disk.explain(stopped(ctx))
	}
	if err := t.Check(); err != nil {
		return err
	}
	l.rows.Add(t)
	l.withdrawn.Note(t)
	l.taken++
	if !fills(&l.rows, l.disk.limits.batch) {
		return nil
	}
	return l.disk.explain(l.spill.push(l.disk.dir, cut(&l.rows)))
}

func (l *load) prefixesOver(stored rdf.Prefixes) rdf.Prefixes {
	merged := l.prefixes.Over(stored)
	for _, prefix := range slices.Sorted(maps.Keys(stored)) {
		if merged[prefix] != stored[prefix] {
			l.rebound = append(l.rebound, prefix)
		}
	}
	return merged
}

func (l *load) write(d *draft) (err error) {
	// batchesShare is about how much of a large load's time passes before its last merge.
	const batchesShare = 0.75
	if err = l.remove(d); err != nil {
		return err
	}
	done := 0
	for b := cut(&l.rows); b != nil; {
		done += len(b.triples)
		if err := l.add(d, b); err != nil {
			return err
		}
		if len(l.spill.batches) > 0 {
			l.tell(batchesShare * float64(done) / float64(l.taken))
		}
		if b, err = l.spill.pop(); err != nil {
			return err
		}
	}
	d.prefixes = l.prefixesOver(d.prefixes)
	d.merging = func(share float64) { l.tell(batchesShare + (1-batchesShare)*share) }
	return nil
}

// remove takes out what the write has planned to, and what its tombstones withdraw.
func (l *load) remove(d *draft) (err error) {
	doomed := func(yield func(rdf.Triple) bool) {
		if l.removed = 0; l.removal != nil {
			for t := range only(d.base.matching(l.removal.Pattern), l.removal.Takes) {
				if l.removed++; !yield(t) {
					return
				}
			}
		}
		only(d.base.about(l.withdrawn), func(t rdf.Triple) bool { return !l.removal.Takes(t) })(yield)
	}
	gone, err := d.remove(doomed, func(t rdf.Triple) bool { return l.removal.Takes(t) || l.withdrawn.Removes(t) })
	l.takenOut = gone - l.removed
	return err
}

func (l *load) add(d *draft, b *batch) error {
	l.leftOut += b.dropWithdrawn(l.withdrawn, d.snapshot)
	if err := b.dropHeld(d.snapshot, d.step); err != nil {
		return err
	}
	for _, ids := range b.triples {
		if !d.changes.note(b.triple(ids), false) {
			break
		}
	}
	added, err := d.flip(b)
	l.added, d.triples = l.added+added, d.triples+added
	return err
}

// tell never goes back, as a second merge would have it.
func (l *load) tell(share float64) {
	if l.progress != nil && share > l.told {
		l.told = share
		l.progress(share)
	}
}
