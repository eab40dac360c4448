// Package walk is the walk: it follows a path over one server's edges, hands
// it to other servers at false nodes, and puts their reports together.
//
// A query is a diffusing computation. Each server keeps one run for it, which
// visits each (node, position) once. The request that wakes an idle run stays
// open and carries all that the run finds, until the run and the requests that
// it opened are done; a request that finds the run busy leaves its tasks and
// returns. The open requests thus form a tree, and no cycle can deadlock.
package walk

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
)

// Config is what an Engine is made from.
type Config struct {
	// Name labels this server's edges and errors. Replicas share one.
	Name string
	// Identity keeps this server's blank nodes apart from those of others. It
	// is Name unless set, which it must be where another server may have that name.
	Identity string

	// Instance is made up if it is 0.
	Instance protocol.Instance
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

// Engine holds the runs of one server. It has no data: a Walker brings that. It is safe for concurrent use.
type Engine struct {
	config     Config
	blankScope string
	runs       *registry
	failures   *peers.Failures
	holdings   *peers.Holdings
	probeLog   *probeLog
}

// NewEngine returns an engine with no runs.
func NewEngine(config Config) *Engine {
	config.Limits = config.Limits.withDefaults()
	config.Instance = cmp.Or(config.Instance, protocol.NewInstance())
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	nameHash := sha256.Sum256([]byte(cmp.Or(config.Identity, config.Name)))
	return &Engine{
		config:     config,
		blankScope: fmt.Sprintf("_:n%x_", nameHash[:4]),
		runs:       newRegistry(config.Memory),
		failures:   new(peers.Failures),
		holdings:   new(peers.Holdings),
		probeLog:   new(probeLog),
	}
}

// Config returns what the engine was made from, with the defaults.
func (e *Engine) Config() Config { return e.config }

// Runs counts the runs at work, and those kept in case more tasks come.
func (e *Engine) Runs() (busy, idle int) { return e.runs.count() }

// Forget frees the idle runs of an attempt that is over, and tells the servers that worked for them.
func (e *Engine) Forget(query uuid.UUID, attempt uint64) {
	for _, r := range e.runs.takeIdle(query, attempt) {
		for _, dismiss := range r.dispatcher.dismissals() {
			dismiss()
		}
	}
}

// DropIdleRuns frees at once what would otherwise expire in a few seconds.
func (e *Engine) DropIdleRuns() { e.runs.dropIdle() }
