package partners

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"pets/internal/walk/protocol"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// maxCallers is how many links a server takes from callers that are not its partners.
const maxCallers = 1024

// ErrTooManyLinks refuses one more.
var ErrTooManyLinks = fmt.Errorf("the server has %d links from callers that are not its partners", maxCallers)

// caller is a link that another server has dialled. As a peers.Peer, it is that
// server in a walk that came through it.
type caller struct {
	*link.Link
	name      string // empty if it showed no token
	asPartner bool
	// isKnown reports whether its token still holds.
	isKnown func() bool
}

func (c *caller) Name() string                        { return cmp.Or(c.name, "a server that asked") }
func (c *caller) Location() string                    { return fmt.Sprint("link ", c.Ticket) }
func (c *caller) Capabilities() protocol.Capabilities { return c.Link.Capabilities }
func (c *caller) Instance() protocol.Instance         { return c.Link.Instance }

// callers are the links that others have dialled.
type callers struct {
	mu   sync.Mutex
	list []*caller
}

func (c *callers) all() []*caller {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.list)
}

func (c *callers) add(added *caller) (remove func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.list = append(c.list, added)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.list = slices.DeleteFunc(c.list, func(other *caller) bool { return other == added })
	}
}

// latestOf returns the newest link that a partner has dialled, if one is up.
func (c *callers) latestOf(partner string) *link.Link {
	for _, caller := range slices.Backward(c.all()) {
		if caller.asPartner && caller.Instance() != 0 && caller.name == partner && caller.Err() == nil {
			return caller.Link
		}
	}
	return nil
}

func (c *callers) holding(tickets []uint64) []*caller {
	if len(tickets) == 0 {
		return nil
	}
	return slices.DeleteFunc(c.all(), func(caller *caller) bool { return !slices.Contains(tickets, caller.Ticket) })
}

func (c *callers) endUnless(holds func(*caller) bool) {
	for _, caller := range c.all() {
		if !holds(caller) {
			caller.End(errors.New("the list of partners or of tokens has changed"))
		}
	}
}

// EndRevoked ends the links whose tokens no longer hold.
func (r *Roster) EndRevoked() { r.callers.endUnless(func(c *caller) bool { return c.isKnown() }) }

// Lists reports whether a caller is a partner.
func (r *Roster) Lists(name string) bool { return r.named(name) != nil }

// Accept takes a link and serves it until it ends. The name is that of the
// caller's token, if it has one. An error means that nothing was written.
func (r *Roster) Accept(w http.ResponseWriter, request *http.Request, name string, host link.Host, isKnown func() bool) error {
	p := r.named(name)
	// A peer can do without a link, so it leaves room for those that cannot.
	onlyAsks, open := wire.InstanceIn(request.Header) == 0, len(r.callers.all())-len(r.all())
	if p == nil && open >= maxCallers || onlyAsks && open >= maxCallers/2 {
		return ErrTooManyLinks
	}
	if link.IsForAnother(request, r.server.Instance) {
		w.Header().Set("Connection", "close") // else a balancer of connections would bring the next try here too
		return ErrLinked
	}
	link.AsReplica(r.server.IsReplica, p == nil || p.byURL != nil)(w.Header())
	accepted, err := link.Accept(w, request, r.patience())
	if err != nil {
		return nil //nolint:nilerr // the library has answered
	}
	defer r.callers.add(&caller{Link: accepted, name: name, asPartner: p != nil, isKnown: isKnown})()
	defer r.unlinked.note(accepted)
	// A caller without a token may be a partner that has just started.
	for _, other := range r.all() {
		if !onlyAsks && (other == p || name == "") {
			other.nudge()
		}
	}
	defer context.AfterFunc(r.ctx, func() { accepted.End(context.Cause(r.ctx)) })()
	accepted.Serve(request.Context(), r.service(host))
	if r.ctx.Err() == nil && (!onlyAsks || !errors.Is(accepted.Err(), link.ErrBroken)) {
		r.server.Logger.Info("a caller's link has ended", "caller", name, "cause", accepted.Err())
	}
	return nil
}
