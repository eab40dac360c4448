package link

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"time"

	"pets/internal/wire"
)

// The kinds of frame that the side which asks sends.
const (
	framePacket  = 'P'
	framePoll    = 'L'
	frameRenew   = 'U' // the asker's list has changed
	frameCredit  = 'W' // so many more bytes of the answer may come
	frameAbandon = 'A'
)

// The kinds of frame that belong to no request.
const (
	frameRoom        = 'M' // so many bytes of names may be numbered
	frameDefinitions = 'D'
	frameOver        = 'O' // a job is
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

	// A frame that is in no hurry waits so long for others, or until so many bytes wait.
	flushDelay, flushSize = 5 * time.Millisecond, 16 << 10
)

// outbox gathers the frames of all requests, so that one system call sends those that are ready.
type outbox struct {
	socket socket
	due    chan struct{} // wakes keepSending

	mu      sync.Mutex
	pending []byte
	names   wire.NameEncoder
	drained chan struct{} // set while someone waits for room
	timer   *time.Timer   // set while it runs

	writer  sync.Mutex // held by whoever writes to the socket
	sending []byte
}

// put adds a frame at once, and returns the size of its body.
func (o *outbox) put(request uint32, kind byte, fill wire.Filler) (size int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.names.Renew() {
		o.pending = o.appendFrame(o.pending, 0, frameDefinitions, wire.Holding(nil))
	}
	start := len(o.pending)
	o.pending = o.appendFrame(o.pending, request, kind, fill)
	size = len(o.pending) - start - headSize
	if o.names.HasDefinitions() {
		definitions := o.appendFrame(nil, 0, frameDefinitions, func(body []byte, names *wire.NameEncoder) []byte { return names.Definitions(body) })
		o.pending = slices.Insert(o.pending, start, definitions...)
	}
	return size
}

func (o *outbox) appendFrame(frames []byte, request uint32, kind byte, fill wire.Filler) []byte {
	return wire.AppendFrame(binary.BigEndian.AppendUint32(frames, request), kind, &o.names, fill)
}

func holdingNumber(number int) wire.Filler {
	return wire.Holding(binary.BigEndian.AppendUint32(nil, uint32(number)))
}

// spelling lends out the encoder.
func (o *outbox) spelling(use func(*wire.NameEncoder)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	use(&o.names)
}

// flush sends what was put, and never waits. Where it can, it writes to the socket itself:
// waking another goroutine for that takes longer than the write.
func (o *outbox) flush() {
	if o.socket.TakesOffers() && o.writer.TryLock() {
		defer o.writer.Unlock()
		if message, fits := o.take(messageSize); fits && (len(message) == 0 || o.socket.Offer(message)) {
			return
		}
	}
	signal(o.due)
}

// flushSoon lets what was put go with the next frames, if those come soon.
func (o *outbox) flushSoon() {
	o.mu.Lock()
	isFull := len(o.pending) >= flushSize
	if !isFull && o.timer == nil {
		// It is never stopped, since starting one can wake a thread.
		o.timer = time.AfterFunc(flushDelay, func() {
			o.mu.Lock()
			o.timer = nil
			o.mu.Unlock()
			o.flush()
		})
	}
	if o.mu.Unlock(); isFull {
		o.flush()
	}
}

// take empties the outbox for the writer, unless it holds more than so many bytes.
func (o *outbox) take(most int) (frames []byte, fits bool) {
	if cap(o.sending) > 4*messageSize {
		o.sending = nil // an idle link holds little
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.pending) > most {
		return nil, false
	}
	o.sending, o.pending = o.pending, o.sending[:0]
	if o.drained != nil {
		close(o.drained)
		o.drained = nil
	}
	return o.sending, true
}

func signal(waiter chan<- struct{}) {
	select {
	case waiter <- struct{}{}:
	default:
	}
}

// fullUntil returns nil if there is room.
func (o *outbox) fullUntil() <-chan struct{} {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.pending) < mostPending {
		return nil
	}
	if o.drained == nil {
		o.drained = make(chan struct{})
	}
	return o.drained
}

// awaitRoom reports false if a context ends first.
func (o *outbox) awaitRoom(request, link context.Context) bool {
	for drained := o.fullUntil(); drained != nil; drained = o.fullUntil() {
		select {
		case <-drained:
		case <-request.Done():
			return false
		case <-link.Done():
			return false
		}
	}
	return true
}

// keepSending writes what flush could not, until that fails or the context ends.
func (o *outbox) keepSending(ctx context.Context) {
	for {
		select {
		case <-o.due:
		case <-o.socket.Due():
		case <-ctx.Done():
			return
		}
		if o.sendAll() != nil {
			return
		}
	}
}

func (o *outbox) sendAll() error {
	o.writer.Lock()
	defer o.writer.Unlock()
	frames, _ := o.take(math.MaxInt)
	for len(frames) > messageSize {
		if err := o.socket.Send(frames[:messageSize]); err != nil {
			return err
		}
		frames = frames[messageSize:]
	}
	return o.socket.Send(frames)
}
