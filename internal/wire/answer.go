package wire

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"time"

	"pets/internal/base/budget"
	"pets/internal/walk/protocol"
)

// leastHeartbeatInterval keeps an impatient caller from having a server spin.
const leastHeartbeatInterval = 10 * time.Millisecond

// Identify marks a message as coming from an engine. A caller then knows that a
// refusal is the server's own, and that nothing of its packet was taken.
func Identify(header http.Header, instance protocol.Instance) {
	header.Set(instanceHeader, strconv.FormatUint(uint64(instance), 16))
	header.Set(extensionHeader, "1")
	header.Set(capabilitiesHeader, string(protocol.OwnCapabilities))
}

// InstanceIn undoes Identify. It returns 0 for a message of any other program.
func InstanceIn(header http.Header) protocol.Instance {
	instance, _ := strconv.ParseUint(header.Get(instanceHeader), 16, 64)
	return protocol.Instance(instance)
}

// CapabilitiesIn returns those that a message names.
func CapabilitiesIn(header http.Header) protocol.Capabilities {
	return protocol.Capabilities(header.Get(capabilitiesHeader))
}

// Serve does a batch, as walk.Walker.Serve does.
type Serve func(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (budget.Stats, error)

// AnswerBatch answers a packet of type 2. An error means that nothing was put out.
func AnswerBatch(ctx context.Context, out Outlet, header Header, payload Body, serve Serve) error {
	packet, err := decodeBatch(header, payload)
	if err != nil {
		return err
	}
	a := &answer{out: out}
	defer a.abandon()
	stats, err := serve(ctx, packet.Batch, func() protocol.Stream {
		a.beat(max(packet.patience/3, leastHeartbeatInterval))
		return a
	})
	if err == nil {
		a.end(stats)
	}
	return err
}

// reports is a buffer pool.
var reports = sync.Pool{New: func() any { return new(protocol.Report) }}

// AnswerReader passes the frames of an answer to a receiver.
type AnswerReader struct{ acknowledged bool }

// Take reports whether the frame ends the answer.
func (r *AnswerReader) Take(ctx context.Context, frame Frame, receiver protocol.Receiver) (ended bool, err error) {
	first := !r.acknowledged
	r.acknowledged = true
	switch frame.Kind {
	case frameRefusal:
		if first {
			return true, DecodeRefusal(frame.Text)
		}
		err = errors.New("it refuses a batch that it has taken")
	case frameEnd:
		var stats budget.Stats
		if stats, err = decodeEnd(frame.Text); err == nil {
			budget.CountRequests(ctx, stats)
			return true, nil
		}
	case frameReport:
		report := reports.Get().(*protocol.Report)
		defer reports.Put(report)
		if err = readReport(frame.Body, report); err == nil {
			err = receiver.Report(*report)
		}
	case frameHeartbeat:
		if first {
			receiver.Acknowledge()
		}
	default:
		err = fmt.Errorf("a frame of kind %c is out of place", frame.Kind)
	}
	if err != nil {
		return true, fmt.Errorf("%w: %w", ErrNonsense, err)
	}
	return false, nil
}

// answer is a protocol.Stream into an outlet. A frame fails only if the caller has left, and then it misses nothing.
type answer struct {
	mu        sync.Mutex
	out       Outlet
	heartbeat *time.Timer // nil once the answer has ended
}

// beat starts the heartbeat, which shows the caller that a long silence is
// work, or waiting for a third server, and not a fault of this one.
func (a *answer) beat(interval time.Duration) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.heartbeat = time.AfterFunc(interval, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.heartbeat == nil {
			return
		}
		if _, err := a.out.Put(frameHeartbeat, Holding(nil)); err == nil {
			a.heartbeat.Reset(interval)
		}
	})
}

func (a *answer) Acknowledge() {
	a.mu.Lock()
	defer a.mu.Unlock()
	_, _ = a.out.Put(frameHeartbeat, Holding(nil))
	a.out.Flush()
}

func (a *answer) Report(report protocol.Report) (err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for err == nil && len(report.Terms)+len(report.Events) > 0 {
		var part protocol.Report
		part, report = cutReport(report)
		_, err = a.out.Put(frameReport, fillReport(part))
	}
	return err
}

func (a *answer) end(stats budget.Stats) {
	a.mu.Lock()
	defer a.mu.Unlock()
	_, _ = a.out.Put(frameEnd, fillEnd(stats))
	if a.heartbeat != nil {
		a.heartbeat.Stop()
		a.heartbeat = nil
	}
	a.out.Close()
}

// abandon stops an answer that a panic has left open. Its next heartbeat would go to a response that is gone, and end the process.
func (a *answer) abandon() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.heartbeat != nil {
		a.heartbeat.Stop()
		a.heartbeat = nil
		a.out.Close()
	}
}
