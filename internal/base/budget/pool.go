// Package budget bounds the time and memory of queries.
//
// A query's budget travels in its context: the deadline is its time, and an
// account in the process's Pool is its memory. When either is spent, or the
// caller leaves, the context ends. Each part of the work has a Meter, through
// which it pays for what it keeps, and learns when to stop.
package budget

import (
	"container/list"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// ErrMemory is the cause of a context whose query was stopped for want of memory.
var ErrMemory = errors.New("the limit of memory was reached")

const (
	// Small is the most that a query can hold and never be stopped for another.
	Small = 1 << 20
	// tiny is the most that a query can hold and still draw on the reserve.
	tiny = Small / 2
	// opening stands for a request's stack and connection.
	opening = 32 << 10
)

// Pool is the memory that all the queries of a process share. A nil Pool has no limit.
//
// Past half of it, no new query may grow large. Past three quarters the youngest
// large ones are stopped, so that the oldest finish however many come. The next
// eighth is what those may still hold as they end, and the last is for small
// queries alone. A pool may shrink below what is held, so the smallest queries also
// have a reserve that does not. Nothing ever waits for memory.
type Pool struct {
	mu                  sync.Mutex
	size                int64
	used                int64
	reserve, usedByTiny int64
	// overrun is when the heap was last found too large, by what no meter knows of.
	overrun  time.Time
	ending   int64        // of used, by queries that were stopped
	peak     int64        // of used, since the heap was last measured
	accounts list.List    // of *account, the oldest first
	open     atomic.Int32 // their count, which needs no lock
	stops    int64
	// onShortage, if set, is called with the lock held.
	onShortage func()
}

// NewPool returns a pool of so many bytes.
func NewPool(size int64) *Pool { return &Pool{size: size, reserve: size / 16} }

// account is what one query holds. The pool's lock guards it.
type account struct {
	pool    *Pool
	stop    context.CancelCauseFunc
	held    int64
	stopped bool // what it holds is now fixed until it is closed
	place   *list.Element
	began   time.Time // on any server

	// These need no lock.
	opened   time.Time
	large    atomic.Bool
	turnEnds atomic.Int64 // a time since opened
}

func (a *account) isLarge() bool { return !a.stopped && a.held > Small }

func (a *account) heldAsTiny() int64 {
	if a.held > tiny {
		return 0
	}
	return a.held
}

type accountKey struct{}

func accountOf(ctx context.Context) *account {
	a, _ := ctx.Value(accountKey{}).(*account)
	return a
}

// Open gives a context an account, unless it has one: all the phases of a query
// share the first. If there is no room at all, the context has ended already.
// Closing gives back all that the query holds.
func (p *Pool) Open(ctx context.Context) (_ context.Context, closeAccount func()) {
	if p == nil || accountOf(ctx) != nil {
		return ctx, func() {}
	}
	ctx, stop := context.WithCancelCause(ctx)
	now := time.Now()
	a := &account{pool: p, stop: stop, opened: now, began: now}
	p.mu.Lock()
	a.place = p.accounts.PushBack(a)
	p.open.Add(1)
	p.mu.Unlock()
	a.change(opening)
	return context.WithValue(ctx, accountKey{}, a), func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.accounts.Remove(a.place)
		p.open.Store(int32(p.accounts.Len()))
		p.usedByTiny -= a.heldAsTiny()
		if p.used -= a.held; a.stopped {
			p.ending -= a.held
		}
		a.held, a.stopped = 0, true
		stop(nil)
	}
}

// IsShort reports whether a context's query was stopped for want of memory.
func IsShort(ctx context.Context) bool { return errors.Is(context.Cause(ctx), ErrMemory) }

// Usage is the state of a pool.
type Usage struct {
	Size, Used int64 // bytes
	Stops      int64 // queries stopped or refused so far
}

// Usage returns the pool's state.
func (p *Pool) Usage() Usage {
	if p == nil {
		return Usage{}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return Usage{Size: p.size, Used: p.used, Stops: p.stops}
}

// change takes more bytes, or gives some back.
func (a *account) change(bytes int64) {
	p := a.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case a.stopped:
	case bytes > 0 && !p.makeRoom(a, bytes):
		p.stop(a)
	default:
		p.usedByTiny -= a.heldAsTiny()
		a.held += bytes
		p.usedByTiny += a.heldAsTiny()
		a.large.Store(a.isLarge())
		p.used += bytes
		p.peak = max(p.peak, p.used)
	}
}

// free is what can be taken with no query being stopped.
func (p *Pool) free() int64 { return p.size/4*3 - (p.used - p.ending) }

// makeRoom stops others only if that helps the asker.
func (p *Pool) makeRoom(asker *account, bytes int64) bool {
	large, ceiling := asker.held+bytes > Small, p.size
	if large {
		ceiling -= p.size / 8
	}
	inReserve := asker.held+bytes <= tiny && p.usedByTiny+bytes <= p.reserve
	if p.used+bytes > ceiling && !inReserve || large && !asker.isLarge() && p.used-p.ending > p.size/2 && asker.isYoungest() {
		return false
	}
	lacking := bytes - p.free()
	var victims []*account
	for at := p.accounts.Back(); at != nil && lacking > 0; at = at.Prev() {
		other := at.Value.(*account)
		if other == asker && large {
			return false
		}
		if other.isLarge() {
			victims, lacking = append(victims, other), lacking-other.held
		}
	}
	for _, victim := range victims {
		p.stop(victim)
	}
	return true
}

// isYoungest counts only the large queries.
func (a *account) isYoungest() bool {
	for at := a.place.Next(); at != nil; at = at.Next() {
		if at.Value.(*account).isLarge() {
			return false
		}
	}
	return true
}

func (p *Pool) stop(a *account) {
	a.stopped = true
	p.ending += a.held
	p.stops++
	a.stop(ErrMemory)
	if p.onShortage != nil {
		p.onShortage()
	}
}
