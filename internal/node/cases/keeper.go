package cases

import (
	"context"
	"hash/maphash"
	"slices"
	"sync"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// The pace of keeping cases current.
const (
	// tick lets a stream of writes be taken in batches.
	tick = 200 * time.Millisecond
	// The recalls of each scope that no one waits for take one part in so many of the time, while the data is being written and while it is not.
	// After a quiet time they may take burst at once.
	busyShare, idleShare = 30, 5
	burst                = 2 * time.Second
	// No partner tells of a change behind it. So a report is made again after a tenth of the time for which it has held, within these.
	soonestPoll, latestPoll = 3 * time.Second, 5 * time.Minute
	// blindPoll is for a source that cannot say when it changes.
	blindPoll = 30 * time.Second
	// widesAtOnce keeps a silent partner from holding up every case.
	widesAtOnce = 4
)

// scope is one of the two recalls of a case.
type scope int

const (
	own scope = iota
	wide
)

// need is how pressing it is to make a recall again.
type need int

const (
	none    need = iota
	overdue      // for a poll
	suspect      // a partner has changed something
	touched      // by a write here, or someone is looking at it
	awaited      // its question has changed
)

// watch is what this process knows of an open case. Without it, the case is simply recalled again.
type watch struct {
	*record
	scopes [2]struct {
		need           need
		isBusy         bool
		nodes          []uint64 // their hashes, sorted
		made, notUntil time.Time
		isFailing      bool
	}
}

// keeper makes the recalls of the open cases again when their data may have changed.
type keeper struct {
	*Desk
	news chan struct{}

	mu      sync.Mutex
	watches map[string]*watch
	byNode  map[uint64][]*watch // nil when it has to be made again
	// revision is the last whose changes have been seen, and written the time of that.
	revision source.Revision
	written  time.Time
	// credit is the time that recalls may take before they have to wait.
	credit   [2]time.Duration
	credited time.Time
	busy     [2]int
}

var nodeSeed = maphash.MakeSeed()

func hashOf(node rdf.Term) uint64 { return maphash.String(nodeSeed, string(node)) }

func (k *keeper) run(ctx context.Context) {
	var work sync.WaitGroup
	defer work.Wait()
	var saved <-chan struct{}
	mark, policy := k.Partners.Mark(), k.Access()
	for followed := (time.Time{}); ctx.Err() == nil; {
		if saved == nil {
			if saved = k.Records.NextSave(); !k.takeCases(ctx) {
				saved = nil
				pause(ctx, time.Second)
				continue
			}
		}
		var ticks <-chan time.Time
		if k.isWatching() {
			if ticks = time.After(tick); time.Since(followed) >= tick {
				k.followData(ctx)
				followed = time.Now()
			}
			if latest := k.Partners.Mark(); latest != mark {
				mark = latest
				k.raiseAll(suspect, wide)
			}
			if latest := k.Access(); latest != policy {
				policy = latest
				k.raiseAll(touched, own, wide)
			}
			k.startRecalls(ctx, &work, mark != 0)
		}
		select {
		case <-saved:
			saved = nil
			pause(ctx, tick/20)
		case <-k.news:
		case <-ticks:
		case <-ctx.Done():
		}
	}
}

func (k *keeper) isWatching() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return len(k.watches) > 0
}

func (k *keeper) takeCases(ctx context.Context) bool {
	all, err := k.all(ctx)
	if err != nil {
		if ctx.Err() == nil {
			k.Logger.Error("the cases cannot be read", "error", err)
		}
		return false
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, c := range all {
		w := k.watches[c.ID]
		if c.isClosed() {
			if w != nil {
				delete(k.watches, c.ID)
				k.byNode = nil
			}
			continue
		} else if w = k.watchOf(c.ID); w.record == c {
			continue
		}
		if w.record = c; c.Own.Inputs != c.ownInputs() {
			w.raise(awaited, own)
		} else if c.Wide.Inputs != c.wideInputs() {
			w.raise(touched, wide) // whoever shows the case makes it at once
		}
	}
	return true
}

func (k *keeper) watchOf(id string) *watch {
	if k.watches[id] == nil {
		k.watches[id] = new(watch)
		k.watches[id].raise(touched, own, wide)
	}
	return k.watches[id]
}

func (w *watch) raise(to need, scopes ...scope) {
	for _, s := range scopes {
		w.scopes[s].need = max(w.scopes[s].need, to)
	}
}

func (k *keeper) raiseAll(to need, scopes ...scope) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, w := range k.watches {
		w.raise(to, scopes...)
	}
}

// watchNodes notes what a recall of some revision went through. A later write to a node that is new among them was not looked for.
func (k *keeper) watchNodes(id string, s scope, nodes []rdf.Term, revision source.Revision) {
	var hashes []uint64
	for _, node := range nodes {
		if !names.IsVocabulary(node) {
			hashes = append(hashes, hashOf(node))
		}
	}
	hashes = distinct(hashes)
	k.mu.Lock()
	defer k.mu.Unlock()
	w := k.watchOf(id)
	if w.scopes[s].made = time.Now(); !slices.Equal(hashes, w.scopes[s].nodes) {
		if w.scopes[s].nodes, k.byNode = hashes, nil; k.revision > revision {
			w.raise(touched, s)
		}
	}
}

// lookedAt has a report that someone is reading made again soon, and returns when it last was.
func (k *keeper) lookedAt(id string) (made time.Time) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if w := k.watches[id]; w != nil {
		if made = w.scopes[wide].made; time.Since(made) > soonestPoll {
			w.raise(touched, wide)
		}
	}
	return made
}

// followData finds the cases that the writes since the last call may bear on.
func (k *keeper) followData(ctx context.Context) {
	latest, since := source.Unversioned, k.revision
	if source.Read(ctx, k.Data, func(now source.Snapshot) error { latest = now.Revision(); return nil }) != nil || latest == since {
		return
	}
	changes, listed := k.Data.Changes(since, latest)
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.revision, k.written = latest, time.Now(); k.byNode == nil {
		k.byNode = map[uint64][]*watch{}
		for _, w := range k.watches {
			for _, hash := range distinct(slices.Concat(w.scopes[own].nodes, w.scopes[wide].nodes)) {
				k.byNode[hash] = append(k.byNode[hash], w)
			}
		}
	}
	for _, change := range changes {
		for _, node := range []rdf.Term{change.S, change.O} {
			for _, w := range k.byNode[hashOf(node)] {
				w.raise(touched, own, wide)
			}
		}
	}
	for _, w := range k.watches {
		// A thing that is not found yet has no node to watch.
		if !listed || w.record != nil && (w.isUnconfirmed() || w.Asked != nil && !w.Asked.IsSettled) {
			w.raise(touched, own, wide)
		}
	}
}

func (k *keeper) startRecalls(ctx context.Context, work *sync.WaitGroup, hasPartners bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	share := time.Duration(idleShare)
	if time.Since(k.written) < 2*tick {
		share = busyShare
	}
	earned := min(time.Since(k.credited)/share, burst)
	k.credited = time.Now()
	for s, most := range [...]int{own: 1, wide: widesAtOnce} {
		k.credit[s] = min(k.credit[s]+earned, burst)
		for s := scope(s); k.busy[s] < most; {
			w := k.mostPressing(s, hasPartners)
			if w == nil {
				break
			}
			w.scopes[s].need, w.scopes[s].isBusy = none, true
			k.busy[s]++
			id := w.ID
			work.Go(func() { k.recall(ctx, w, id, s) })
		}
	}
}

// mostPressing keeps half of the credit from polls, so that a write is answered at once.
func (k *keeper) mostPressing(s scope, hasPartners bool) (first *watch) {
	for _, w := range k.watches {
		state := &w.scopes[s]
		if w.record == nil || state.isBusy || time.Now().Before(state.notUntil) || s == wide && (w.Own.Inputs == "" || w.scopes[own].need == awaited) {
			continue
		}
		poll := latestPoll
		if s == wide && hasPartners {
			poll = min(max(time.Since(w.Wide.Changed)/10, soonestPoll), poll)
		}
		if k.revision == source.Unversioned {
			poll = min(poll, blindPoll)
		}
		if time.Since(state.made) > poll {
			w.raise(overdue, s)
		}
		if state.need == none || state.need < awaited && k.credit[s] <= 0 || state.need < touched && k.credit[s] < burst/2 {
			continue
		}
		if first == nil || state.need > first.scopes[s].need || state.need == first.scopes[s].need && state.made.Before(first.scopes[s].made) {
			first = w
		}
	}
	return first
}

func (k *keeper) recall(ctx context.Context, w *watch, id string, s scope) {
	began := time.Now()
	c, err := [...]func(context.Context, string) (*record, error){own: k.refreshOwn, wide: k.refreshWide}[s](ctx, id)
	spent := time.Since(began)
	if s == wide && (c == nil || c.Wide.HasFault) {
		spent = min(spent, burst/4) // it may only have waited for a silent partner
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	state := &w.scopes[s]
	if err != nil && ctx.Err() == nil {
		if !state.isFailing {
			k.Logger.Error("a case cannot be brought up to date", "case", id, "error", err)
		}
		state.need, state.notUntil = max(state.need, touched), time.Now().Add(time.Second)
	}
	state.isBusy, state.isFailing, k.credit[s] = false, err != nil, k.credit[s]-spent
	k.busy[s]--
	select {
	case k.news <- struct{}{}:
	default:
	}
}
