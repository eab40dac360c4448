package link

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"pets/internal/wire"
)

// requests are those that this side has open.
type requests struct {
	mu    sync.Mutex
	open  map[uint32]*request
	last  uint32
	fault error // set once the link has ended
}

// request is one question of this side, and the frames of its answer that have come.
type request struct {
	link    *Link
	number  uint32
	arrived chan struct{}

	// Under the lock of requests.
	frames     []frame
	uncredited int

	read int // bytes since the last credit
}

type frame struct {
	kind byte
	body string
}

// ask sends a request, which must be closed.
func (l *Link) ask(ctx context.Context, kind byte, fill func([]byte) []byte) (*request, error) {
	if !l.out.awaitRoom(ctx, l.ended) {
		return nil, cmp.Or(ctx.Err(), l.Err())
	}
	q := &request{link: l, arrived: make(chan struct{}, 1)}
	if err := l.asked.add(q); err != nil {
		return nil, err
	}
	l.out.put(q.number, kind, fill)
	return q, nil
}

func (r *requests) add(q *request) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.open) >= maxRequests {
		return &wire.Refusal{Status: http.StatusServiceUnavailable, Message: fmt.Sprintf("the link is at its limit of %d requests", maxRequests)}
	}
	if r.open == nil {
		r.open = map[uint32]*request{}
	}
	for r.last++; r.open[r.last] != nil; {
		r.last++
	}
	q.number, r.open[r.last] = r.last, q
	return nil
}

func (r *requests) count() (last uint32, open int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.last, len(r.open)
}

func (r *requests) awaits(number uint32) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.open[number] != nil
}

// deliver never waits. It drops a frame whose request has been closed.
func (r *requests) deliver(number uint32, f frame) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	q := r.open[number]
	if q == nil {
		return nil
	}
	if q.uncredited >= window {
		return fmt.Errorf("it sent more than %d bytes of one answer ahead of its reader", window)
	}
	q.frames, q.uncredited = append(q.frames, f), q.uncredited+len(f.body)+frameCost
	signal(q.arrived)
	return nil
}

func (r *requests) failAll(cause error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.fault = cause
	for _, q := range r.open {
		signal(q.arrived)
	}
}

var errSilent = errors.New("no frame came in time")

// next waits for a frame, and with a watchdog at most for the link's patience.
func (q *request) next(ctx context.Context, watchdog *time.Timer) (kind byte, body string, err error) {
	var alarm <-chan time.Time
	for {
		if f, err := q.take(); f.kind != 0 || err != nil {
			return f.kind, f.body, err
		}
		if watchdog != nil && alarm == nil {
			watchdog.Reset(q.link.patience)
			alarm = watchdog.C
		}
		select {
		case <-q.arrived:
		case <-alarm:
			return 0, "", errSilent
		case <-ctx.Done():
			return 0, "", ctx.Err()
		}
	}
}

func (q *request) take() (f frame, err error) {
	all := &q.link.asked
	all.mu.Lock()
	defer all.mu.Unlock()
	if len(q.frames) == 0 {
		return f, all.fault
	}
	f, q.frames[0], q.frames = q.frames[0], frame{}, q.frames[1:]
	if q.read += len(f.body) + frameCost; q.read >= window/2 {
		q.link.out.put(q.number, frameCredit, holding(binary.BigEndian.AppendUint32(nil, uint32(q.read))))
		q.uncredited, q.read = q.uncredited-q.read, 0
	}
	return f, nil
}

// close tells the other side to stop, unless the answer came to its end or was a refusal.
func (q *request) close(outcome error) {
	if outcome != nil && !errors.As(outcome, new(*wire.Refusal)) {
		q.link.out.put(q.number, frameAbandon, holding(nil))
	}
	all := &q.link.asked
	all.mu.Lock()
	defer all.mu.Unlock()
	delete(all.open, q.number)
}
