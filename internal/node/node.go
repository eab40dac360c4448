// Package node is one server with no HTTP in it: its data, its callers' views of
// that, its walks and its partners.
package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"pets/internal/node/audit"
	"pets/internal/node/cases"
	"pets/internal/policy"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// Config is what a Node is made from.
type Config struct {
	Data   source.Source
	Engine walk.Config
	// Prefixes outrank those of the data.
	Prefixes rdf.Prefixes
	// Access is the access file's policy. Without one anyone may read, no one
	// sees what is private, and only Loopback allows writes.
	Access   *access.Policy
	Partners partners.Config
	// Audit, if set, gets a line for each request.
	Audit *audit.Log
	// Loopback says that the server listens on a loopback address.
	Loopback    bool
	Limits      Limits
	MatchLimits match.Limits
	// Along is one step down, for a report that names none.
	Along string
	// Checkpoint is a folder for what the server has worked out from a store, if it has one.
	Checkpoint string
	// Logs is the path of the logs.yaml by which uploads are read, if there is one.
	Logs  string
	Cases cases.Settings
	// Passing is set for a process that asks one question and ends. It leaves the cases of its store alone.
	Passing bool
}

// Limits bounds what callers can ask of a server. A zero field means its default.
type Limits struct {
	QueryBytes   int64
	RequestBytes int64 // of a packet from a peer
	UploadBytes  int64
	Queries      int // at once
	Rate         int // requests a second from one caller
}

// DefaultLimits is far above real use.
func DefaultLimits() Limits {
	return Limits{QueryBytes: 64 << 10, RequestBytes: 16 << 20, UploadBytes: 1 << 30, Queries: 512, Rate: 10_000}
}

func (l Limits) withDefaults() Limits {
	defaults := DefaultLimits()
	return Limits{
		QueryBytes:   cmp.Or(l.QueryBytes, defaults.QueryBytes),
		RequestBytes: cmp.Or(l.RequestBytes, defaults.RequestBytes),
		UploadBytes:  cmp.Or(l.UploadBytes, defaults.UploadBytes),
		Queries:      cmp.Or(l.Queries, defaults.Queries),
		Rate:         cmp.Or(l.Rate, defaults.Rate),
	}
}

// Node is safe for concurrent use.
type Node struct {
	// Config is what it was made from, with the defaults.
	Config    Config
	Logger    *slog.Logger
	Engine    *walk.Engine
	Guard     *policy.Guard
	Partners  *partners.Roster
	Rates     *Rates
	Cases     *cases.Desk
	Freshness Freshness
	Jobs      Jobs
	// Records are those of Config.Data or, if that keeps none, in memory.
	Records source.Records
	// LinkBatches counts those that came by a link.
	LinkBatches atomic.Int64

	pins     pins
	parties  parties
	replicas replicas
	began    time.Time
	ready    atomic.Bool // the first exchange with each partner is over
	// prepared stays set, so that a grant which is added later does not take the server out of service.
	prepared atomic.Bool
}

// New returns a server that links to its partners, if it has any, until it is closed.
func New(config Config) *Node {
	logger := cmp.Or(config.Engine.Logger, slog.New(slog.DiscardHandler)).With("server", config.Engine.Name)
	config.Limits, config.Engine.Logger, config.Engine.Instance = config.Limits.withDefaults(), logger, protocol.NewInstance()
	n := &Node{}
	guard := policy.NewGuard(policy.Config{
		Name: config.Engine.Name, Summarize: n.summarize,
		Data: config.Data, Prefixes: config.Prefixes, Logger: logger, Checkpoint: config.Checkpoint,
		Patience: cmp.Or(config.Engine.Limits.Timeout, walk.DefaultLimits().Timeout), Refresh: cmp.Or(config.Partners.Refresh, partners.DefaultRefresh),
	}, cmp.Or(config.Access, defaultPolicy(config.Loopback)))
	shared, isShared := config.Data.(source.Shared)
	roster := partners.NewRoster(config.Partners, partners.Server{
		Instance: config.Engine.Instance, IsReplica: isShared, Logger: logger, MaxPacket: config.Limits.RequestBytes, Own: guard.Names.Latest,
		HasRole: func(partner string) bool { return guard.Access().RoleOf(partner) != nil },
		Rights: func(partner string) (mayRead, underGrant bool) {
			caller := guard.Access().Named(partner)
			return caller.May(access.Read), caller.IsUnderGrant()
		},
	})
	config.Engine.Partners = roster.PartnerSet
	engine := walk.NewEngine(config.Engine)
	config.Engine = engine.Config()

	*n = Node{Config: config, Logger: logger, Engine: engine, Guard: guard, Partners: roster, Rates: &Rates{perSecond: config.Limits.Rate}, began: time.Now()}
	if n.Records, _ = config.Data.(source.Records); n.Records == nil {
		n.Records = memory.NewRecords()
	}
	n.Cases = n.newDesk()
	n.keepNamesFor(config.Partners.List)
	n.replicas.Shared = shared
	n.joinReplicas()
	n.parties.work, n.parties.orders = source.NewFollowers(config.Data), make(chan chan struct{})
	n.beginParties()
	if err := roster.Start(func(partner string) link.Host {
		return n.LinkHost("", func() (access.Caller, error) { return guard.Access().Named(partner), nil })
	}); err != nil {
		logger.Error("the partners cannot be linked", "error", err)
	}
	if !config.Passing {
		n.Cases.Start()
	}
	return n
}

// RecordsLast reports whether the records outlast a restart.
func (n *Node) RecordsLast() bool {
	_, keeps := n.Config.Data.(source.Records)
	return keeps
}

func defaultPolicy(loopback bool) *access.Policy {
	if loopback {
		return &access.Policy{Anonymous: access.Read | access.Write | access.Cases}
	}
	return &access.Policy{Anonymous: access.Read}
}

func (n *Node) keepNamesFor(list []partners.Entry) {
	if len(list) > 0 {
		n.Guard.Names.KeepUp()
	}
}

// Close ends the server's links, and lets go of its data.
func (n *Node) Close() {
	n.parties.work.Close()
	n.replicas.work.Close()
	n.Cases.Stop()
	n.Guard.Close()
	n.Partners.Close()
	n.pins.endAll()
}

// SetAccess puts another policy and list of partners in force or, with an error, neither.
func (n *Node) SetAccess(ctx context.Context, policy *access.Policy, list []partners.Entry) error {
	if err := partners.Check(list); err != nil {
		return err
	}
	if policy != nil {
		if err := grants.Check(ctx, policy, n.Config.Data, n.Config.Prefixes); err != nil {
			return err
		}
		n.Guard.Adopt(policy)
		defer n.awaitParties(ctx)
	}
	defer n.Partners.EndRevoked()
	n.keepNamesFor(list)
	return n.Partners.Set(list)
}

// Identify returns the caller behind a token. It also knows the one that a partner without a URL is listed with.
func (n *Node) Identify(token string) (access.Caller, error) {
	if name, listed := n.Partners.ByToken(token); listed {
		return n.Guard.Access().Named(name), nil
	}
	return n.Guard.Access().Identify(token)
}

// longestFirstExchange keeps a partner that never finishes from keeping this server out of service.
const longestFirstExchange = 2 * time.Minute

// briefWork is how long Ready waits for what a small server does at once.
const briefWork = 250 * time.Millisecond

// Ready reports why the server cannot give whole answers just now, if it cannot.
func (n *Node) Ready(ctx context.Context) error {
	if err := n.Config.Data.Ping(ctx); err != nil {
		return fmt.Errorf("the data source does not answer: %w", err)
	}
	if !n.prepared.Load() {
		for began := time.Now(); !n.Guard.IsPrepared(); time.Sleep(briefWork / 50) {
			if time.Since(began) > briefWork {
				return errors.New("the views of the grants, or the index of codes, are being made")
			}
		}
		n.prepared.Store(true)
	}
	if !n.ready.Load() && time.Since(n.began) < longestFirstExchange {
		if waiting := len(n.Partners.Waiting()); waiting > 0 {
			return fmt.Errorf("the first exchange of names is under way with %d of the partners", waiting)
		}
		n.ready.Store(true)
	}
	return nil
}
