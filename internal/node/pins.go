package node

import (
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/view"
)

const (
	// longestPin bounds how long a peer's word can keep an old state.
	longestPin = 5 * time.Minute
	// mostPins is for the queries of one caller that have not been said to be over.
	mostPins = 100_000
)

// pins keep one state of the server for each query, however many requests bring its walks here.
type pins struct {
	mu       sync.Mutex
	byQuery  map[uuid.UUID]*pin
	byCaller map[string]int
}

type pin struct {
	query  uuid.UUID
	caller string // the first
	data   source.Snapshot
	policy *access.Policy
	views  map[viewKey]*view.CallerView

	users  int
	over   bool
	expiry *time.Timer
}

type viewKey struct {
	name   string
	rights access.Rights
	mayAsk bool
}

// join returns a query's pin, if it has one.
func (p *pins) join(query uuid.UUID) *pin {
	p.mu.Lock()
	defer p.mu.Unlock()
	known := p.byQuery[query]
	if known != nil {
		known.users++
	}
	return known
}

// add takes over a new pin, and returns it or one that came first.
func (p *pins) add(added *pin) (*pin, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byQuery == nil {
		p.byQuery, p.byCaller = map[uuid.UUID]*pin{}, map[string]int{}
	}
	if known := p.byQuery[added.query]; known != nil {
		added.data.Release()
		known.users++
		return known, nil
	} else if p.byCaller[added.caller] >= mostPins {
		added.data.Release()
		return nil, walk.ErrBusy
	}
	p.byQuery[added.query], added.users, added.views = added, 1, map[viewKey]*view.CallerView{}
	p.byCaller[added.caller]++
	return added, nil
}

// viewOf returns the view that a caller has in a pin, which is made if that is the first.
func (p *pins) viewOf(in *pin, key viewKey, made *view.CallerView) *view.CallerView {
	p.mu.Lock()
	defer p.mu.Unlock()
	if known := in.views[key]; known != nil || made == nil {
		return known
	}
	in.views[key] = made
	return made
}

// leave keeps the pin for as long as the query may come back.
func (p *pins) leave(left *pin, timeLeft time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if left.users--; left.expiry == nil && timeLeft > 0 {
		left.expiry = time.AfterFunc(min(timeLeft, longestPin), func() { p.end(left.query) })
	}
	p.dropIfUnused(left)
}

// end takes word that a query is over.
func (p *pins) end(query uuid.UUID) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if known := p.byQuery[query]; known != nil {
		known.over = true
		p.dropIfUnused(known)
	}
}

func (p *pins) endAll() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, known := range p.byQuery {
		known.over = true
		p.dropIfUnused(known)
	}
}

func (p *pins) dropIfUnused(known *pin) {
	if known.users > 0 || known.expiry != nil && !known.over {
		return
	} else if known.expiry != nil {
		known.expiry.Stop()
	}
	known.data.Release()
	delete(p.byQuery, known.query)
	p.byCaller[known.caller]--
}
