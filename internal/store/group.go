package store

import (
	"context"
	"sync"

	"pets/internal/source"
)

// maxGrouped is the most triples of a write that others may wait for, to share its syncs.
const maxGrouped = 10_000

// turn is a write that is ready to change a draft.
type turn struct {
	ctx    context.Context
	change func(*draft) error
	err    error
}

// group is the writes of one commit. Each has its own revision, and fails alone, unless the commit does.
type group struct {
	turns []*turn
	done  chan struct{}
}

// queue gathers the small writes that come while another has its turn.
type queue struct {
	mu   sync.Mutex
	open *group
}

func (q *queue) join(t *turn) (g *group, isFirst bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if isFirst = q.open == nil; isFirst {
		q.open = &group{done: make(chan struct{})}
	}
	q.open.turns = append(q.open.turns, t)
	return q.open, isFirst
}

func (q *queue) shut() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.open = nil
}

// update makes one write.
func (d *Disk) update(ctx context.Context, change func(*draft) error) error {
	own := &turn{ctx: ctx, change: change}
	d.writing.Lock()
	defer d.writing.Unlock()
	d.takeTurns(ctx, []*turn{own})
	return own.err
}

// updateInGroup is update for a small write. The first of a group makes them all.
func (d *Disk) updateInGroup(ctx context.Context, change func(*draft) error) error {
	own := &turn{ctx: ctx, change: change}
	g, isFirst := d.queue.join(own)
	if !isFirst {
		<-g.done
		return own.err
	}
	defer close(g.done)
	d.writing.Lock()
	defer d.writing.Unlock()
	if d.queue.shut(); len(g.turns) > 1 {
		ctx = context.WithoutCancel(ctx)
	}
	d.takeTurns(ctx, g.turns)
	return own.err
}

func (d *Disk) takeTurns(ctx context.Context, turns []*turn) {
	defer d.upkeep.wake()
	err := d.inDraft(ctx, func(next *draft) error {
		for _, t := range turns {
			t.err = next.apply(t)
		}
		if len(next.writes) == 0 {
			return nil
		}
		if err := next.tidy(); err != nil {
			return err
		}
		return d.commit(next)
	})
	for _, t := range turns {
		if t.err == nil {
			t.err = err
		}
	}
}

// apply leaves the draft as it was if the write fails.
func (d *draft) apply(t *turn) error {
	own := *d
	own.snapshot, own.ctx, own.base = d.copy(), t.ctx, d.snapshot
	defer func() { own.release() }()
	own.revision++
	own.changes.Room = source.RoomFor(d.triples)
	err := guard(func() error { return t.change(&own) })
	if d.unfinished = own.unfinished; err == nil {
		err = stopped(t.ctx) // what stopped it may have cut its input short too
	}
	if err == nil {
		own.forget(source.DefaultFeed)
		d.snapshot, own.snapshot = own.snapshot, d.snapshot
		d.writes, d.merging, d.limits = append(d.writes, own.changes), own.merging, own.limits
	}
	return err
}
