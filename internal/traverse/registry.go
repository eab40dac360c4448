package traverse

import (
	"container/list"
	"errors"
	"sync"
	"time"

	"pets/internal/evaltree"
	"pets/internal/protocol"
)

// No message says that a query is over, so an idle run is kept for a short time
// and within a budget. Dropping one too soon repeats work, and changes no answer.
const (
	idleLifetime = 3 * time.Second
	idleBudget   = 64 << 20 // bytes
)

// ErrBusy refuses a batch that the server has no room for. None of it was taken.
var ErrBusy = errors.New("the server is at its limit of queries at once")

// registry finds the run of a job.
type registry struct {
	mu        sync.Mutex
	slots     map[protocol.Job]*slot
	woken     int       // slots that a peer's request is working in
	idle      list.List // of *slot, the longest idle first
	idleBytes int
}

// slot is the part of a run that other requests touch, under the registry's lock.
type slot struct {
	job   protocol.Job
	path  *evaltree.Path
	run   *run // set by the first request to work in the slot
	woken bool
	knock chan struct{}

	inbox      []protocol.Batch
	inboxTasks int

	idle   *list.Element
	bytes  int
	expiry *time.Timer
}

// open makes the slot of a query that begins on this server.
func (g *registry) open(job protocol.Job, path *evaltree.Path) *slot {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.add(job, path)
}

func (g *registry) add(job protocol.Job, path *evaltree.Path) *slot {
	if g.slots == nil {
		g.slots = map[protocol.Job]*slot{}
	}
	g.slots[job] = &slot{job: job, path: path, knock: make(chan struct{}, 1)}
	return g.slots[job]
}

func (g *registry) path(job protocol.Job) *evaltree.Path {
	g.mu.Lock()
	defer g.mu.Unlock()
	if s := g.slots[job]; s != nil {
		return s.path
	}
	return nil
}

// deliver puts a batch in its job's inbox. If no request is working there, it
// returns the slot, and the caller must. It never waits, so overload cannot
// deadlock servers that need each other.
func (g *registry) deliver(batch protocol.Batch, path *evaltree.Path, limits Limits) (*slot, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.slots[batch.Job]
	busy := s != nil && s.idle == nil
	if busy && s.inboxTasks > limits.States || !busy && g.woken >= limits.Runs {
		return nil, ErrBusy
	}
	if s == nil {
		s = g.add(batch.Job, path)
	}
	s.inbox = append(s.inbox, batch)
	s.inboxTasks += len(batch.Tasks)
	if busy {
		select {
		case s.knock <- struct{}{}:
		default:
		}
		return nil, nil
	}
	g.leaveIdle(s)
	s.woken = true
	g.woken++
	return s, nil
}

// rest makes a slot idle, unless more tasks have come.
func (g *registry) rest(s *slot, bytes int) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(s.inbox) > 0 {
		return false
	}
	g.leaveWork(s)
	for g.idle.Len() > 0 && g.idleBytes+bytes > idleBudget {
		g.drop(g.idle.Front().Value.(*slot))
	}
	place := g.idle.PushBack(s)
	s.idle, s.bytes = place, bytes
	g.idleBytes += bytes
	s.expiry = time.AfterFunc(idleLifetime, func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		if s.idle == place {
			g.drop(s)
		}
	})
	return true
}

// remove ends a slot, and returns the batches that no one will see to now.
func (g *registry) remove(s *slot) []protocol.Batch {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.drop(s)
	return s.inbox
}

func (g *registry) dropIdle() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for g.idle.Len() > 0 {
		g.drop(g.idle.Front().Value.(*slot))
	}
}

func (g *registry) count() (busy, idle int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.slots) - g.idle.Len(), g.idle.Len()
}

func (g *registry) drop(s *slot) {
	g.leaveWork(s)
	g.leaveIdle(s)
	if g.slots[s.job] == s {
		delete(g.slots, s.job)
	}
}

func (g *registry) leaveWork(s *slot) {
	if s.woken {
		s.woken = false
		g.woken--
	}
}

func (g *registry) leaveIdle(s *slot) {
	if s.idle != nil {
		g.idle.Remove(s.idle)
		g.idleBytes -= s.bytes
		s.idle = nil
		s.expiry.Stop()
	}
}
