// Package policy decides what each caller may see: by its token, by private marks, and by its grant.
package policy

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"pets/internal/policy/access"
	"pets/internal/policy/checkpoint"
	"pets/internal/policy/grants"
	"pets/internal/policy/listing"
	"pets/internal/policy/privacy"
	"pets/internal/policy/roles"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
	"pets/internal/walk/view"
)

// Config is what a Guard is made from.
type Config struct {
	Name string // of the server
	Data source.Source
	// Prefixes outrank those of the data.
	Prefixes rdf.Prefixes
	// Patience is how long a caller waits for its view, or for its prefixes.
	Patience time.Duration
	// Refresh is how old a list of names may be, if the source cannot say when it changes.
	Refresh time.Duration
	// Checkpoint is a folder in which a store's views and list outlast a restart, if there is one.
	Checkpoint string
	Logger     *slog.Logger
	Summarize  roles.Summarizer
}

// Guard gives each caller its view of one server. It is safe for concurrent use.
type Guard struct {
	// Names is the server's own list.
	Names *listing.List

	config     Config
	access     atomic.Pointer[access.Policy]
	followers  *source.Followers
	checkpoint *checkpoint.Folder
	views      *grants.Keeper
	roles      *roles.Keeper
	prefixes   *privacy.PrefixFilter
	indexing   atomic.Bool // the codes, for the first time
}

// NewGuard begins to follow the data, until it is closed.
func NewGuard(config Config, first *access.Policy) *Guard {
	followers := source.NewFollowers(config.Data)
	g := &Guard{
		config: config, followers: followers,
		Names:    listing.New(followers, config.Refresh, config.Logger),
		views:    grants.NewKeeper(followers, config.Prefixes, config.Logger),
		roles:    roles.NewKeeper(config.Name, followers, config.Summarize, config.Logger),
		prefixes: privacy.NewPrefixFilter(followers, config.Prefixes, config.Logger),
	}
	g.checkpoint = checkpoint.Open(config.Checkpoint, followers, config.Logger)
	g.views.Checkpoint, g.Names.Checkpoint, g.roles.Checkpoint = g.checkpoint, g.checkpoint, g.checkpoint
	g.Adopt(first)
	g.checkpoint.Start()
	return g
}

// Close waits for all that reads the data to stop.
func (g *Guard) Close() {
	g.checkpoint.Close()
	g.followers.Close()
}

// Adopt puts a policy in force.
func (g *Guard) Adopt(policy *access.Policy) {
	for _, warning := range policy.Warnings {
		g.config.Logger.Warn("in the access file, " + warning)
	}
	g.views.Adopt(policy)
	g.roles.Adopt(policy)
	g.access.Store(policy)
}

// IsPrepared reports whether no caller would have to wait for a first view, or for the index of codes.
func (g *Guard) IsPrepared() bool {
	return !g.indexing.Load() && g.views.Unmade() == 0 && g.roles.IsPrepared()
}

// Access returns the policy in force.
func (g *Guard) Access() *access.Policy { return g.access.Load() }

// Settle waits for any work on a caller's view, so that a snapshot which is taken next is likely to have one.
func (g *Guard) Settle(ctx context.Context, caller access.Caller) {
	if caller.IsUnderGrant() && !caller.IsUnderRole() {
		ctx, cancel := context.WithTimeout(ctx, g.config.Patience)
		defer cancel()
		g.views.Settle(ctx, caller)
	}
}

// View returns one state as a caller may see it, which holds until the snapshot is released.
func (g *Guard) View(ctx context.Context, caller access.Caller, now source.Snapshot) (shown *view.CallerView, err error) {
	if shown, err = g.viewByGrant(ctx, caller, now); err == nil {
		g.roles.Attach(shown, caller, now)
	}
	return shown, err
}

// viewByGrant shows nothing to a caller that has a role.
func (g *Guard) viewByGrant(ctx context.Context, caller access.Caller, now source.Snapshot) (*view.CallerView, error) {
	shown := privacy.View(now, caller.May(access.Private), g.config.Logger)
	if shown.Caller = caller.Name; caller.May(access.Read) {
		shown.Prefixes = func(ctx context.Context) (rdf.Prefixes, error) { return g.prefixesOf(ctx, now, shown.Private) }
		return shown, nil
	}
	ctx, cancel := context.WithTimeout(ctx, g.config.Patience)
	defer cancel()
	share, err := g.shareOf(ctx, caller, now, grants.Lag)
	if err != nil {
		return nil, err
	}
	shown.Data, shown.Listed, shown.Grant = share.Data, share.Listed, &share.Grant
	shown.Prefixes = func(context.Context) (rdf.Prefixes, error) { return share.Prefixes.Over(nil), nil }
	return shown, nil
}

func (g *Guard) shareOf(ctx context.Context, caller access.Caller, now source.Snapshot, lag time.Duration) (*grants.Share, error) {
	if !caller.MayAsk() || caller.IsUnderRole() {
		return grants.Nothing, nil
	}
	return g.views.At(ctx, caller, now, lag)
}

func (g *Guard) prefixesOf(ctx context.Context, now source.Snapshot, private bool) (rdf.Prefixes, error) {
	if private {
		ofData, err := now.Prefixes(ctx)
		return g.config.Prefixes.OverData(ofData), err
	}
	ctx, cancel := context.WithTimeout(ctx, g.config.Patience)
	defer cancel()
	return g.prefixes.Public(ctx, now)
}

// longestWaitForList keeps a partner's link alive while a large view is being made.
const longestWaitForList = time.Minute

// NamesFor returns the list that a partner which may ask is told.
func (g *Guard) NamesFor(ctx context.Context, caller access.Caller) (list names.List, err error) {
	if !caller.IsUnderGrant() {
		return g.Names.Current(ctx, caller.May(access.Private))
	}
	asked := time.Now()
	ctx, cancel := context.WithTimeout(ctx, longestWaitForList)
	defer cancel()
	g.Settle(ctx, caller)
	err = source.Read(ctx, g.config.Data, func(now source.Snapshot) (err error) {
		if caller.IsUnderRole() {
			list.Set, err = g.roles.NamesFor(ctx, caller.Name, now, g.config.Refresh)
			return err
		}
		share, err := g.shareOf(ctx, caller, now, g.config.Refresh)
		if err == nil {
			list = share.Names
		}
		return err
	})
	list.AsOf = asked
	return list, err
}
