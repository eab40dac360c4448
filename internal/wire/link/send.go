package link

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/result"
	"pets/internal/wire"
)

// Send hands over a batch as peers.Peer does.
func (l *Link) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	for try := 0; ; try++ {
		err := l.exchange(ctx, batch, receiver)
		refusal, refused := errors.AsType[*wire.Refusal](err)
		switch {
		case err == nil:
			return nil
		case !refused:
			return l.failure(ctx, err)
		case !refusal.IsBusy() || !wire.PauseWhileBusy(ctx, try):
			return &peers.Error{Kind: refusal.Kind(), Message: refusal.Error()}
		}
	}
}

func (l *Link) exchange(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) (err error) {
	result.CountRequests(ctx, result.Stats{PeerRequests: 1})
	packet := wire.Buffers.Get().(*[]byte)
	*packet = wire.AppendBatch((*packet)[:0], batch, l.patience)
	q, err := l.ask(ctx, framePacket, holding(*packet))
	if wire.Buffers.Put(packet); err != nil {
		return err
	}
	watchdog := time.NewTimer(l.patience)
	defer watchdog.Stop()
	err = wire.ReadAnswer(ctx, func() (byte, string, error) { return q.next(ctx, watchdog) }, receiver)
	q.close(err)
	return err
}

func (l *Link) failure(ctx context.Context, err error) *peers.Error {
	failure := &peers.Error{Kind: result.ProblemPeer, Delivered: true}
	switch {
	case errors.Is(err, wire.ErrNonsense):
		failure.Message = err.Error()
		l.End(err)
	case errors.Is(err, errSilent) && ctx.Err() == nil:
		failure.Message = fmt.Sprintf("it sent nothing whole for %v", l.patience)
	default:
		// A server that has just started again is asked by another way.
		failure.Message, failure.Passing = "its answer broke off", l.Err() != nil
	}
	return failure
}
