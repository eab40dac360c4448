package link

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

// exchange is a batch on its way over a link.
type exchange struct {
	request
	answer wire.AnswerReader
	ended  bool
}

// Open implements peers.Opener.
func (l *Link) Open(ctx context.Context, batch protocol.Batch, knock chan<- struct{}) peers.Exchange {
	if l.out.fullUntil() == nil {
		if x, err := l.open(ctx, batch, knock); err == nil {
			return x
		}
	}
	return nil
}

func (l *Link) open(ctx context.Context, batch protocol.Batch, knock chan<- struct{}) (*exchange, error) {
	x := &exchange{request: request{knock: knock, heard: time.Now()}}
	err := l.ask(&x.request, framePacket, func(body []byte, names *wire.NameEncoder) []byte {
		return wire.AppendBatch(body, batch, l.patience, names)
	})
	if err == nil {
		budget.CountRequests(ctx, budget.Stats{PeerRequests: 1})
	}
	return x, err
}

func (x *exchange) Read(ctx context.Context, receiver protocol.Receiver) (ended bool, err error) {
	x.ended, err = x.readOn(ctx, func(frame wire.Frame) (bool, error) { return x.answer.Take(ctx, frame, receiver) })
	if err == nil {
		return x.ended, nil
	} else if isBusy(err) {
		return true, fmt.Errorf("%w: %w", peers.ErrBusy, err)
	}
	return true, x.link.failure(ctx, err)
}

func (x *exchange) Close() {
	if !x.ended {
		x.ended = true
		x.close(context.Canceled)
	}
}

func (x *exchange) Retry(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	if !wire.PauseWhileBusy(ctx, 0) {
		return x.link.failure(ctx, ctx.Err())
	}
	return x.link.sendFrom(ctx, 1, batch, receiver)
}

// overSize is that of a query's UUID and an attempt.
const overSize = len(uuid.UUID{}) + 8

// Dismiss implements peers.Opener.
func (l *Link) Dismiss(job protocol.Job) {
	if l.out.fullUntil() == nil {
		l.out.put(0, frameOver, wire.Holding(binary.BigEndian.AppendUint64(job.Query[:], job.Attempt)))
		l.out.flushSoon()
	}
}

// Send hands over a batch as peers.Peer does.
func (l *Link) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	return l.sendFrom(ctx, 0, batch, receiver)
}

func (l *Link) sendFrom(ctx context.Context, try int, batch protocol.Batch, receiver protocol.Receiver) error {
	for ; ; try++ {
		if err := l.sendOnce(ctx, batch, receiver); err == nil {
			return nil
		} else if !isBusy(err) || !wire.PauseWhileBusy(ctx, try) {
			return l.failure(ctx, err)
		}
	}
}

func (l *Link) sendOnce(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	if err := l.awaitRoom(ctx); err != nil {
		return err
	}
	knocks := make(chan struct{}, 1)
	x, err := l.open(ctx, batch, knocks)
	if err != nil {
		return err
	}
	return x.await(ctx, knocks, func(frame wire.Frame) (bool, error) { return x.answer.Take(ctx, frame, receiver) })
}

func isBusy(err error) bool {
	refusal, refused := errors.AsType[*wire.Refusal](err)
	return refused && refusal.IsBusy()
}

func (l *Link) failure(ctx context.Context, err error) *peers.Error {
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
		return peers.ReadError(refusal.Kind(), refusal.Error())
	}
	failure := &peers.Error{Kind: result.ProblemPeer, Delivered: true}
	switch {
	case errors.Is(err, wire.ErrNonsense):
		failure.Detail = err.Error()
		l.End(err)
	case errors.Is(err, errSilent) && ctx.Err() == nil:
		failure.Detail = fmt.Sprintf("it sent nothing whole for %v", l.patience)
	default:
		// A server that has just started again is asked by another way.
		failure.Detail, failure.Passing = "its answer broke off", l.Err() != nil
	}
	return failure
}
