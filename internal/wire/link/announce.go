package link

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

// Polled returns when the other side last asked for this one's list, if it ever did.
func (l *Link) Polled() (at time.Time) {
	if sender := l.sender.Load(); sender != nil && sender.polled.Load() != nil {
		at = *sender.polled.Load()
	}
	return at
}

// Announce returns once the other side holds this one's list as it is now, or else would no longer
// call its copy fresh, which it does for so long after a poll. It sends nothing if the list has not changed.
func (l *Link) Announce(ctx context.Context, freshness time.Duration) {
	polled := l.Polled()
	if polled.IsZero() || !l.Capabilities.Has(protocol.PushedLists) {
		return
	}
	sender := l.sender.Load()
	ctx, cancel := context.WithDeadline(ctx, polled.Add(freshness))
	defer cancel()
	sum, err := sender.service.NamesSum(ctx)
	if !sender.takeTurn(ctx) {
		return
	}
	isHeld := err == nil && sum == sender.told.Sum() && sum == sender.held
	if <-sender.turn; isHeld {
		return
	}
	if err := l.askForAssent(ctx, frameRenew, nil); err != nil {
		<-ctx.Done() // its copy has to grow old
	} else if sender.takeTurn(ctx) {
		if sender.told.Sum() == sum {
			sender.held = sum
		}
		<-sender.turn
	}
}

// askForAssent sends a request whose answer is an empty frameCurrent, or a refusal.
func (l *Link) askForAssent(ctx context.Context, kind byte, body []byte) error {
	knocks := make(chan struct{}, 1)
	q := &request{knock: knocks}
	err := l.awaitRoom(ctx)
	if err == nil {
		err = l.ask(q, kind, wire.Holding(body))
	}
	if err == nil {
		err = q.await(ctx, knocks, func(frame wire.Frame) (bool, error) {
			if frame.Kind == frameRefusal && kind == frameMessage {
				return true, wire.DecodeRefusal(frame.Text)
			} else if frame.Kind != frameCurrent {
				return true, fmt.Errorf("%w: a frame of kind %c answers one of kind %c", wire.ErrNonsense, frame.Kind, kind)
			}
			return true, nil
		})
	}
	if errors.Is(err, wire.ErrNonsense) {
		l.End(err)
	}
	return err
}

func (s *server) renew(a *answer) {
	if s.service.Renew != nil {
		s.service.Renew(a.ctx, s.link)
	}
	a.assent()
}

func (a *answer) assent() {
	_, _ = a.Put(frameCurrent, wire.Holding(nil)) // it fails only if no one waits for it
	a.Close()
}
