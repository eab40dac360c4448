package link

import (
	"context"
	"encoding/binary"
	"io"
	"slices"
	"sync"

	"pets/internal/wire"
)

// The kinds of frame that the side which asks sends.
const (
	framePacket  = 'P'
	framePoll    = 'L'
	frameCredit  = 'W' // so many more bytes of the answer may come
	frameAbandon = 'A'
)

const (
	// headSize is that of a request's number, a frame's kind, and its length.
	headSize = 4 + wire.FrameHeadSize
	// window is how much of one answer may be on its way, so that a slow
	// reader of one holds up no other. A frame counts for its body and frameCost.
	window, frameCost = 1 << 20, 64
	// mostPending is how much may wait for the socket before the next frame waits too.
	mostPending = 4 << 20
	// messageSize leaves room for a ping between the parts of a long frame.
	messageSize = 64 << 10
)

// outbox gathers the frames of all requests, so that one system call sends those that are ready.
type outbox struct {
	mu      sync.Mutex
	pending []byte
	filled  chan struct{}
	drained chan struct{} // set while someone waits for room
}

func newOutbox() *outbox { return &outbox{filled: make(chan struct{}, 1)} }

// put adds a frame at once.
func (o *outbox) put(request uint32, kind byte, fill func([]byte) []byte) {
	o.mu.Lock()
	o.pending = wire.AppendFrame(binary.BigEndian.AppendUint32(o.pending, request), kind, fill)
	o.mu.Unlock()
	signal(o.filled)
}

func holding(body []byte) func([]byte) []byte {
	return func(frame []byte) []byte { return append(frame, body...) }
}

func signal(waiter chan struct{}) {
	select {
	case waiter <- struct{}{}:
	default:
	}
}

// awaitRoom reports false if a context ends first.
func (o *outbox) awaitRoom(request, link context.Context) bool {
	for {
		o.mu.Lock()
		if len(o.pending) < mostPending {
			o.mu.Unlock()
			return true
		}
		if o.drained == nil {
			o.drained = make(chan struct{})
		}
		drained := o.drained
		o.mu.Unlock()
		select {
		case <-drained:
		case <-request.Done():
			return false
		case <-link.Done():
			return false
		}
	}
}

// sendTo writes until that fails, or the context ends.
func (o *outbox) sendTo(ctx context.Context, socket io.Writer) {
	var sending []byte
	for {
		select {
		case <-o.filled:
		case <-ctx.Done():
			return
		}
		if cap(sending) > 4*messageSize {
			sending = nil // an idle link holds little
		}
		o.mu.Lock()
		sending, o.pending = o.pending, sending[:0]
		if o.drained != nil {
			close(o.drained)
			o.drained = nil
		}
		o.mu.Unlock()
		for message := range slices.Chunk(sending, messageSize) {
			if _, err := socket.Write(message); err != nil {
				return
			}
		}
	}
}
