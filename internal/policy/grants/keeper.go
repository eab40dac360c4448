package grants

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"pets/internal/policy/access"
	"pets/internal/policy/checkpoint"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// Lag is how old a view may be for a query, if its source cannot say when it changes.
const Lag = 1500 * time.Millisecond

// ErrUnmade is all that a caller is told of a failure, whose cause may quote names outside its view.
var ErrUnmade = errors.New("the view of this caller's grant is not ready")

// Keeper holds the views of one server. It is safe for concurrent use.
type Keeper struct {
	data     *source.Followers
	prefixes rdf.Prefixes
	logger   *slog.Logger
	// Checkpoint, if it is set before the first policy, has the views outlast a restart.
	Checkpoint *checkpoint.Folder

	making chan struct{}

	mu   sync.Mutex
	kept map[string]*kept // by the caller's name
}

// kept is the view of one grant, over time.
type kept struct {
	*source.Follower[View]
	grant *access.Grant
	// Its upkeep is begun once, and lasts until it is dropped.
	begun   sync.Once
	dropped context.Context
	drop    context.CancelFunc
}

// NewKeeper returns a keeper with no views. The prefixes outrank those of the data.
func NewKeeper(data *source.Followers, prefixes rdf.Prefixes, logger *slog.Logger) *Keeper {
	return &Keeper{data: data, prefixes: prefixes, logger: logger, kept: map[string]*kept{}, making: make(chan struct{}, madeAtOnce)}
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
	if len(grants) > 0 || slices.ContainsFunc(policy.Partners, func(p access.Partner) bool { return p.Role != "" }) {
		StopInference(k.data.Source)
	}
	k.mu.Lock()
	maps.DeleteFunc(k.kept, func(name string, view *kept) bool {
		if grants[name] == nil {
			view.drop()
		}
		return grants[name] == nil
	})
	k.mu.Unlock()
	var views []*kept
	for _, name := range slices.Sorted(maps.Keys(grants)) {
		if policy.Anonymous&access.Read == 0 {
			views = append(views, k.keptFor(name, grants[name]))
		}
	}
	k.data.Go(func(ctx context.Context) {
		for _, view := range views {
			_ = source.Read(ctx, k.data, func(now source.Snapshot) error { // a failure is logged
				_, err := view.At(ctx, now, Lag)
				return err
			})
			view.begun.Do(func() { k.data.Go(view.keepUp) })
		}
	})
}

func (v *kept) keepUp(ctx context.Context) {
	defer context.AfterFunc(ctx, v.drop)()
	v.KeepUp(v.dropped)
}

func (k *Keeper) keptFor(name string, grant *access.Grant) *kept {
	k.mu.Lock()
	defer k.mu.Unlock()
	if held := k.kept[name]; held == nil || !held.grant.SharesTheSame(grant) {
		renew := func(ctx context.Context, step source.Step[View]) (*View, error) {
			return k.renew(ctx, name, grant, step)
		}
		fail := func(err error) { k.logger.Error("the view of a grant cannot be made", "caller", name, "error", err) }
		if held != nil {
			held.drop()
		}
		held = &kept{Follower: source.Follow(k.data, renew, fail), grant: grant}
		forget := checkpoint.Keep(k.Checkpoint, "grant "+name, held.Follower, (*View).pack, func(saved savedView, sets []names.Set) *View { return saved.unpack(grant, sets) })
		dropped, cancel := context.WithCancel(context.Background())
		held.dropped, held.drop = dropped, func() { cancel(); forget() }
		k.kept[name] = held
	}
	return k.kept[name]
}

// Settle waits for any work on a caller's view.
func (k *Keeper) Settle(ctx context.Context, caller access.Caller) {
	k.keptFor(caller.Name, caller.Grant).Settle(ctx)
}

// At returns what a caller's grant shows of one state or, if that is unversioned, of one no older than lag.
func (k *Keeper) At(ctx context.Context, caller access.Caller, now source.Snapshot, lag time.Duration) (*Share, error) {
	switch made, err := k.keptFor(caller.Name, caller.Grant).At(ctx, now, lag); {
	case errors.Is(err, source.ErrUnfinished):
		return nil, fmt.Errorf("%w: it is still being made", ErrUnmade)
	case err != nil:
		return nil, fmt.Errorf("%w: the server's log has the cause", ErrUnmade)
	default:
		return made.For(caller, now), nil
	}
}

func (k *Keeper) renew(ctx context.Context, name string, grant *access.Grant, step source.Step[View]) (made *View, err error) {
	ofData, err := step.Now.Prefixes(ctx)
	if err != nil {
		return nil, err
	}
	var warned []string
	prefixes := k.prefixes.OverData(ofData)
	anew := func() (*View, error) { return k.makeInTurn(ctx, step.Now, grant, prefixes) }
	if step.Old == nil {
		made, err = anew()
	} else {
		if !step.Old.isUnpacked {
			warned = step.Old.Warnings()
		}
		made, err = step.Old.after(ctx, step, prefixes, anew)
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range made.Warnings() {
		if !slices.Contains(warned, warning) {
			k.logger.Warn("in the access file, "+warning, "caller", name)
		}
	}
	return made, nil
}

// madeAtOnce bounds the memory of the views that are being made, which is several times what they then keep.
const madeAtOnce = 2

func (k *Keeper) makeInTurn(ctx context.Context, data source.Snapshot, grant *access.Grant, prefixes rdf.Prefixes) (*View, error) {
	if data.Revision() == source.Unversioned { // whose time goes in waiting
		return Make(ctx, data, grant, prefixes, nil)
	}
	select {
	case k.making <- struct{}{}:
		defer func() { <-k.making }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	made, err := Make(ctx, data, grant, prefixes, nil)
	if err == nil {
		made.facts.settled.FreeScratch()
	}
	return made, err
}

// Unmade counts the views that are being made for the first time, or wait for that.
func (k *Keeper) Unmade() (count int) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, view := range k.kept {
		if latest, failing := view.Latest(); latest == nil && !failing {
			count++
		}
	}
	return count
}
