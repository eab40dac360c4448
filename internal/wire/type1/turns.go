package type1

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

const (
	// standstill is how long a packet waits while no other begins or ends. Two
	// queries that each wait behind the other's packet would else never go on.
	standstill = 3 * time.Second
	// dropMemory is how long the peer may go on with a query that has ended.
	dropMemory = 10 * time.Minute
)

var errDropped = &peers.Error{Kind: result.ProblemLimit, Detail: "the query has ended"}

// turns lets one packet at a time be at work on a peer, whose cache has no lock.
// A packet that an open one has caused goes at once, as that one waits for it.
type turns struct {
	mu      sync.Mutex
	open    []protocol.Job
	waiting []*waiter
	moved   time.Time
	dropped map[uuid.UUID]bool // queries that the peer was left at work on
}

type waiter struct {
	job    protocol.Job
	nested chan bool
}

// take reports whether the packet is within another of its query. Unless it fails, end must follow.
func (t *turns) take(ctx context.Context, job protocol.Job) (nested bool, err error) {
	w := &waiter{job: job, nested: make(chan bool, 1)}
	t.mu.Lock()
	if t.dropped[job.Query] && !job.IsOwn() {
		t.mu.Unlock()
		return false, errDropped
	}
	t.waiting = append(t.waiting, w)
	t.admit()
	t.mu.Unlock()

	ticker := time.NewTicker(standstill / 4)
	defer ticker.Stop()
	for {
		select {
		case nested = <-w.nested:
			return nested, nil
		case <-ticker.C:
			t.mu.Lock()
			t.admit()
			t.mu.Unlock()
		case <-ctx.Done():
			if !t.leave(w) {
				t.end(job, false)
			}
			return false, ctx.Err()
		}
	}
}

// leave reports whether the packet was still waiting.
func (t *turns) leave(w *waiter) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	at := slices.Index(t.waiting, w)
	if at >= 0 {
		t.waiting = slices.Delete(t.waiting, at, at+1)
	}
	return at >= 0
}

// end gives up a turn. The peer does not notice that it was dropped, so what it
// goes on to cause here is not sent back to it.
func (t *turns) end(job protocol.Job, dropped bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	at := slices.Index(t.open, job)
	t.open, t.moved = slices.Delete(t.open, at, at+1), time.Now()
	if dropped && !t.dropped[job.Query] {
		if t.dropped == nil {
			t.dropped = map[uuid.UUID]bool{}
		}
		t.dropped[job.Query] = true
		time.AfterFunc(dropMemory, func() {
			t.mu.Lock()
			defer t.mu.Unlock()
			delete(t.dropped, job.Query)
		})
	}
	t.admit()
}

func (t *turns) admit() {
	t.waiting = slices.DeleteFunc(t.waiting, func(w *waiter) bool {
		ofQuery := func(open protocol.Job) bool { return open.Query == w.job.Query }
		ofWalk := func(open protocol.Job) bool { return ofQuery(open) && open.Walk() == w.job.Walk() }
		nested := !w.job.IsOwn() && slices.ContainsFunc(t.open, ofQuery) && !slices.ContainsFunc(t.open, ofWalk)
		goes := len(t.open) == 0 || nested || time.Since(t.moved) >= standstill
		if goes {
			t.open, t.moved = append(t.open, w.job), time.Now()
			w.nested <- nested
		}
		return goes
	})
}
