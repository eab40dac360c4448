package node

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"pets/internal/ingest"
	"pets/internal/node/backup"
	"pets/internal/node/check"
	"pets/internal/policy/access"
	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
)

// ErrAccessChanged refuses the rest of a query, which would else be answered under two policies.
var ErrAccessChanged = errors.New("what this caller may see has changed during the query: ask again")

// Session is one request of one caller. All that it reads is of one state of the server.
type Session struct {
	query.Service
	Caller access.Caller
	ID     uuid.UUID // of the query

	node *Node
	pin  *pin
}

// Open begins a request that starts at this server. The session must be closed.
func (n *Node) Open(ctx context.Context, caller access.Caller) (*Session, error) {
	return n.open(ctx, caller, uuid.New())
}

// open gives a query that has been here before the state that it read then.
func (n *Node) open(ctx context.Context, caller access.Caller, id uuid.UUID) (_ *Session, err error) {
	s := &Session{Caller: caller, ID: id, node: n, pin: n.pins.join(id)}
	if s.pin == nil {
		n.Guard.Settle(ctx, caller)
		added := &pin{query: id, caller: caller.Name, policy: n.Guard.Access()}
		if added.data, err = n.Config.Data.Snapshot(ctx); err != nil {
			return nil, err
		} else if s.pin, err = n.pins.add(added); err != nil {
			return nil, err
		}
	}
	if err := s.takeView(ctx); err != nil {
		s.leave(0)
		return nil, err
	}
	return s, nil
}

func (s *Session) takeView(ctx context.Context) error {
	n, key := s.node, viewKey{s.Caller.Name, s.Caller.Rights, s.Caller.MayAsk()}
	if policy := n.Guard.Access(); policy != s.pin.policy {
		before, now := s.pin.policy.Named(key.name), policy.Named(key.name)
		if before.Rights != now.Rights || !before.Grant.SharesTheSame(now.Grant) {
			return ErrAccessChanged
		}
	}
	shown := n.pins.viewOf(s.pin, key, nil)
	if shown == nil {
		made, err := n.Guard.View(ctx, s.Caller, s.pin.data)
		if err != nil {
			return err
		}
		made.Age = n.Freshness.ageOf(s.pin.data)
		made.Age.Stale = append(made.Age.Stale, n.unmetPartners(ctx, s.Caller, s.pin.data, s.pin.policy)...)
		shown = n.pins.viewOf(s.pin, key, made)
	}
	s.Service = query.Service{Walker: n.Engine.Over(shown), MatchLimits: n.Config.MatchLimits}
	return nil
}

func (s *Session) leave(timeLeft time.Duration) { s.node.pins.leave(s.pin, timeLeft) }

// Close lets go of the state, here and at the servers that took part.
func (s *Session) Close() {
	s.Walker.Finish()
	s.node.pins.end(s.ID)
	s.leave(0)
}

// Options returns those of a query that sets none.
func (s *Session) Options() query.Options { return query.Options{ID: s.ID, TTL: walk.DefaultTTL} }

// Report makes a trace or a recall.
func (s *Session) Report(ctx context.Context, request report.Request, options query.Options) (*report.Report, error) {
	reports := report.Service{Queries: &s.Service, Along: s.node.Config.Along, LeftOut: source.LeftOutOf(s.pin.data)}
	if s.isStaff() {
		reports.Feeds, _ = s.pin.data.(source.Fed)
	}
	return reports.Make(ctx, request, options)
}

// isStaff tells the firm's own people from a partner that may read.
func (s *Session) isStaff() bool {
	return s.Caller.May(access.Read) && (s.Caller.May(access.Private) || s.Caller.May(access.Write))
}

// Feeds is for a caller with the right read. An error may quote any cell of its file, so not all are told it.
func (s *Session) Feeds(ctx context.Context) ([]FeedState, error) {
	feeds := s.node.Freshness.FeedsOf(s.pin.data)
	hides, err := s.hidesAny(ctx, s.pin.data)
	for i := range feeds {
		if feeds[i].Error != nil && (hides || !s.isStaff()) {
			feeds[i].Error = errors.New("it could not be loaded; the server's log says why")
		}
	}
	return feeds, err
}

// Without leaves out of the caller's catalog what only one feed has. To all but staff, there are no feeds.
func (s *Session) Without(feed string) source.Matcher {
	into := ingest.Into{Feed: source.Feed{Name: feed}, Replace: s.isStaff(), Force: true}
	return into.Rest(s.pin.data, s.Walker.Catalog())
}

// hidesAny reports whether a state has something that the caller may not see.
func (s *Session) hidesAny(ctx context.Context, state source.Snapshot) (bool, error) {
	if s.Walker.Private {
		return false, nil
	}
	return source.Has(ctx, state, rdf.Triple{P: rdf.Private})
}

// Labels calls nodes what a report would.
func (s *Session) Labels(ctx context.Context, nodes []rdf.Term, along string) []report.Named {
	return report.Labels(ctx, &s.Service, s.Options(), nodes, along)
}

// Check finds the faults in the server's ties to others. It is for a caller with the right read.
func (s *Session) Check(ctx context.Context) (check.Report, error) {
	n := s.node
	found, err := check.Run(ctx, n.Config.Engine, s.Walker.CallerView)
	if err == nil {
		if len(n.Partners.PartnerSet(ctx, nil).Partners) > 0 { // which waits for the lists that are on their way
			_, _ = n.Guard.Names.Current(ctx, false) // its failure is logged
		}
		found.Partners(ctx, n.Partners, s.Walker.Catalog(), s.Walker.Private)
		ctx, end := s.Walker.Begin(ctx)
		defer end()
		if trade := s.Walker.Trade(ctx, s.ID); trade != nil {
			found.HandOvers(ctx, trade)
		}
	}
	return found, err
}

// Backup copies the state. It is for a caller with the rights read and private.
func (s *Session) Backup(ctx context.Context) (backup.Copy, error) {
	copied, err := backup.Take(ctx, s.pin.data, s.node.Records)
	if !s.Caller.May(access.Admin) {
		copied.DropSecrets()
	}
	return copied, err
}
