package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/wire"
)

// requests are those that this side has open.
type requests struct {
	patience time.Duration

	mu    sync.Mutex
	open  map[uint32]*request
	last  uint32
	fault error // set once the link has ended
	// watchdog is set while it runs. One for all spares each request a timer.
	watchdog *time.Timer
}

// request is one question of this side, and the frames of its answer that have come.
type request struct {
	link    *Link
	number  uint32
	knock   chan<- struct{}
	hasNews atomic.Bool

	// Under the lock of requests.
	frames     []wire.Frame
	uncredited int
	heard      time.Time // when a frame was last taken; zero if silence is no fault
	silent     bool

	read int // bytes since the last credit
}

// ask sends a request, which must be closed. It knocks whenever take may have something new.
func (l *Link) ask(q *request, kind byte, fill wire.Filler) error {
	q.link = l
	if err := l.asked.add(q); err != nil {
		return err
	}
	l.out.put(q.number, kind, fill)
	l.out.flush()
	return nil
}

func (l *Link) awaitRoom(ctx context.Context) error {
	if !l.out.awaitRoom(ctx, l.ended) {
		return cmp.Or(ctx.Err(), l.Err())
	}
	return nil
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
	if r.fault != nil {
		q.tell()
	} else if r.watchdog == nil && !q.heard.IsZero() {
		r.watchdog = time.AfterFunc(r.patience, r.watch)
	}
	return nil
}

func (q *request) tell() {
	q.hasNews.Store(true)
	signal(q.knock)
}

// watch tells each request that has waited too long. One whose frames lie unread is not waiting.
func (r *requests) watch() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.watchdog = nil
	next, watched := r.patience, false
	for _, q := range r.open {
		if q.heard.IsZero() || q.silent {
			continue
		}
		if left := r.patience - time.Since(q.heard); left > 0 {
			next, watched = min(next, left), true
		} else if q.silent = len(q.frames) == 0; q.silent {
			q.tell()
		} else {
			watched = true
		}
	}
	if watched && r.fault == nil {
		r.watchdog = time.AfterFunc(next, r.watch)
	}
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
func (r *requests) deliver(number uint32, frame wire.Frame) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	q := r.open[number]
	if q == nil {
		return nil
	}
	if q.uncredited >= window {
		return fmt.Errorf("it sent more than %d bytes of one answer ahead of its reader", window)
	}
	q.frames, q.uncredited = append(q.frames, frame), q.uncredited+len(frame.Text)+frameCost
	q.tell()
	return nil
}

func (r *requests) failAll(cause error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.fault = cause; r.watchdog != nil {
		r.watchdog.Stop()
	}
	for _, q := range r.open {
		q.tell()
	}
}

var errSilent = errors.New("no frame came in time")

// take returns the frames that have come or, after the last of them, why no more will.
func (q *request) take() (frames []wire.Frame, err error) {
	if !q.hasNews.Load() {
		return nil, nil
	}
	all := &q.link.asked
	all.mu.Lock()
	defer all.mu.Unlock()
	if frames, q.frames = q.frames, nil; q.silent {
		err = errSilent
	}
	if len(frames) > 0 && !q.heard.IsZero() {
		q.heard = time.Now()
	}
	q.hasNews.Store(false)
	return frames, cmp.Or(err, all.fault)
}

// credit lets as much more of the answer come as a frame that has been read.
func (q *request) credit(frame wire.Frame) {
	if q.read += len(frame.Text) + frameCost; q.read < window/2 {
		return
	}
	all := &q.link.asked
	all.mu.Lock()
	if q.uncredited -= q.read; !q.heard.IsZero() {
		q.heard, q.silent = time.Now(), false // it may have had to wait for this
	}
	all.mu.Unlock()
	q.link.out.put(q.number, frameCredit, holdingNumber(q.read))
	q.link.out.flush()
	q.read = 0
}

// close tells the other side to stop, unless the answer came to its end or was a refusal.
func (q *request) close(outcome error) {
	if outcome != nil && !errors.As(outcome, new(*wire.Refusal)) {
		q.link.out.put(q.number, frameAbandon, wire.Holding(nil))
		q.link.out.flush()
	}
	all := &q.link.asked
	all.mu.Lock()
	defer all.mu.Unlock()
	delete(all.open, q.number)
}

// await passes on each frame of the answer until use says that it was the last.
func (q *request) await(ctx context.Context, knocks <-chan struct{}, use func(wire.Frame) (ended bool, err error)) error {
	for {
		if ended, err := q.readOn(ctx, use); ended {
			return err
		}
		select {
		case <-knocks:
		case <-ctx.Done():
		}
	}
}

// readOn passes on the frames that have come, and closes the request if it has ended.
func (q *request) readOn(ctx context.Context, use func(wire.Frame) (ended bool, err error)) (ended bool, err error) {
	frames, fault := q.take()
	for i := 0; i < len(frames) && !ended && err == nil; i++ {
		if ended, err = use(frames[i]); !ended {
			q.credit(frames[i])
		}
	}
	if !ended && err == nil {
		err = cmp.Or(fault, ctx.Err())
	}
	if ended = ended || err != nil; ended {
		q.close(err)
	}
	return ended, err
}
