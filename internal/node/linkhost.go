package node

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/walk/names"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// linkHost is the server as it is to the other side of a link. It finds out who
// that is for each request, since rights may change while a link lasts.
type linkHost struct {
	node     *Node
	address  string
	identify func() (access.Caller, error)

	// A list is asked for all the time, so only a change is audited.
	mu      sync.Mutex
	told    uint64 // the sum
	toldHow int    // the status
}

// LinkHost returns the server as it is to whoever is at an address.
func (n *Node) LinkHost(address string, identify func() (access.Caller, error)) link.Host {
	return &linkHost{node: n, address: address, identify: identify}
}

func (h *linkHost) admit() (access.Caller, error) {
	caller, err := h.identify()
	switch {
	case err != nil:
		return caller, &wire.Refusal{Status: wire.UnknownCaller, Message: err.Error()}
	case !h.node.Rates.Allow(caller, h.address, true):
		return caller, &wire.Refusal{Status: wire.TooManyRequests, Message: "too many requests a second from this caller"}
	default:
		return caller, nil
	}
}

func (h *linkHost) newEntry(method string) *audit.Entry {
	return &audit.Entry{Time: time.Now(), Address: h.address, Method: method, Route: link.Route, Status: wire.Answered}
}

func noteRefusal(entry *audit.Entry, err error) {
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
		entry.Status, entry.Refusal = refusal.Status, refusal.Message
	}
}

// Answer implements link.Host.
func (h *linkHost) Answer(ctx context.Context, packet wire.Body, frames wire.Outlet) error {
	entry := h.newEntry("BATCH")
	if h.node.Config.Audit != nil {
		ctx, frames = audit.With(ctx, entry), countingOutlet{frames, &entry.Bytes}
	}
	caller, err := h.admit()
	if entry.Caller = caller.Name; err == nil {
		err = h.answer(ctx, caller, packet, frames)
	}
	noteRefusal(entry, err)
	h.node.Config.Audit.Add(entry)
	return err
}

func (h *linkHost) answer(ctx context.Context, caller access.Caller, packet wire.Body, frames wire.Outlet) error {
	header, payload, err := wire.SplitPacket(packet.Text)
	if err == nil && header.Type != wire.TypeBatch {
		err = fmt.Errorf("a link carries packets of type 2, not %d", header.Type)
	}
	if err != nil {
		return refusal(err, wire.Malformed)
	}
	h.node.LinkBatches.Add(1)
	return h.node.AnswerBatch(ctx, frames, caller, header, wire.Body{Text: payload, NameTable: packet.NameTable})
}

type countingOutlet struct {
	wire.Outlet
	count *int
}

func (o countingOutlet) Put(kind byte, fill wire.Filler) (int, error) {
	size, err := o.Outlet.Put(kind, fill)
	*o.count += size
	return size, err
}

// Forget implements link.Host. Whoever knows an attempt has taken part in it.
func (h *linkHost) Forget(query uuid.UUID, attempt uint64) {
	h.node.Engine.Forget(query, attempt)
	h.node.pins.end(query)
}

// NamesSum implements link.Host.
func (h *linkHost) NamesSum(ctx context.Context) (uint64, error) {
	caller, err := h.identify()
	if err != nil || !caller.MayAsk() {
		return 0, err
	}
	list, err := h.node.Guard.NamesFor(ctx, caller)
	return list.Sum(), err
}

// Names implements link.Host.
func (h *linkHost) Names(ctx context.Context) (list names.List, err error) {
	entry := h.newEntry("NAMES")
	caller, err := h.admit()
	switch {
	case err != nil:
	case !caller.MayAsk():
		err = refusalOfRights(caller)
	default:
		if list, err = h.node.Guard.NamesFor(ctx, caller); err != nil {
			err = &wire.Refusal{Status: wire.Unavailable, Message: "its data source cannot list its names; its log has the cause"}
		}
	}
	entry.Caller, entry.Names = caller.Name, list.Len()
	noteRefusal(entry, err)
	h.mu.Lock()
	defer h.mu.Unlock()
	if entry.Status != h.toldHow || h.told != list.Sum() {
		h.node.Config.Audit.Add(entry)
	}
	h.told, h.toldHow = list.Sum(), entry.Status
	return list, err
}
