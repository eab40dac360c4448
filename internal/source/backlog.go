package source

import (
	"context"
	"time"
)

const (
	gatherInterval = 200 * time.Millisecond
	longestBacklog = 1_000_000 // changes
)

// backlog is what leads from one revision to another.
type backlog struct {
	since, until Revision
	changes      []Change
}

// gather collects the changes after a revision until it is stopped. Work that takes longer than
// a source remembers would else be followed by the same work again, for as long as the writes go on.
func gather(ctx context.Context, data Source, since Revision) (stop func() backlog) {
	ctx, cancel := context.WithCancel(ctx)
	b, done := backlog{since: since, until: since}, make(chan struct{})
	begin := time.AfterFunc(gatherInterval, func() {
		defer close(done)
		for since != Unversioned && ctx.Err() == nil && len(b.changes) < longestBacklog && b.extend(ctx, data) {
			await(ctx, time.After(gatherInterval))
		}
	})
	return func() backlog {
		if cancel(); !begin.Stop() {
			<-done
		}
		return b
	}
}

func (b *backlog) extend(ctx context.Context, data Source) (listed bool) {
	_ = Read(ctx, data, func(now Snapshot) error { // a failure ends the gathering
		var changes []Change
		if changes, listed = data.Changes(b.until, now.Revision()); listed {
			b.changes, b.until = append(b.changes, changes...), now.Revision()
		}
		return nil
	})
	return listed
}
