package roles

import (
	"context"
	"errors"
	"log/slog"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"pets/internal/policy/access"
	"pets/internal/policy/checkpoint"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk/names"
	"pets/internal/walk/view"
)

// lag is how old the lists may be for a query, if the source cannot say when it changes.
const lag = 1500 * time.Millisecond

// Summarizer walks a view from some things, and sums that up.
type Summarizer func(ctx context.Context, query uuid.UUID, shown *view.CallerView, way view.Way, things []rdf.Term) view.Summary

// Keeper has the partners that have roles, and keeps up their lists. It is safe for concurrent use.
type Keeper struct {
	// Checkpoint, if it is set before the first roles, has the lists outlast a restart.
	Checkpoint *checkpoint.Folder

	self      string
	data      *source.Followers
	summarize Summarizer
	logger    *slog.Logger
	now       atomic.Pointer[kept]
	underWay  underWay
	hearsay   hearsay
}

// kept is for one set of roles.
type kept struct {
	*source.Follower[lists]
	partners *partnerSet
	drop     context.CancelFunc
}

// NewKeeper returns the keeper of the server called self, with no roles yet.
func NewKeeper(self string, data *source.Followers, summarize Summarizer, logger *slog.Logger) *Keeper {
	return &Keeper{self: self, data: data, summarize: summarize, logger: logger}
}

// Adopt puts the roles of a policy in force.
func (k *Keeper) Adopt(policy *access.Policy) {
	partners, old := partnersOf(policy), k.now.Load()
	if old != nil && reflect.DeepEqual(old.partners.all, partners.all) {
		return
	} else if old != nil {
		old.drop()
	}
	if len(partners.all) == 0 {
		k.now.Store(nil)
		return
	}
	next := &kept{partners: partners}
	next.Follower = source.Follow(k.data,
		func(ctx context.Context, step source.Step[lists]) (*lists, error) {
			return nextLists(ctx, partners, step)
		},
		func(err error) { k.logger.Error("what was delivered to the partners cannot be listed", "error", err) })
	dropped, drop := context.WithCancel(context.Background())
	forget := checkpoint.Keep(k.Checkpoint, partners.key(), next.Follower, (*lists).pack, unpackLists)
	next.drop = func() {
		forget()
		drop()
	}
	k.now.Store(next)
	k.data.Go(func(ctx context.Context) {
		defer context.AfterFunc(ctx, drop)()
		next.KeepUp(dropped)
	})
}

// IsPrepared reports whether the first lists have been made, or have failed.
func (k *Keeper) IsPrepared() bool {
	now := k.now.Load()
	if now == nil {
		return true
	}
	latest, failing := now.Latest()
	return latest != nil || failing
}

// errUnlisted is all that a caller is told, since the cause may quote names that it is not shown.
var errUnlisted = errors.New("the list of what was delivered is not ready; the server's log may say why")

// NamesFor returns the list that a partner with a role is told, of one state or of one no older than maxAge.
func (k *Keeper) NamesFor(ctx context.Context, partner string, data source.Snapshot, maxAge time.Duration) (names.Set, error) {
	now := k.now.Load()
	if now == nil {
		return names.Set{}, nil
	}
	made, err := now.At(ctx, data, maxAge)
	if err != nil {
		return names.Set{}, errUnlisted
	}
	return made.told[partner], nil
}

// Attach gives a view of some data its trade, if any partner has a role. For a caller with a role, that takes the place of the data.
func (k *Keeper) Attach(shown *view.CallerView, caller access.Caller, data source.Snapshot) {
	now := k.now.Load()
	if now == nil {
		return
	}
	config := config{Keeper: k, kept: now, data: data}
	if caller.IsUnderRole() {
		config.caller, config.showsChain = caller.Name, caller.Grant.Role.ShowsChain
		config.restrict(shown)
		shown.Listed = &listing{revision: data.Revision(), make: config.copyAll}
		shown.Data = shown.Listed
	} else if shown.Grant != nil {
		config.grant = shown.Grant
	}
	shown.NewTrade = config.newTrade
}

// config is what all the walks of one caller's query share.
type config struct {
	*Keeper
	kept *kept
	data source.Snapshot
	// caller is set if it has a role, and grant if it has a hand-written one.
	caller     string
	showsChain bool
	grant      *view.Grant
	// isNarrow keeps to the starts of a walk, whichever way it goes.
	isNarrow bool
}

var nothing = memory.New(nil, nil)

func (c config) restrict(shown *view.CallerView) {
	shown.Data, shown.Listed, shown.Private = nothing, nothing, false
	shown.NewFilter = view.Whole(nothing).NewFilter // a scope has nothing private
	shown.Grant = &view.Grant{Steps: Steps, IsRole: true, Holds: func(rdf.Term) bool { return true }}
	shown.Prefixes = func(ctx context.Context) (rdf.Prefixes, error) {
		prefixes := Prefixes.OverData(nil)
		ofData, err := c.data.Prefixes(ctx)
		if ofData[""] != "" {
			prefixes[""] = ofData[""]
		}
		return prefixes, err
	}
}

func (c config) copyAll(ctx context.Context) (source.Snapshot, error) {
	t := c.open()
	t.books.open(ctx)
	t.admitAll()
	copied, err := t.shown.copied(ctx)
	if err != nil {
		return nil, t.describe(err)
	}
	return copied, nil
}

// Shown returns all the triples of some data that a partner's role shows it.
func Shown(ctx context.Context, data source.Snapshot, policy *access.Policy, partner string) ([]rdf.Triple, error) {
	t := config{kept: &kept{partners: partnersOf(policy)}, data: data, caller: partner, showsChain: policy.RoleOf(partner).ShowsChain}.open()
	t.books.open(ctx)
	t.admitAll()
	return t.shown.triples(ctx)
}
