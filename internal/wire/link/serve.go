package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/names"
	"pets/internal/protocol"
	"pets/internal/wire"
)

// Host is this server, as it is to the other side of a link. Its errors are *wire.Refusal.
type Host interface {
	// Answer writes the frames that answer a packet. With an error, it has written nothing.
	Answer(ctx context.Context, packet string, frames io.Writer) error
	// Names returns those that the other side may see.
	Names(ctx context.Context) (names.List, error)
}

// Service is what one side offers on a link.
type Service struct {
	Host
	MaxPacket int64
	// Follows reports whether this server holds the list of another.
	Follows func(other protocol.Instance) bool
}

// Serve answers the other side's requests until the link or the context ends.
func (l *Link) Serve(ctx context.Context, service Service) {
	defer context.AfterFunc(ctx, func() { l.End(context.Cause(ctx)) })()
	var streams sync.WaitGroup
	defer streams.Wait()
	var open atomic.Int32
	for {
		stream, err := l.mux.Accept()
		if err != nil {
			l.End(l.Err())
			return
		}
		// Its own count of streams may be a little behind.
		if open.Add(1) > maxStreams+spareStreams*16 {
			l.End(fmt.Errorf("it opened more than %d streams", maxStreams))
		}
		streams.Go(func() {
			defer open.Add(-1)
			l.serveStream(ctx, stream, service)
		})
	}
}

// serveStream goes on reading while a request is at work, to see the stream end.
func (l *Link) serveStream(ctx context.Context, stream net.Conn, service Service) {
	ctx, cancel := context.WithCancel(ctx)
	var work sync.WaitGroup
	defer func() {
		cancel()
		_ = stream.SetDeadline(time.Now())
		work.Wait()
		_ = stream.Close()
	}()
	teller := teller{service: service, other: l.Instance}
	out := patientWriter{ctx, stream}
	for {
		kind, body, err := wire.ReadFrame(stream, string([]byte{framePacket, framePoll}), service.MaxPacket)
		if errors.Is(err, wire.ErrNonsense) {
			l.End(fmt.Errorf("it sent a request of an unknown kind, or of more than %d bytes", service.MaxPacket))
		}
		if err != nil {
			return
		}
		work.Wait()
		work.Go(func() {
			defer l.surviveAPanic()
			var err error
			if kind == framePacket {
				err = service.Answer(ctx, body, out)
			} else {
				err = teller.answer(ctx, body, out)
			}
			if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
				_, _ = out.Write(refusal.Frame())
			} else if errors.Is(err, wire.ErrNonsense) {
				l.End(err)
			}
		})
	}
}

// surviveAPanic does for a request on a link what the HTTP server does for one of its own.
func (l *Link) surviveAPanic() {
	if cause := recover(); cause != nil {
		l.End(fmt.Errorf("a request made this server fail: %v\n%s", cause, debug.Stack()))
	}
}

// longestWrite keeps a side that stops reading from holding a query for ever.
const longestWrite = time.Minute

type patientWriter struct {
	ctx    context.Context
	stream net.Conn
}

func (w patientWriter) Write(data []byte) (int, error) {
	if _ = w.stream.SetWriteDeadline(time.Now().Add(longestWrite)); w.ctx.Err() != nil {
		return 0, w.ctx.Err()
	}
	return w.stream.Write(data)
}
