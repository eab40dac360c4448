// Package listing keeps the list of a server's own names, which its partners are told, up with its data.
package listing

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"pets/internal/policy/checkpoint"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

const (
	// pause keeps a stream of writes from copying a long list for each.
	pause = 700 * time.Millisecond
	// leeway is how late the list of an unversioned source may be before it says so.
	leeway = 2 * time.Second
)

// List is safe for concurrent use.
type List struct {
	data *source.Followers
	// refresh is how often a source that cannot say when it changes is read again.
	refresh time.Duration
	own     *source.Follower[names.Own]
	keeping sync.Once
	// Checkpoint, if it is set before KeepUp, has the list outlast a restart.
	Checkpoint *checkpoint.Folder
}

// New returns a list that is made when it is first needed.
func New(data *source.Followers, refresh time.Duration, logger *slog.Logger) *List {
	return &List{data: data, refresh: refresh, own: source.Follow(data, update, func(err error) {
		logger.Error("the data source cannot list its names for the partners", "error", err)
	})}
}

// KeepUp is for the walk, which goes by this server's list even if no partner asks for it.
func (l *List) KeepUp() {
	l.keeping.Do(func() {
		checkpoint.Keep(l.Checkpoint, "names", l.own, pack, unpack)
		l.data.Go(func(ctx context.Context) {
			for ctx.Err() == nil {
				var written <-chan struct{}
				err := source.Read(ctx, l.data, func(now source.Snapshot) (err error) {
					written = l.data.Watch(now.Revision())
					_, err = l.own.Recent(ctx, now, l.refresh)
					return err
				})
				wait(ctx, time.After(pause))
				if err == nil && written != nil {
					wait(ctx, written)
				}
			}
		})
	})
}

func pack(own *names.Own) (hasMarks bool, sets []names.Set) {
	return own.HasMarks, []names.Set{own.Public, own.All, own.Vocabulary}
}

func unpack(hasMarks bool, sets []names.Set) *names.Own {
	if len(sets) != 3 {
		return nil
	}
	return &names.Own{Public: sets[0], All: sets[1], Vocabulary: sets[2], HasMarks: hasMarks}
}

func wait[T any](ctx context.Context, event <-chan T) {
	select {
	case <-event:
	case <-ctx.Done():
	}
}

// Latest returns nil before the first list is made.
func (l *List) Latest() *names.Own {
	if latest, _ := l.own.Latest(); latest != nil {
		return latest.Value
	}
	return nil
}

// Current returns the names for a partner that may or may not see what is private.
// They are those of an earlier time only if the source fails, or is slow to list them.
func (l *List) Current(ctx context.Context, private bool) (names.List, error) {
	list, revision := names.List{AsOf: time.Now()}, source.Unversioned
	err := source.Read(ctx, l.data, func(now source.Snapshot) (err error) {
		revision = now.Revision()
		_, err = l.own.Recent(ctx, now, l.refresh)
		return err
	})
	latest, failing := l.own.Latest()
	if latest == nil {
		return list, err
	}
	if err != nil || failing || revision == source.Unversioned && list.AsOf.Sub(latest.AsOf) > 2*l.refresh+leeway {
		list.AsOf = latest.AsOf
	}
	if list.Set = latest.Value.All; !private {
		list.Set, list.Withholds = latest.Value.Public, latest.Value.HasMarks
	}
	return list, nil
}

func update(ctx context.Context, step source.Step[names.Own]) (_ *names.Own, err error) {
	own, old := new(names.Own), cmp.Or(step.Old, new(names.Own))
	if own.HasMarks, err = source.Has(ctx, step.Now, rdf.Triple{P: rdf.Private}); err != nil {
		return nil, err
	}
	touched, isAll, err := touchedBy(ctx, step, old.HasMarks || own.HasMarks)
	if err != nil {
		return nil, err
	}
	sorter := sorter{data: step.Now, marked: own.HasMarks}
	if isAll {
		old, err = new(names.Own), step.Now.EachName(ctx, func(name rdf.Term) error { return sorter.add(ctx, name) })
	} else {
		err = sorter.recheck(ctx, touched)
	}
	if err = cmp.Or(err, sorter.classify(ctx)); err != nil {
		return nil, err
	}
	present, absent, hidden := names.Sort(sorter.present), names.Sort(sorter.absent), names.Sort(sorter.hidden)
	own.All, own.Vocabulary = old.All.Changed(present, absent), old.Vocabulary.Changed(names.Sort(sorter.vocabulary), absent)
	if own.Public = own.All; own.HasMarks {
		own.Public = old.Public.Changed(present.Without(hidden), names.Sort(slices.Concat(absent, hidden)))
	}
	if isAll {
		own.All.FreeScratch()
	}
	return own, nil
}

// touchedBy returns the names that some changes bear on, unless that may be any.
func touchedBy(ctx context.Context, step source.Step[names.Own], marked bool) (touched []rdf.Term, isAll bool, err error) {
	for _, triple := range step.Changes {
		if marked && privacy.Inherits(triple.P) {
			if isAll, err = privacy.HasHeirs(ctx, step.Now, triple.S); isAll || err != nil {
				return nil, true, err
			}
		}
		touched = append(touched, triple.S, triple.O)
	}
	slices.Sort(touched)
	return slices.DeleteFunc(slices.Compact(touched), func(term rdf.Term) bool { return !term.IsIRI() }), !step.Listed, nil
}
