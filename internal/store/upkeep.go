package store

import (
	"context"
	"sync"
	"time"
)

// upkeep is the goroutine that does a store's chores between its writes. Its zero value is off.
type upkeep struct {
	written chan struct{}
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func (u *upkeep) isOn() bool { return u.written != nil }

func (u *upkeep) wake() {
	select {
	case u.written <- struct{}{}:
	default:
	}
}

func (u *upkeep) stop() {
	if u.isOn() {
		u.cancel()
		u.running.Wait()
	}
}

// MergeInBackground spares writes all but the smallest merges, until the store is closed.
// It is for a server, and comes before the first write. A merge that fails is reported, and put off.
func (d *Disk) MergeInBackground(report func(error)) {
	ctx, cancel := context.WithCancel(context.Background())
	d.upkeep.written, d.upkeep.cancel = make(chan struct{}, 1), cancel
	d.upkeep.running.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-d.upkeep.written:
			}
			if wasDue, err := d.doChore(ctx); err != nil && ctx.Err() == nil {
				report(d.explain(err))
			} else if wasDue {
				d.upkeep.wake()
			}
		}
	})
}

// doChore holds up writes only while it picks a chore, and while it puts the new layers in place.
func (d *Disk) doChore(ctx context.Context) (wasDue bool, err error) {
	var c *chore
	var bench *draft
	err = d.withDraft(ctx, func(now *draft) error {
		now.isHurried = false
		if c = now.dueRebuilding(); c == nil {
			c = now.dueMerge(restingRatio)
		}
		if c != nil {
			bench = now.aside()
			bench.base, bench.stack = bench.snapshot, c.old.clone()
			c.markBusy(true)
		}
		return nil
	})
	if c == nil || err != nil {
		return false, err
	}
	defer bench.release()
	var made stack
	defer made.release()
	failure := guard(func() (err error) {
		made, err = c.work(bench)
		for i := 0; err == nil && i < len(made.layers); i++ {
			err = made.layers[i].file.Sync()
		}
		return err
	})
	return true, d.withDraft(ctx, func(next *draft) error {
		if c.markBusy(false); failure == nil {
			next.finish(c, made.layers)
			failure = d.commit(next)
		}
		if failure != nil {
			d.pausedAt = time.Now()
		}
		return failure
	})
}

func (c *chore) markBusy(busy bool) {
	for _, l := range c.old.layers {
		l.busy = busy
	}
}
