package wire

import (
	"context"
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

// Identify marks a response as coming from an engine. A caller then knows that
// a refusal is the server's own, and that nothing of its packet was taken.
func Identify(w http.ResponseWriter, engine *traverse.Engine) {
	w.Header().Set(instanceHeader, strconv.FormatUint(uint64(engine.Instance()), 16))
}

// AnswerBatch answers a packet of type 2. An error means that nothing was written.
func AnswerBatch(ctx context.Context, w http.ResponseWriter, engine *traverse.Engine, header Header, payload string, mayBePrivate bool) error {
	packet, err := decodeBatch(header, payload)
	if err != nil {
		return err
	}
	packet.Job.Private = packet.Job.Private && mayBePrivate
	var opened *answer
	stats, err := engine.Serve(ctx, packet.Batch, func() protocol.Stream {
		opened = openAnswer(w, max(packet.patience/3, leastHeartbeatInterval))
		return opened
	})
	// A write fails only if the caller has left, and then it misses nothing.
	if opened != nil {
		opened.end(stats)
	} else if err == nil {
		w.Header().Set("Content-Type", answerContentType)
		_, _ = w.Write(appendEnd(nil, stats))
	}
	return err
}

// answer is a protocol.Stream into an HTTP response.
type answer struct {
	out       *flush.Writer
	frames    []byte
	heartbeat atomic.Pointer[time.Timer]
}

// openAnswer starts the heartbeat, which shows the caller that a long silence is
// work, or waiting for a third server, and not a fault of this one.
func openAnswer(w http.ResponseWriter, interval time.Duration) *answer {
	w.Header().Set("Content-Type", answerContentType)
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

func (a *answer) Acknowledge() { a.out.Flush() }

func (a *answer) Report(report protocol.Report) error {
	a.frames = appendReport(a.frames[:0], report)
	_, err := a.out.Write(a.frames)
	return err
}

func (a *answer) end(stats result.Stats) {
	a.heartbeat.Load().Stop()
	_, _ = a.out.Write(appendEnd(a.frames[:0], stats))
	a.out.Close()
}
