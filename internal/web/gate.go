package web

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/policy/privacy"
	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/partners"
)

// longestWaitForList keeps a partner's link alive while a large view is being made.
const longestWaitForList = time.Minute

// gate knows who a caller is, and gives each the server as that caller may see it.
type gate struct {
	queries *query.Service // over all the data
	roster  *partners.Roster
	views   *grants.Keeper
	sieve   *privacy.Sieve
	audit   *audit.Log
	policy  atomic.Pointer[access.Policy]
	// refresh is how old a list of names may be, if the source cannot say when it changes.
	refresh time.Duration
}

func newGate(queries *query.Service, policy *access.Policy, log *audit.Log) *gate {
	data, logger := queries.Engine.Source(), queries.Engine.Config().Logger
	g := &gate{queries: queries, audit: log, views: grants.NewKeeper(data, queries.Prefixes, logger), sieve: &privacy.Sieve{Data: data, Logger: logger}}
	g.adopt(policy)
	return g
}

func (g *gate) adopt(policy *access.Policy) {
	for _, warning := range policy.Warnings {
		g.queries.Engine.Config().Logger.Warn("in the access file, " + warning)
	}
	g.views.Adopt(policy)
	g.policy.Store(policy)
}

func (g *gate) set(ctx context.Context, policy *access.Policy, list []partners.Entry) error {
	if err := partners.Check(list); err != nil {
		return err
	}
	if policy != nil {
		if err := grants.Check(ctx, policy, g.queries.Engine.Source(), g.queries.Prefixes); err != nil {
			return err
		}
		g.adopt(policy)
	}
	defer g.roster.EndRevoked()
	return g.roster.Set(list)
}

// identify also knows the token that a partner without a URL is listed with.
func (g *gate) identify(token string) (access.Caller, error) {
	if name, listed := g.roster.ByToken(token); listed {
		return g.named(name), nil
	}
	return g.policy.Load().Identify(token)
}

func (g *gate) named(partner string) access.Caller { return g.policy.Load().Named(partner) }

// mayAsk reports whether a caller may see anything.
func mayAsk(caller access.Caller) bool {
	return caller.May(access.Read) || caller.Grant != nil && !caller.Grant.HasExpired()
}

// sightOf returns nil for a caller that may read all that is public.
func (g *gate) sightOf(ctx context.Context, caller access.Caller) (*grants.Sight, error) {
	switch {
	case caller.May(access.Read):
		return nil, nil
	case !mayAsk(caller):
		return grants.Nothing, nil
	}
	ctx, cancel := context.WithTimeout(ctx, g.queries.Engine.Limits().Timeout)
	defer cancel()
	made, _, err := g.views.Of(ctx, caller, grants.Lag)
	if err != nil {
		return nil, err
	}
	return made.For(caller), nil
}

// queriesFor answers a caller from a sight, or without one from all the data.
func (g *gate) queriesFor(caller access.Caller, sight *grants.Sight) *query.Service {
	own := *g.queries
	if sight != nil {
		own.Engine = own.Engine.For(caller.Name, &sight.Grant)
		own.Shown = func(context.Context) (rdf.Prefixes, error) { return sight.Prefixes.Over(nil), nil }
		return &own
	}
	if own.Engine = own.Engine.For(caller.Name, nil); !caller.May(access.Private) {
		own.Shown = g.publicPrefixes
	}
	return &own
}

func (g *gate) publicPrefixes(ctx context.Context) (rdf.Prefixes, error) {
	known, err := g.queries.KnownPrefixes(ctx)
	if err != nil {
		return known, err
	}
	ctx, cancel := context.WithTimeout(ctx, g.queries.Engine.Limits().Timeout)
	defer cancel()
	return g.sieve.Public(ctx, known)
}

func (g *gate) answerBatch(ctx context.Context, out wire.Outlet, caller access.Caller, header wire.Header, payload wire.Body) error {
	if g.audit != nil {
		audit.Of(ctx).Query = header.Query
	}
	sight, err := g.sightOf(ctx, caller)
	if err != nil {
		return err
	}
	return wire.AnswerBatch(ctx, out, g.queriesFor(caller, sight).Engine, header, payload, caller.May(access.Private))
}

// namesFor returns the list that a partner which may ask is told.
func (g *gate) namesFor(ctx context.Context, caller access.Caller) (names.List, error) {
	if !caller.IsUnderGrant() {
		return g.roster.Names(caller.May(access.Private))
	}
	ctx, cancel := context.WithTimeout(ctx, longestWaitForList)
	defer cancel()
	made, asOf, err := g.views.Of(ctx, caller, g.refresh)
	if err != nil {
		return names.List{}, err
	}
	list := made.For(caller).Names
	list.AsOf = asOf
	return list, nil
}

// circle marks the partners that are given a grant and give nothing back.
func (g *gate) circle(ctx context.Context, tickets []uint64) peers.Circle {
	circle := g.roster.Circle(ctx, tickets)
	for i, partner := range circle.Partners {
		if partner.Unlisted != nil && partner.Unlisted.Kind == result.ProblemDenied {
			circle.Partners[i].Closed = g.named(partner.Name()).IsUnderGrant()
		}
	}
	return circle
}

// statusesFor tells a caller under a grant only of itself, by the names in its view.
func (g *gate) statusesFor(ctx context.Context, caller access.Caller) ([]partners.Status, error) {
	statuses := g.roster.Statuses(caller.May(access.Private))
	sight, err := g.sightOf(ctx, caller)
	if sight == nil {
		return statuses, err
	}
	statuses = slices.DeleteFunc(statuses, func(status partners.Status) bool { return status.Name != caller.Name })
	for i, status := range statuses {
		statuses[i] = partners.Status{Name: status.Name, State: status.State, Heard: status.Heard}
		for _, partner := range g.roster.Circle(ctx, nil).Partners {
			if partner.Name() == caller.Name {
				statuses[i].Shared = sight.Names.Shared(partner.List.Set)
				statuses[i].Things = statuses[i].Shared
			}
		}
	}
	return statuses, nil
}
