package budget

import (
	"context"
	"runtime"
	"time"
)

const (
	// turn is how long a large query works before it lets others run.
	turn = 2 * time.Millisecond
	// If they then keep it waiting this long, the processors are overrun.
	overrun = 3 * time.Millisecond
	// A query that steps aside does so for some times that wait.
	asideFactor  = 20
	longestAside = time.Second
)

// giveWay keeps the queue for the processors short. Go shares them evenly, so a small
// query would wait behind every large one at each of its steps, and the large ones
// would all run out of time together. It only sleeps, and so cannot deadlock.
func (a *account) giveWay(ctx context.Context) {
	if a == nil || !a.large.Load() || a.pool.open.Load() < 2 {
		return
	}
	began := time.Now()
	if int64(began.Sub(a.opened)) < a.turnEnds.Load() {
		return
	}
	runtime.Gosched()
	if waited := time.Since(began); waited > overrun && !a.isAmongOldest(runtime.GOMAXPROCS(0)) {
		select {
		case <-ctx.Done():
		case <-time.After(min(asideFactor*waited, longestAside)):
		}
	}
	a.turnEnds.Store(int64(time.Since(a.opened) + turn))
}

// isAmongOldest counts only the large queries.
func (a *account) isAmongOldest(count int) bool {
	a.pool.mu.Lock()
	defer a.pool.mu.Unlock()
	for at := a.pool.accounts.Front(); at != nil && count > 0; at = at.Next() {
		if other := at.Value.(*account); other == a {
			return true
		} else if other.isLarge() {
			count--
		}
	}
	return false
}

// Backdate says that a context's query has been at work for some time on other
// servers. Servers that agree on who is oldest let the same queries finish.
func Backdate(ctx context.Context, by time.Duration) {
	a := accountOf(ctx)
	if a == nil || by <= 0 {
		return
	}
	a.pool.mu.Lock()
	defer a.pool.mu.Unlock()
	a.began = a.opened.Add(-by)
	for at := a.place.Prev(); at != nil && at.Value.(*account).began.After(a.began); at = a.place.Prev() {
		a.pool.accounts.MoveBefore(a.place, at)
	}
}
