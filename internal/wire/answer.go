package wire

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"pets/internal/flush"
	"pets/internal/protocol"
	"pets/internal/result"
	"pets/internal/traverse"
)

// leastHeartbeatInterval keeps an impatient caller from having a server spin.
const leastHeartbeatInterval = 10 * time.Millisecond

// Identify marks a message as coming from an engine. A caller then knows that a
// refusal is the server's own, and that nothing of its packet was taken.
func Identify(header http.Header, instance protocol.Instance) {
	header.Set(instanceHeader, strconv.FormatUint(uint64(instance), 16))
	header.Set(extensionHeader, "1")
}

// InstanceIn undoes Identify. It returns 0 for a message of any other program.
func InstanceIn(header http.Header) protocol.Instance {
	instance, _ := strconv.ParseUint(header.Get(instanceHeader), 16, 64)
	return protocol.Instance(instance)
}

// AnswerBatch answers a packet of type 2, into an HTTP response or a stream of a
// link. An error means that nothing was written.
func AnswerBatch(ctx context.Context, w io.Writer, engine *traverse.Engine, header Header, payload string, mayBePrivate bool) error {
	packet, err := decodeBatch(header, payload)
	if err != nil {
		return err
	}
	packet.Job.Private = packet.Job.Private && mayBePrivate
	if response, isHTTP := w.(http.ResponseWriter); isHTTP {
		response.Header().Set("Content-Type", answerContentType)
	}
	var opened *answer
	stats, err := engine.Serve(ctx, packet.Batch, func() protocol.Stream {
		opened = openAnswer(w, max(packet.patience/3, leastHeartbeatInterval))
		return opened
	})
	// A write fails only if the caller has left, and then it misses nothing.
	if opened != nil {
		opened.end(stats)
	} else if err == nil {
		_, _ = w.Write(appendEnd(nil, stats))
	}
	return err
}

// ReadAnswer passes the frames of an answer to a receiver, up to its end.
func ReadAnswer(ctx context.Context, next Frames, receiver protocol.Receiver) error {
	for acknowledged := false; ; acknowledged = true {
		kind, body, err := next()
		if err != nil {
			return err
		}
		switch {
		case kind == frameRefusal && acknowledged:
			return fmt.Errorf("%w: it refuses a batch that it has taken", ErrNonsense)
		case kind == frameRefusal:
			return DecodeRefusal(body)
		case kind == frameEnd:
			stats, err := decodeEnd(body)
			if err != nil {
				return fmt.Errorf("%w: %w", ErrNonsense, err)
			}
			result.CountRequests(ctx, stats)
			return nil
		case kind == frameReport:
			report, err := decodeReport(body)
			if err == nil {
				err = receiver.Report(report)
			}
			if err != nil {
				return fmt.Errorf("%w: %w", ErrNonsense, err)
			}
		case kind != frameHeartbeat:
			return fmt.Errorf("%w: a frame of kind %c is out of place", ErrNonsense, kind)
		case !acknowledged:
			receiver.Acknowledge()
		}
	}
}

// answer is a protocol.Stream into an HTTP response.
type answer struct {
	out       *flush.Writer
	heartbeat atomic.Pointer[time.Timer]
}

// openAnswer starts the heartbeat, which shows the caller that a long silence is
// work, or waiting for a third server, and not a fault of this one.
func openAnswer(w io.Writer, interval time.Duration) *answer {
	a := &answer{out: flush.NewWriter(w)}
	a.beatAfter(interval)
	return a
}

func (a *answer) beatAfter(interval time.Duration) {
	a.heartbeat.Store(time.AfterFunc(interval, func() {
		if _, err := a.out.Write(appendHeartbeat(nil)); err == nil {
			a.beatAfter(interval)
		}
	}))
}

func (a *answer) Acknowledge() {
	_, _ = a.out.Write(appendHeartbeat(nil))
	a.out.Flush()
}

func (a *answer) Report(report protocol.Report) error {
	frames := Buffers.Get().(*[]byte)
	defer Buffers.Put(frames)
	*frames = appendReport((*frames)[:0], report)
	_, err := a.out.Write(*frames)
	return err
}

func (a *answer) end(stats result.Stats) {
	a.heartbeat.Load().Stop()
	_, _ = a.out.Write(appendEnd(nil, stats))
	a.out.Close()
}
