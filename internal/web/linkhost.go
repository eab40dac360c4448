package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/walk"
	"pets/internal/walk/names"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// linkHost is the server as it is to the other side of a link. It finds out who
// that is for each request, since rights may change while a link lasts.
type linkHost struct {
	server   *Server
	address  string
	identify func() (access.Caller, error)

	// A list is asked for all the time, so only a change is audited.
	mu      sync.Mutex
	told    names.Set
	toldHow int // the status
}

func (h *linkHost) admit() (access.Caller, error) {
	caller, err := h.identify()
	switch {
	case err != nil:
		return caller, &wire.Refusal{Status: http.StatusUnauthorized, Message: err.Error()}
	case !h.server.rates.allow(caller, h.address, true):
		return caller, &wire.Refusal{Status: http.StatusTooManyRequests, Message: "too many requests a second from this caller"}
	default:
		return caller, nil
	}
}

func refusalOfRights(caller access.Caller) error {
	return &wire.Refusal{Status: http.StatusForbidden, Message: lacking(caller, access.Read)}
}

func (h *linkHost) newEntry(method string) *audit.Entry {
	return &audit.Entry{Time: time.Now(), Address: h.address, Method: method, Route: link.Route, Status: http.StatusOK}
}

func noteRefusal(entry *audit.Entry, err error) {
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
		entry.Status, entry.Refusal = refusal.Status, refusal.Message
	}
}

// Answer implements link.Host.
func (h *linkHost) Answer(ctx context.Context, packet wire.Body, frames wire.Outlet) error {
	entry := h.newEntry("BATCH")
	if h.server.gate.audit != nil {
		ctx, frames = audit.With(ctx, entry), countingOutlet{frames, &entry.Bytes}
	}
	caller, err := h.admit()
	if entry.Caller = caller.Name; err == nil {
		err = h.answer(ctx, caller, packet, frames)
	}
	noteRefusal(entry, err)
	h.server.gate.audit.Add(entry)
	return err
}

// answer lets a caller without rights get as far as the engine, to hand back a walk that came from here.
func (h *linkHost) answer(ctx context.Context, caller access.Caller, packet wire.Body, frames wire.Outlet) error {
	header, payload, err := wire.SplitPacket(packet.Text)
	if err == nil && header.Type != wire.TypeBatch {
		err = fmt.Errorf("a link carries packets of type 2, not %d", header.Type)
	}
	if err == nil {
		h.server.metrics.linkRequests.Inc()
		err = h.server.gate.answerBatch(ctx, frames, caller, header, wire.Body{Text: payload, Words: packet.Words})
	}
	switch {
	case errors.Is(err, walk.ErrNoRights):
		return refusalOfRights(caller)
	case err != nil:
		return &wire.Refusal{Status: statusOfPacket(err), Message: err.Error()}
	default:
		return nil
	}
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
func (h *linkHost) Forget(query uuid.UUID, attempt uint64) { h.server.engine.Forget(query, attempt) }

// Names implements link.Host.
func (h *linkHost) Names(ctx context.Context) (list names.List, err error) {
	entry := h.newEntry("NAMES")
	caller, err := h.admit()
	switch {
	case err != nil:
	case !mayAsk(caller):
		err = refusalOfRights(caller)
	default:
		if list, err = h.server.gate.namesFor(ctx, caller); err != nil {
			err = &wire.Refusal{Status: http.StatusServiceUnavailable, Message: "its data source cannot list its names; its log has the cause"}
		}
	}
	entry.Caller, entry.Names = caller.Name, len(list.Set)
	noteRefusal(entry, err)
	h.mu.Lock()
	defer h.mu.Unlock()
	if entry.Status != h.toldHow || !h.told.Is(list.Set) && h.told.Sum() != list.Sum() {
		h.server.gate.audit.Add(entry)
	}
	h.told, h.toldHow = list.Set, entry.Status
	return list, err
}
