package grants

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	// Lag is how old a view may be for a query, if its source cannot say when it changes.
	Lag = 1500 * time.Millisecond
	// longestBuild is generous, since callers give up by themselves and the next can use the view.
	longestBuild = 10 * time.Minute
	// retryAfter spares a failing source.
	retryAfter = time.Second
)

// ErrUnmade is all that a caller is told of a failure, whose cause may quote names outside its view.
var ErrUnmade = errors.New("the view of this caller's grant is not ready")

// Keeper holds the views of one server. It is safe for concurrent use.
type Keeper struct {
	data     source.Source
	prefixes rdf.Prefixes
	logger   *slog.Logger
	ctx      context.Context
	stop     context.CancelFunc
	work     sync.WaitGroup

	mu   sync.Mutex
	kept map[string]*kept // by the caller's name
}

// kept is the view of one grant, over time.
type kept struct {
	name   string
	grant  *access.Grant
	turn   chan struct{} // held while the view is checked or made
	latest atomic.Pointer[edition]
}

// edition is one attempt at a view.
type edition struct {
	view     *View // nil if it failed
	cause    string
	read     *footprint
	prefixes rdf.Prefixes
	version  uint64
	// asOf is a time at which it had all that was written.
	asOf time.Time
}

// NewKeeper returns a keeper with no views. The prefixes outrank those of the data.
func NewKeeper(data source.Source, prefixes rdf.Prefixes, logger *slog.Logger) *Keeper {
	k := &Keeper{data: data, prefixes: prefixes, logger: logger, kept: map[string]*kept{}}
	k.ctx, k.stop = context.WithCancel(context.Background())
	return k
}

// Close waits for the work on views to stop.
func (k *Keeper) Close() {
	k.mu.Lock()
	k.stop()
	k.mu.Unlock()
	k.work.Wait()
}

// StopInference is for data that is under grants: an inferred edge could tell of one outside a view.
func StopInference(data source.Source) {
	if inferring, ok := data.(interface{ StopInference() }); ok {
		inferring.StopInference()
	}
}

// Adopt drops the views that a policy lacks, and begins to make its own, one by one.
func (k *Keeper) Adopt(policy *access.Policy) {
	grants := granted(policy)
	if len(grants) > 0 {
		StopInference(k.data)
	}
	k.mu.Lock()
	maps.DeleteFunc(k.kept, func(name string, _ *kept) bool { return grants[name] == nil })
	k.mu.Unlock()
	var views []*kept
	for _, name := range slices.Sorted(maps.Keys(grants)) {
		if policy.Anonymous&access.Read == 0 {
			views = append(views, k.keptFor(name, grants[name]))
		}
	}
	k.inBackground(func() {
		for _, view := range views {
			_, _, _ = k.current(k.ctx, view, Lag) // a failure is logged
		}
	})
}

func (k *Keeper) inBackground(work func()) (started bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if started = k.ctx.Err() == nil; started {
		k.work.Go(work)
	}
	return started
}

func (k *Keeper) keptFor(name string, grant *access.Grant) *kept {
	k.mu.Lock()
	defer k.mu.Unlock()
	if held := k.kept[name]; held == nil || !held.grant.SharesTheSame(grant) {
		k.kept[name] = &kept{name: name, grant: grant, turn: make(chan struct{}, 1)}
	}
	return k.kept[name]
}

// Of returns a caller's view. It has every write so far or, if the source cannot
// say when it changes, those older than lag. The time is when it was last right.
func (k *Keeper) Of(ctx context.Context, caller access.Caller, lag time.Duration) (*View, time.Time, error) {
	return k.current(ctx, k.keptFor(caller.Name, caller.Grant), lag)
}

func (k *Keeper) current(ctx context.Context, held *kept, lag time.Duration) (*View, time.Time, error) {
	asked := time.Now()
	for {
		if e := held.latest.Load(); k.holds(e, asked, lag) && e.view != nil {
			return e.view, asked, nil
		} else if k.holds(e, asked, lag) {
			return nil, asked, fmt.Errorf("%w: the server's log has the cause", ErrUnmade)
		}
		select {
		case held.turn <- struct{}{}:
		case <-ctx.Done():
			return nil, asked, fmt.Errorf("%w: it is still being made", ErrUnmade)
		}
		if k.holds(held.latest.Load(), asked, lag) {
			<-held.turn
		} else if !k.inBackground(func() { held.latest.Store(k.renew(held)); <-held.turn }) {
			<-held.turn
			return nil, asked, fmt.Errorf("%w: the server is shutting down", ErrUnmade)
		}
	}
}

func (k *Keeper) holds(e *edition, asked time.Time, lag time.Duration) bool {
	switch {
	case e == nil:
		return false
	case e.view == nil:
		return asked.Sub(e.asOf) < retryAfter
	case e.version == 0:
		return asked.Sub(e.asOf) < lag
	default:
		return e.asOf.After(asked) || k.data.Changes(e.version).Version == e.version
	}
}

func (k *Keeper) renew(held *kept) *edition {
	ctx, cancel := context.WithTimeout(k.ctx, longestBuild)
	defer cancel()
	old := held.latest.Load()
	if old == nil {
		old = new(edition)
	}
	e := &edition{asOf: time.Now()}
	changes := k.data.Changes(old.version)
	data := source.Pinned(k.data)
	ofData, err := data.Prefixes(ctx)
	e.version, e.prefixes = changes.Version, k.prefixes.OverData(ofData)
	if err == nil && old.view != nil && changes.Listed && maps.Equal(e.prefixes, old.prefixes) && !slices.ContainsFunc(changes.Triples, old.read.covers) {
		e.view, e.read = old.view, old.read
		return e
	}
	if e.read = (&footprint{Source: data}); err == nil {
		e.view, err = Make(ctx, e.read, held.grant, e.prefixes)
	}
	if e.read.finish(); err != nil {
		if e.cause, e.asOf = err.Error(), time.Now(); e.cause != old.cause && k.ctx.Err() == nil {
			k.logger.Error("the view of a grant cannot be made", "caller", held.name, "error", err)
		}
		return e
	}
	for _, warning := range e.view.Warnings {
		if old.view == nil || !slices.Contains(old.view.Warnings, warning) {
			k.logger.Warn("in the access file, "+warning, "caller", held.name)
		}
	}
	return e
}
