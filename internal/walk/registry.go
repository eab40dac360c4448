package walk

import (
	"container/list"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/view"
)

// Not every peer says when a query is over, so an idle run is kept for a short time
// and within a budget. Dropping one too soon repeats work, and changes no answer.
const (
	idleLifetime = 3 * time.Second
	idleBudget   = 64 << 20 // bytes
)

// ErrBusy refuses a batch that the server has no room for. None of it was taken.
var ErrBusy = errors.New("the server is at its limit of queries at once")

// registry finds the run of a job.
type registry struct {
	mu           sync.Mutex
	slots        map[slotKey]*slot
	byMark       map[protocol.Mark]*slot
	branchGroups map[slotKey]*branchGroup
	woken        int       // slots that a peer's request is working in
	idle         list.List // of *slot, the longest idle first
	idleBytes    int
	idleRoom     int // bytes
}

func newRegistry(memory *budget.Pool) *registry {
	if memory == nil {
		return &registry{idleRoom: idleBudget}
	}
	return &registry{idleRoom: int(min(idleBudget, memory.Usage().Size/8))}
}

// slotKey gives each caller a run of its own, so that a server which relays
// carries only the findings of its own requests. A run reads no other view than its first.
type slotKey struct {
	job  protocol.Job
	view *view.CallerView // nil where the query began
}

// slot is the part of a run that other requests touch, under the registry's lock.
type slot struct {
	key         slotKey
	mark        protocol.Mark
	path        *evaltree.Path
	grant       *view.Grant
	entry       bool // the query began here
	probe       bool // it takes no tasks
	branchGroup *branchGroup
	run         *run // set by the first request to work in the slot
	woken       bool
	knock       chan struct{}

	inbox      []protocol.Batch
	inboxTasks int
	dropped    []rdf.Term // the nodes of tasks that its group has kept from it

	idle   *list.Element
	bytes  int
	expiry *time.Timer
}

// open makes the slot of a query that begins on this server.
func (g *registry) open(job protocol.Job, path *evaltree.Path, shown *view.CallerView) *slot {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.add(slotKey{job: job}, path, shown.Grant)
	s.entry = true
	return s
}

func (g *registry) add(key slotKey, path *evaltree.Path, grant *view.Grant) *slot {
	if g.slots == nil {
		g.slots, g.byMark, g.branchGroups = map[slotKey]*slot{}, map[protocol.Mark]*slot{}, map[slotKey]*branchGroup{}
	}
	s := &slot{key: key, mark: protocol.Mark(rand.Uint64() | 1), path: path, grant: grant, knock: make(chan struct{}, 1)}
	g.slots[key], g.byMark[s.mark] = s, s
	if key.job.IsGranted() {
		key.job.Branch = 1
		if g.branchGroups[key] == nil {
			g.branchGroups[key] = &branchGroup{key: key, doers: map[protocol.Task]doers{}}
		}
		s.branchGroup = g.branchGroups[key]
		s.branchGroup.slots++
	}
	return s
}

// rest makes a slot idle, unless more tasks have come.
func (g *registry) rest(s *slot, bytes int) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(s.inbox) > 0 {
		return false
	}
	g.leaveWork(s)
	for g.idle.Len() > 0 && g.idleBytes+bytes > g.idleRoom {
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

// mostSought is how many of the newest idle slots takeIdle looks at. Older ones expire.
const mostSought = 64

// takeIdle ends the idle slots of an attempt, and returns their runs.
func (g *registry) takeIdle(query uuid.UUID, attempt uint64) (runs []*run) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for at, seen := g.idle.Back(), 0; at != nil && seen < mostSought; seen++ {
		s := at.Value.(*slot)
		if at = at.Prev(); s.key.job.Query == query && s.key.job.Attempt == attempt {
			g.drop(s)
			runs = append(runs, s.run)
		}
	}
	return runs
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
	if g.slots[s.key] != s {
		return
	}
	delete(g.slots, s.key)
	delete(g.byMark, s.mark)
	if s.branchGroup != nil {
		if s.branchGroup.slots--; s.branchGroup.slots == 0 {
			delete(g.branchGroups, s.branchGroup.key)
		}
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
