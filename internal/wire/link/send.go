package link

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/hashicorp/yamux"

	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/result"
	"pets/internal/wire"
)

// The kinds of frame that begin a request.
const (
	framePacket = 'P'
	framePoll   = 'L'
)

// Send hands over a batch as peers.Peer does.
func (l *Link) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	frame := wire.AppendFrame(nil, framePacket, func(body []byte) []byte { return append(body, wire.EncodeBatch(batch, l.patience)...) })
	for try := 0; ; try++ {
		err := l.exchange(ctx, frame, receiver)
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

func (l *Link) exchange(ctx context.Context, frame []byte, receiver protocol.Receiver) error {
	result.CountRequests(ctx, result.Stats{PeerRequests: 1})
	stream, err := l.stream()
	if err != nil {
		return err
	}
	// The other side takes the end of the stream for the end of the query.
	abandon := func() {
		_ = stream.SetDeadline(time.Now())
		_ = stream.Close()
	}
	keep := context.AfterFunc(ctx, abandon)
	watch := func(waiting bool) {
		if waiting {
			if _ = stream.SetDeadline(time.Now().Add(l.patience)); ctx.Err() != nil {
				abandon()
			}
		}
	}
	watch(true)
	if _, err = stream.Write(frame); err == nil {
		err = wire.ReadAnswer(ctx, stream, receiver, watch)
	}
	if keep() && (err == nil || errors.As(err, new(*wire.Refusal))) {
		select {
		case l.spare <- stream:
			return err
		default:
		}
	}
	abandon()
	return err
}

func (l *Link) stream() (net.Conn, error) {
	select {
	case stream := <-l.spare:
		return stream, nil
	default:
	}
	if l.mux.NumStreams() >= maxStreams {
		return nil, &wire.Refusal{Status: http.StatusServiceUnavailable, Message: fmt.Sprintf("the link is at its limit of %d streams", maxStreams)}
	}
	return l.mux.Open()
}

func (l *Link) failure(ctx context.Context, err error) *peers.Error {
	failure := &peers.Error{Kind: result.ProblemPeer, Delivered: true}
	switch {
	case errors.Is(err, wire.ErrNonsense):
		failure.Message = err.Error()
		l.End(err)
	case errors.Is(err, yamux.ErrTimeout) && ctx.Err() == nil:
		failure.Message = fmt.Sprintf("it sent nothing whole for %v", l.patience)
	default:
		// A server that has just started again is asked by another way.
		failure.Message, failure.Passing = "its answer broke off", l.Err() != nil
	}
	return failure
}
