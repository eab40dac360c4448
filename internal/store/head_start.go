package store

import (
	"context"
	"sync"
)

// headStart works on the batches of a load while the rest is read, in a draft that no one else sees.
type headStart struct {
	*draft
	cancel  context.CancelFunc
	working sync.WaitGroup
	err     error

	added, leftOut int
}

// newHeadStart takes over a state.
func (d *Disk) newHeadStart(ctx context.Context, base *snapshot) *headStart {
	ctx, cancel := context.WithCancel(ctx)
	return &headStart{draft: d.newDraft(ctx, base), cancel: cancel}
}

// begin waits for the batch before, so that at most two are in memory.
func (h *headStart) begin(work func() error) error {
	err := h.wait()
	if err == nil {
		h.working.Go(func() { h.err = guard(work) })
	}
	return err
}

func (h *headStart) wait() error {
	h.working.Wait()
	return h.err
}

func (h *headStart) close() {
	h.cancel()
	h.working.Wait()
	h.release()
	h.base.release()
}

// addAhead bets that the store stays as it is until the load's turn, and that the load removes nothing.
// The spill is there for a lost bet. A server makes none, since its other writes would mostly come between.
func (l *load) addAhead(ctx context.Context, b *batch) {
	if len(l.spill.batches) == 1 && !l.disk.upkeep.isOn() {
		_ = l.disk.view(func(s *snapshot) error { // else the write fails too
			l.ahead = l.disk.newHeadStart(ctx, s.clone())
			return nil
		})
	}
	h, name := l.ahead, l.feeds[len(l.feeds)-1].Name
	if h == nil {
		return
	}
	if len(l.withdrawn) > 0 || h.begin(func() error {
		added, leftOut, err := h.addSifted(b, h.feed(name), nil)
		h.added, h.leftOut = h.added+added, h.leftOut+leftOut
		return err
	}) != nil {
		l.dropHeadStart()
	}
}

// useHeadStart puts its work in place of the spill, if the bet is won.
func (l *load) useHeadStart(d *draft, removes bool) {
	defer l.dropHeadStart()
	if h := l.ahead; h != nil && !removes && h.base.serial == d.base.serial && h.wait() == nil {
		*d.snapshot, *h.snapshot = *h.snapshot, *d.snapshot
		d.revision, d.changes = h.revision, h.changes
		l.written.Added, l.leftOut = h.added, h.leftOut
		l.spill.remove()
	}
}

func (l *load) dropHeadStart() {
	if l.ahead != nil {
		l.ahead.close()
		l.ahead = nil
	}
}
