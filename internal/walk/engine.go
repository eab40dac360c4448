// Package walk is the walk: it follows a path over one server's edges, hands
// it to other servers at false nodes, and puts their reports together.
//
// A query is a diffusing computation. Each server keeps one run for it, which
// visits each (node, position) once. The request that wakes an idle run stays
// open and carries all that the run finds, until the run and the requests that
// it opened are done; a request that finds the run busy leaves its tasks and
// returns. The open requests thus form a tree, and no cycle can deadlock.
//
// docs/internals/architecture.md gives the order in which to read its files.
package walk

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// Config is what an Engine is made from.
type Config struct {
	// Name labels this server's edges and errors. Replicas share one.
	Name string
	// Identity keeps this server's blank nodes apart from those of others. It
	// is Name unless set, which it must be where another server may have that name.
	Identity string

	Source source.Source
	// Network reaches other servers. Without one, no node is false.
	Network peers.Network
	// Partners, if set, tells which other servers have a node. It needs a Network.
	Partners peers.Partners
	Limits   Limits
	// Memory is what the process has for all its queries. Without it there is no limit.
	Memory *budget.Pool
	Logger *slog.Logger
}

// Limits bounds what queries can cost one server. A zero field means its default.
type Limits struct {
	Timeout    time.Duration // for a whole query
	States     int           // in one query
	PeerEvents int           // from one peer in one query
	Runs       int           // at work for other servers at once
	Nesting    int           // of a path that a peer sends
}

// DefaultLimits is far above what real supply chains need.
func DefaultLimits() Limits {
	return Limits{Timeout: 30 * time.Second, States: 10_000_000, PeerEvents: 50_000_000, Runs: 1024, Nesting: syntax.MaxNesting}
}

func (l Limits) withDefaults() Limits {
	defaults := DefaultLimits()
	return Limits{
		Timeout:    cmp.Or(l.Timeout, defaults.Timeout),
		States:     cmp.Or(l.States, defaults.States),
		PeerEvents: cmp.Or(l.PeerEvents, defaults.PeerEvents),
		Runs:       cmp.Or(l.Runs, defaults.Runs),
		Nesting:    cmp.Or(l.Nesting, defaults.Nesting),
	}
}

// Engine walks paths for one server, and one of its callers. It is safe for concurrent use.
type Engine struct {
	config     Config
	instance   protocol.Instance
	blankScope string
	runs       *registry
	failures   *peers.Failures
	holdings   *peers.Holdings // nil under a grant, whose view has other IDs
	inquired   *inquired

	asker
}

// NewEngine returns an engine with no runs.
func NewEngine(config Config) *Engine {
	config.Limits = config.Limits.withDefaults()
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	nameHash := sha256.Sum256([]byte(cmp.Or(config.Identity, config.Name)))
	return &Engine{
		config:     config,
		instance:   protocol.Instance(rand.Uint64() | 1),
		blankScope: fmt.Sprintf("_:n%x_", nameHash[:4]),
		runs:       newRegistry(config.Memory),
		failures:   new(peers.Failures),
		holdings:   new(peers.Holdings),
		inquired:   new(inquired),
	}
}

// For returns the engine as it serves one request of a named caller. What that
// caller asks for is kept apart from what others do. With a grant, it is as if the
// server held nothing but the grant's view.
func (e *Engine) For(caller string, grant *privacy.Grant) *Engine {
	own := *e
	own.caller, own.grant, own.config.Source = caller, grant, source.Pinned(e.config.Source)
	if grant != nil {
		own.config.Source, own.holdings = grant.Listed, nil
	}
	return &own
}

// Local spells a term of a result as this server's data does.
func (e *Engine) Local(term rdf.Term) rdf.Term {
	if label, own := strings.CutPrefix(string(term), e.blankScope); own {
		return rdf.Blank(label)
	}
	return term
}

// walked returns the data with the rows that tie it to other servers.
func (e *Engine) walked() source.Source {
	if e.grant != nil {
		return e.grant.Data
	}
	return e.config.Source
}

// Name returns the server's name.
func (e *Engine) Name() string { return e.config.Name }

// Source returns the server's data, private parts included.
func (e *Engine) Source() source.Source { return e.config.Source }

// Config returns what the engine was made from.
func (e *Engine) Config() Config { return e.config }

// Limits returns the limits in force.
func (e *Engine) Limits() Limits { return e.config.Limits }

// Begin gives a query its budget of time and memory, which end gives back.
// Within another such context, it draws on the same budget.
func (e *Engine) Begin(ctx context.Context) (_ context.Context, end func()) {
	ctx, closeAccount := e.config.Memory.Open(ctx)
	ctx, cancel := context.WithTimeout(ctx, e.config.Limits.Timeout)
	return ctx, func() {
		cancel()
		closeAccount()
	}
}

// Instance returns the number that tells this engine from every other.
func (e *Engine) Instance() protocol.Instance { return e.instance }

// Runs counts the runs at work, and those kept in case more tasks come.
func (e *Engine) Runs() (busy, idle int) { return e.runs.count() }

// Forget frees the idle runs of an attempt that is over, and tells the servers that worked for them.
func (e *Engine) Forget(query uuid.UUID, attempt uint64) {
	for _, r := range e.runs.takeIdle(query, attempt) {
		r.courier.dismiss()
	}
}

// DropIdleRuns frees at once what would otherwise expire in a few seconds.
func (e *Engine) DropIdleRuns() { e.runs.dropIdle() }

// Catalog returns the server's data as a caller may see it.
func (e *Engine) Catalog(private bool) source.Catalog {
	if private {
		return source.Metered{Catalog: e.config.Source}
	}
	return source.Metered{Catalog: privacy.Public(e.config.Source, e.config.Logger)}
}

func (e *Engine) newTerms() *refs.Terms { return refs.NewTerms(e.walked().NewReader(), e.blankScope) }
