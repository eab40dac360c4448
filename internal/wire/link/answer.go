package link

import (
	"context"
	"encoding/binary"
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

// Write takes whole frames.
func (a *answer) Write(frames []byte) (int, error) {
	for rest := frames; len(rest) > 0; {
		end := wire.FrameHeadSize + int(binary.BigEndian.Uint32(rest[1:]))
		kind, body := rest[0], rest[wire.FrameHeadSize:end]
		if err := a.awaitCredit(); err != nil {
			return 0, err
		}
		a.uncredited.Add(int64(len(body) + frameCost))
		a.link.out.put(a.number, kind, holding(body))
		rest = rest[end:]
	}
	return len(frames), nil
}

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
