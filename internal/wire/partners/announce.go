package partners

import (
	"context"
	"sync"
	"time"

	"pets/internal/wire/link"
)

// Announce follows a write. When it returns, each partner either holds the names
// that it may now be told, or knows that its list is late. That takes no longer than freshness.
func (r *Roster) Announce(ctx context.Context) {
	var told sync.WaitGroup
	defer told.Wait()
	for _, p := range r.all() {
		if known := p.now(); known.link != nil && known.dialled {
			told.Go(func() { known.link.Announce(ctx, freshness) })
		}
	}
	for _, c := range r.callers.all() {
		if c.Instance() != 0 {
			told.Go(func() { c.Announce(ctx, freshness) })
		}
	}
	select {
	case <-time.After(time.Until(r.unlinked.last().Add(freshness))):
	case <-ctx.Done():
	}
}

// unlinked is the last poll over any link that has ended. The other side may not know of that end yet.
type unlinked struct {
	mu     sync.Mutex
	polled time.Time
}

// note comes before a link is forgotten.
func (u *unlinked) note(ended *link.Link) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if polled := ended.Polled(); polled.After(u.polled) {
		u.polled = polled
	}
}

func (u *unlinked) last() time.Time {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.polled
}

// renew returns once the list that is followed over a link has been asked for again, if one is.
func (r *Roster) renew(ctx context.Context, over *link.Link) {
	asked := time.Now()
	for _, p := range r.all() {
		for known := p.now(); known.link == over && known.polled.Before(asked); known = p.now() {
			select {
			case p.renewals <- struct{}{}:
			default:
			}
			select {
			case <-known.outdated:
			case <-ctx.Done():
				return
			}
		}
	}
}
