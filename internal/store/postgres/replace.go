package postgres

import (
	"cmp"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
	"pets/internal/source/memory"
)

// bytesPerHeldTriple is about what memory.Data takes while it is built.
const bytesPerHeldTriple = 100

// replace writes only the rows that differ.
func (l *load) replace(before *snapshot, name string) error {
	if old := *l.draft.feed(name); old.Triples > 0 {
		if err := l.takeOutLost(before, old); err != nil {
			return err
		}
	}
	f := l.draft.feed(name)
	f.Kept, f.Every, f.Origin = l.written.Kept, 0, ""
	return l.eachBatch(l.add)
}

// takeOutLost holds what is given in memory, and for Keep the feed too, since that asks about each event.
func (l *load) takeOutLost(before *snapshot, f feed) error {
	d, meter := l.draft, budget.NewMeter(l.draft.ctx)
	defer meter.Hold(0)
	meter.Keep(l.triples * bytesPerHeldTriple)
	given, err := held(func(add func(rdf.Triple) error) error {
		return l.eachBatch(func(batch *index.Rows, _ string) (err error) {
			for i := 0; err == nil && i < len(batch.Triples); i++ {
				err = add(tripleOf(batch, batch.Triples[i]))
			}
			return cmp.Or(err, d.db.stopped(d.ctx))
		})
	})
	if err != nil {
		return err
	}
	eachOld := func(each func(rdf.Triple) error) error { return before.view.eachIn(d.ctx, f.ID, each) }
	isGone := func(t rdf.Triple) bool { return l.removal.Takes(t) || l.withdrawn.Removes(t) }
	stays := func(rdf.Triple) bool { return false }
	if l.Replace.Keep != nil {
		meter.Keep(f.Triples * bytesPerHeldTriple)
		old, err := held(func(add func(rdf.Triple) error) error {
			return eachOld(only(add, func(t rdf.Triple) bool { return !isGone(t) }))
		})
		if err == nil {
			stays, err = l.Replace.Keep(old, given)
		}
		if err != nil {
			return err
		}
	}
	_, err = d.remove(f.ID, func(lose func(rdf.Triple) error) error {
		return eachOld(func(t rdf.Triple) error {
			switch isGiven, err := source.Has(d.ctx, given, t); {
			case err != nil || isGiven:
				return err
			case isGone(t):
			case stays(t):
				l.written.Kept++
				return nil
			case l.Replace.Check != nil:
				if err := l.Replace.Check(t); err != nil {
					return err
				}
			}
			return lose(t)
		})
	})
	lost := f.Triples - d.feed(f.Name).Triples
	l.written.Removed += lost
	return cmp.Or(err, l.Replace.CheckCut(f.told(), lost))
}

func held(triples stream) (*memory.Data, error) {
	builder := memory.NewBuilder()
	if err := triples(builder.Add); err != nil {
		return nil, err
	}
	return builder.Build(nil), nil
}
