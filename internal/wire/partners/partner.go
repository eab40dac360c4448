package partners

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// partner is one entry of the roster. As a peers.Peer it asks by its link, or
// without one at its URL.
type partner struct {
	entry  Entry
	roster *Roster
	byURL  *wire.Peer // nil if it dials
	ctx    context.Context
	stop   context.CancelCauseFunc
	nudges chan struct{}
	// renewals end the pause between two polls.
	renewals chan struct{}
	known    atomic.Pointer[partnerState]
}

// partnerState is what is known of a partner at one moment. Only keepUp makes a new one.
type partnerState struct {
	link    *link.Link // nil while there is none
	dialled bool       // by this server
	list    names.List
	listed  bool
	heard   time.Time
	// linked is when the link came up, and polled when the last poll that was answered went out.
	linked, polled time.Time
	mutual         bool // it holds this server's list
	older          bool
	ofReplicas     bool  // the last link was to one
	fault          error // why the list is not being renewed
	// tried is set once the first exchange is over, or has failed.
	tried bool
	// outdated is closed when there is newer knowledge.
	outdated chan struct{}
}

func (r *Roster) newPartner(entry Entry) *partner {
	p := &partner{entry: entry, roster: r, nudges: make(chan struct{}, 1), renewals: make(chan struct{}, 1)}
	p.ctx, p.stop = context.WithCancelCause(r.ctx)
	known := &partnerState{outdated: make(chan struct{})}
	if entry.URL == "" {
		known.tried, known.fault = true, errNotDialled
	} else {
		p.byURL, _ = r.config.Network.Introduce(entry.Name, entry.URL, entry.Token, entry.Pin) // Check has seen the URL
	}
	var err error
	if known.list, known.listed, err = p.keeper().load(); err != nil {
		r.server.Logger.Warn("a partner's kept list cannot be read", "partner", entry.Name, "error", err)
	}
	known.heard = known.list.AsOf
	p.known.Store(known)
	return p
}

var errNotDialled = errors.New("it has no URL here, and has not dialled")

func (p *partner) drop() {
	p.stop(errors.New("it is no longer listed"))
	if p.byURL != nil {
		p.roster.config.Network.Forget(p.byURL)
	}
}

func (p *partner) now() *partnerState { return p.known.Load() }

func (p *partner) learn(change func(*partnerState)) {
	old := p.now()
	known := *old
	known.outdated = make(chan struct{})
	change(&known)
	p.known.Store(&known)
	close(old.outdated)
}

// nudge ends a pause of keepUp.
func (p *partner) nudge() {
	select {
	case p.nudges <- struct{}{}:
	default:
	}
}

// lateness is how long a query waits for a list that is only a little overdue.
const lateness = time.Second

// settled waits for a first list that is on its way, and briefly for a late one.
func (p *partner) settled(ctx context.Context, began time.Time) *partnerState {
	for {
		known := p.now()
		var deadline time.Time
		switch overdue := began.Sub(known.list.AsOf) - freshness; {
		case !known.tried:
			deadline = began.Add(p.roster.patience() / 2)
		case known.isBetweenReplicas() && began.Before(known.heard.Add(freshness)):
			deadline = began.Add(lateness)
		case known.link != nil && known.fault == nil && overdue > 0:
			deadline = slices.MaxFunc([]time.Time{known.heard.Add(freshness), known.linked}, time.Time.Compare).Add(lateness)
		}
		if !time.Now().Before(deadline) {
			return known
		}
		select {
		case <-known.outdated:
		case <-time.After(time.Until(deadline)):
		case <-ctx.Done():
			return known
		}
	}
}

func (p *partner) describe(known *partnerState, now time.Time) peers.Partner {
	described := peers.Partner{Peer: p, List: known.list, Older: known.older, Linked: known.link != nil && known.fault == nil}
	mayRead, underGrant := p.roster.server.Rights(p.entry.Name)
	described.HasRole = p.roster.server.HasRole != nil && p.roster.server.HasRole(p.entry.Name)
	if described.MayRead = mayRead; known.older {
		return described
	}
	if age := now.Sub(known.list.AsOf); !known.listed {
		described.Unlisted = &peers.Error{Kind: kindOf(known.fault), Detail: "it has given no list of its names, so it may have any node: " + known.cause()}
		described.Closed = underGrant && described.Unlisted.Kind == result.ProblemDenied
	} else if known.isBetweenReplicas() {
		described.Stale, described.Late = max(age, time.Second), true
	} else if age > freshness {
		// One that is there, and yet has not given its list, may be taking writes.
		refusal, _ := errors.AsType[*wire.Refusal](known.fault)
		described.Stale, described.Late = age, known.link != nil && (refusal == nil || refusal.Status == wire.Unavailable)
	}
	return described
}

func (k *partnerState) cause() string {
	if k.fault == nil {
		return "the first is on its way"
	}
	return k.fault.Error()
}

func kindOf(fault error) result.ProblemKind {
	if refusal, refused := errors.AsType[*wire.Refusal](fault); refused {
		return refusal.Kind()
	}
	return result.ProblemPeer
}

func (p *partner) Name() string { return p.entry.Name }

func (p *partner) Location() string {
	if p.byURL == nil {
		return "partner " + p.entry.Name
	}
	return p.byURL.Location()
}

func (p *partner) Instance() protocol.Instance {
	if current := p.now().link; current != nil {
		return current.Instance
	} else if p.byURL != nil {
		return p.byURL.Instance()
	}
	return 0
}

func (p *partner) Capabilities() protocol.Capabilities {
	if current := p.now().link; current != nil {
		return current.Capabilities
	} else if p.byURL != nil {
		return p.byURL.Capabilities()
	}
	return ""
}

func (p *partner) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	known := p.now()
	switch {
	case known.link != nil && known.link.Err() == nil:
		return known.link.Send(ctx, batch, receiver)
	case p.byURL != nil:
		return p.byURL.Send(ctx, batch, receiver)
	default:
		return &peers.Error{Kind: result.ProblemPeer, Detail: "it is down: it has no URL here, and its link has ended"}
	}
}

func (p *partner) Open(ctx context.Context, batch protocol.Batch, knock chan<- struct{}) peers.Exchange {
	if current := p.now().link; current != nil && current.Err() == nil {
		return current.Open(ctx, batch, knock)
	}
	return nil
}

func (p *partner) Dismiss(job protocol.Job) {
	if current := p.now().link; current != nil {
		current.Dismiss(job)
	}
}
