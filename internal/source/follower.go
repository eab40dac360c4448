package source

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// longestWork is generous, since callers give up by themselves and the next can use the value.
	longestWork = 10 * time.Minute
	// retryAfter spares a failing source.
	retryAfter = time.Second
	// keepUpPause lets a stream of writes be taken in batches.
	keepUpPause = 50 * time.Millisecond
	// pastKept is how long a query may take to need a value, and still have it cheaply.
	pastKept = 10 * time.Second
)

// ErrUnfinished is for a caller that could not wait for a follower. The work goes on.
var ErrUnfinished = errors.New("it is still being worked out")

// Followers are all that keep something up with one source.
type Followers struct {
	Source
	ctx  context.Context
	stop context.CancelFunc
	mu   sync.Mutex
	work sync.WaitGroup
}

// NewFollowers returns a group that must be closed before the source is.
func NewFollowers(data Source) *Followers {
	g := &Followers{Source: data}
	g.ctx, g.stop = context.WithCancel(context.Background())
	return g
}

// Go begins some work, unless the group is closed.
func (g *Followers) Go(work func(context.Context)) (started bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if started = g.ctx.Err() == nil; started {
		g.work.Go(func() { work(g.ctx) })
	}
	return started
}

// Close stops the work, and waits for it.
func (g *Followers) Close() {
	g.mu.Lock()
	g.stop()
	g.mu.Unlock()
	g.work.Wait()
}

// Step is what a follower's value is worked out from.
type Step[T any] struct {
	Now Snapshot
	Old *T // nil at first; it must not be changed
	// Changes lead from the state of Old to Now, if they are Listed.
	Changes []Change
	Listed  bool
}

// Follower keeps a value that is worked out from a source. It is safe for concurrent use.
type Follower[T any] struct {
	group  *Followers
	derive func(context.Context, Step[T]) (*T, error)
	fail   func(error)
	turn   chan struct{} // held while a value is worked out
	latest atomic.Pointer[Known[T]]
	failed atomic.Pointer[Known[T]]
	recall atomic.Pointer[func(context.Context) Earlier[T]]
	// With the turn: values that have been overtaken, in order, and what was written during long work.
	past    []*Known[T]
	backlog backlog
}

// Known is a value, and a time at which it had all that was written.
type Known[T any] struct {
	Value    *T
	AsOf     time.Time
	revision Revision
	err      error
}

// Follow returns a follower with no value yet. It tells fail when it begins to fail.
func Follow[T any](group *Followers, derive func(context.Context, Step[T]) (*T, error), fail func(error)) *Follower[T] {
	return &Follower[T]{group: group, derive: derive, fail: fail, turn: make(chan struct{}, 1)}
}

// At returns the value for just one state or, if that is unversioned, a value no older than maxAge.
func (f *Follower[T]) At(ctx context.Context, now Snapshot, maxAge time.Duration) (*T, error) {
	asked := time.Now()
	known := f.ready(now, asked, maxAge)
	if known == nil && f.takeTurn(ctx) {
		if known = f.ready(now, asked, maxAge); known != nil {
			<-f.turn
		} else {
			select {
			case known = <-f.begin(now):
			case <-ctx.Done():
			}
		}
	}
	if known == nil {
		return nil, ErrUnfinished
	}
	return known.Value, known.err
}

// Recent is At for a value that takes the whole data to work out, and may be that of a later
// state. For an unversioned source it waits only for the first, and has an old one renewed for later callers.
func (f *Follower[T]) Recent(ctx context.Context, now Snapshot, maxAge time.Duration) (*T, error) {
	if now.Revision() != Unversioned {
		f.Settle(ctx)
	}
	latest := f.latest.Load()
	if latest == nil || latest.revision < now.Revision() {
		return f.At(ctx, now, maxAge)
	}
	if now.Revision() == Unversioned && f.ready(now, time.Now(), maxAge) == nil {
		select {
		case f.turn <- struct{}{}:
			f.begin(now)
		default:
		}
	}
	return latest.Value, nil
}

// Latest returns the newest value, if there is one, and whether the last attempt at another has failed.
func (f *Follower[T]) Latest() (known *Known[T], failing bool) {
	return f.latest.Load(), f.failed.Load() != nil
}

// Settle waits for the work under way. Callers that take their snapshots only then mostly share the next value.
func (f *Follower[T]) Settle(ctx context.Context) {
	if len(f.turn) > 0 && f.takeTurn(ctx) {
		<-f.turn
	}
}

func (f *Follower[T]) takeTurn(ctx context.Context) bool {
	select {
	case f.turn <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (f *Follower[T]) ready(now Snapshot, asked time.Time, maxAge time.Duration) *Known[T] {
	if k := f.latest.Load(); k != nil && k.revision == now.Revision() && (k.revision != Unversioned || asked.Sub(k.AsOf) < maxAge) {
		return k
	} else if k := f.failed.Load(); k != nil && k.revision == now.Revision() && asked.Sub(k.AsOf) < retryAfter {
		return k
	}
	return nil
}

// begin is called with the turn, which passes to the work.
func (f *Follower[T]) begin(now Snapshot) <-chan *Known[T] {
	done, own := make(chan *Known[T], 1), now.Clone()
	finish := func(known *Known[T]) {
		own.Release()
		<-f.turn
		done <- known
	}
	if !f.group.Go(func(ctx context.Context) { finish(f.advance(ctx, own)) }) {
		finish(&Known[T]{err: errors.New("the server is shutting down")})
	}
	return done
}

func (f *Follower[T]) advance(open context.Context, now Snapshot) *Known[T] {
	ctx, cancel := context.WithTimeout(open, longestWork)
	defer cancel()
	known, step := &Known[T]{AsOf: time.Now(), revision: now.Revision()}, Step[T]{Now: now}
	if old := f.nearest(known.revision); old != nil {
		if old.revision == known.revision && old.revision != Unversioned {
			return old
		}
		step.Old = old.Value
		step.Changes, step.Listed = f.changes(old.revision, known.revision)
	} else {
		step = f.firstStep(ctx, now)
	}
	gathered := gather(ctx, f.group, known.revision)
	defer func() { f.backlog = gathered() }()
	if known.Value, known.err = f.derive(ctx, step); known.err != nil {
		if known.AsOf = time.Now(); f.failed.Swap(known) == nil && open.Err() == nil {
			f.fail(known.err)
		}
	} else {
		f.failed.Store(nil)
		f.keep(known)
	}
	return known
}

// nearest returns the value to go on from: the last that is not after a revision, or else the latest.
func (f *Follower[T]) nearest(revision Revision) *Known[T] {
	latest := f.latest.Load()
	for _, known := range slices.Backward(f.past) {
		if known.revision <= revision && revision < latest.revision {
			return known
		}
	}
	return latest
}

// keep holds on to the last few values, and to one a second before them. Under steady writes most
// queries began before the latest, and going back would mean removals, which may cost a value all its work.
func (f *Follower[T]) keep(known *Known[T]) {
	const lastFew = 4
	overtaken := known
	if latest := f.latest.Load(); latest == nil || latest.revision <= known.revision {
		overtaken = f.latest.Swap(known)
	}
	if overtaken == nil || overtaken.revision == Unversioned {
		return
	}
	at, _ := slices.BinarySearchFunc(f.past, overtaken.revision, func(k *Known[T], revision Revision) int { return cmp.Compare(k.revision, revision) })
	f.past = slices.Insert(f.past, at, overtaken)
	if i := len(f.past) - 1 - lastFew; i > 0 && f.past[i].AsOf.Sub(f.past[i-1].AsOf) < time.Second {
		f.past = slices.Delete(f.past, i, i+1)
	}
	for len(f.past) > 1 && time.Since(f.past[1].AsOf) > pastKept {
		f.past = slices.Delete(f.past, 0, 1)
	}
}

// KeepUp works out a value soon after each write, until the context ends. So none has to be made anew
// for want of changes that the source has forgotten. It is done at once with an unversioned source.
func (f *Follower[T]) KeepUp(ctx context.Context) {
	for ctx.Err() == nil {
		revision := Unversioned
		err := Read(ctx, f.group, func(now Snapshot) (err error) {
			if revision = now.Revision(); revision != Unversioned {
				_, err = f.Recent(ctx, now, 0)
			}
			return err
		})
		if err != nil {
			await(ctx, time.After(retryAfter))
		} else if revision == Unversioned {
			return
		}
		select {
		case <-f.group.Watch(revision):
		case <-ctx.Done():
		case <-time.After(pastKept):
			if f.takeTurn(ctx) {
				f.past = nil
				<-f.turn
			}
			await(ctx, f.group.Watch(revision))
		}
		await(ctx, time.After(keepUpPause))
	}
}

func await[T any](ctx context.Context, event <-chan T) {
	select {
	case <-event:
	case <-ctx.Done():
	}
}

// changes also leads back, for a query that began before the latest value's state.
func (f *Follower[T]) changes(from, to Revision) (changes []Change, listed bool) {
	if b := f.backlog; b.since == from && from < b.until && b.until <= to {
		changes, listed = f.group.Changes(b.until, to)
		return append(b.changes, changes...), listed
	}
	if changes, listed = f.group.Changes(min(from, to), max(from, to)); to < from {
		changes = slices.Clone(changes)
		slices.Reverse(changes)
		for i := range changes {
			changes[i].Removed = !changes[i].Removed
		}
	}
	return changes, listed
}
