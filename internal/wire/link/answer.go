package link

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"pets/internal/wire"
)

// longestWait keeps a side that stops reading from holding a query for ever.
const longestWait = time.Minute

// answer takes the frames that answer one request of the other side.
type answer struct {
	link       *Link
	number     uint32
	ctx        context.Context
	cancel     context.CancelFunc
	uncredited atomic.Int64
	credited   chan struct{}
}

// Put implements wire.Outlet.
func (a *answer) Put(kind byte, fill wire.Filler) (int, error) {
	if err := a.awaitCredit(); err != nil {
		return 0, err
	}
	size := a.link.out.put(a.number, kind, fill)
	a.uncredited.Add(int64(size + frameCost))
	a.link.out.flushSoon()
	return wire.FrameHeadSize + size, nil
}

// Flush implements wire.Outlet.
func (a *answer) Flush() { a.link.out.flush() }

// Close implements wire.Outlet.
func (a *answer) Close() { a.Flush() }

func (a *answer) awaitCredit() error {
	for a.uncredited.Load() >= window && a.ctx.Err() == nil {
		select {
		case <-a.credited:
		case <-a.ctx.Done():
		case <-time.After(longestWait):
			a.cancel()
		}
	}
	if a.ctx.Err() != nil || !a.link.out.awaitRoom(a.ctx, a.link.ended) {
		return errors.New("no one reads the answer")
	}
	return nil
}
