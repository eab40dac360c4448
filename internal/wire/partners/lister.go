package partners

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// ownNames is what a server has to tell: its public names, and all of them.
type ownNames struct {
	public, all names.Set
	// vocabulary are those that every firm has, and that name no thing.
	vocabulary names.Set
	marked     bool // the data has private marks
	version    uint64
	// checked is when the source last held no more than this.
	checked time.Time
}

// lister keeps the list of this server's own names up with its data.
type lister struct {
	data source.Source
	// refresh is how often a source that cannot say when it changes is read again.
	refresh time.Duration

	inBackground func(work func())
	logger       *slog.Logger

	updating sync.Mutex
	latest   atomic.Pointer[ownNames]
	failure  atomic.Pointer[failure]
}

type failure struct {
	error
	at time.Time
}

// retryAfter spares a failing source.
const retryAfter = time.Second

// current returns the names, and a time as of which they hold. That is in the
// past only if the source has failed.
func (l *lister) current(ctx context.Context) (*ownNames, time.Time, error) {
	now := time.Now()
	switch own := l.latest.Load(); {
	case own != nil && l.holds(own, now):
		return own, now, nil
	case own == nil || own.version != 0:
		l.updating.Lock()
		l.renew(ctx, now)
	case ctx.Err() == nil && l.updating.TryLock():
		l.inBackground(func() { l.renew(ctx, now) }) // no one waits for the next period's list
	}
	own, failed := l.latest.Load(), l.failure.Load()
	switch {
	case own == nil:
		return nil, now, failed
	case failed != nil || own.version == 0 && now.Sub(own.checked) > 2*l.refresh+freshness:
		return own, own.checked, nil
	default:
		return own, now, nil
	}
}

// renew is called with the lock, and gives it up.
func (l *lister) renew(ctx context.Context, asked time.Time) {
	defer l.updating.Unlock()
	own, failed := l.latest.Load(), l.failure.Load()
	if own != nil && l.holds(own, asked) || failed != nil && asked.Sub(failed.at) < retryAfter {
		return
	}
	own, err := l.update(ctx, own)
	if err == nil {
		l.latest.Store(own)
		l.failure.Store(nil)
		return
	}
	if l.failure.Store(&failure{err, time.Now()}); failed == nil && ctx.Err() == nil {
		l.logger.Error("the data source cannot list its names for the partners", "error", err)
	}
}

func (l *lister) holds(own *ownNames, now time.Time) bool {
	if own.version == 0 {
		return now.Sub(own.checked) < l.refresh
	}
	return l.data.Changes(own.version).Version == own.version
}

func (l *lister) update(ctx context.Context, old *ownNames) (*ownNames, error) {
	if old == nil {
		old = new(ownNames)
	}
	own := &ownNames{checked: time.Now()}
	changes := l.data.Changes(old.version)
	own.version = changes.Version
	var err error
	if own.marked, err = source.Has(ctx, l.data, rdf.Triple{P: rdf.Private}); err != nil {
		return nil, err
	}
	touched, isAll, err := l.touchedBy(ctx, changes, old.marked || own.marked)
	if err != nil {
		return nil, err
	}
	sorter := sorter{data: l.data, marked: own.marked}
	if isAll {
		old, err = new(ownNames), l.data.EachName(ctx, func(name rdf.Term) error { return sorter.add(ctx, name) })
	} else {
		err = sorter.recheck(ctx, touched)
	}
	if err = cmp.Or(err, sorter.classify(ctx)); err != nil {
		return nil, err
	}
	present, absent, hidden := names.NewSet(sorter.present), names.NewSet(sorter.absent), names.NewSet(sorter.hidden)
	own.all, own.vocabulary = old.all.Changed(present, absent), old.vocabulary.Changed(names.NewSet(sorter.vocabulary), absent)
	if own.public = own.all; own.marked {
		own.public = old.public.Changed(present.Without(hidden), absent.Changed(hidden, nil))
	}
	return own, nil
}

// touchedBy returns the names that some changes bear on, unless that may be any.
func (l *lister) touchedBy(ctx context.Context, changes source.Changes, marked bool) (touched []rdf.Term, isAll bool, err error) {
	for _, triple := range changes.Triples {
		if marked && privacy.Inherits(triple.P) {
			if isAll, err = privacy.HasHeirs(ctx, l.data, triple.S); isAll || err != nil {
				return nil, true, err
			}
		}
		touched = append(touched, triple.S, triple.O)
	}
	slices.Sort(touched)
	return slices.DeleteFunc(slices.Compact(touched), func(term rdf.Term) bool { return !term.IsIRI() }), !changes.Listed, nil
}
