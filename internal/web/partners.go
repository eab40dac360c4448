package web

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"

	"pets/internal/access"
	"pets/internal/names"
	"pets/internal/partners"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// RoutePartners lists a server's partners.
const RoutePartners = "/api/partners"

// PartnerList is the answer of RoutePartners.
type PartnerList struct {
	Partners []partners.Status `json:"partners"`
}

func (s *Server) linkToPartners(config partners.Config) {
	s.roster = partners.NewRoster(config, partners.Server{
		Instance: s.engine.Instance(), Data: s.engine.Source(), Logger: s.logger, MaxPacket: s.limits.RequestBytes,
		HostFor: func(partner string) link.Host {
			return linkHost{server: s, identify: func() (access.Caller, error) { return s.policy.Named(partner), nil }}
		},
		MayRead: func(partner string) bool { return s.policy.Named(partner).May(access.Read) },
	})
	if err := s.roster.Set(config.List); err != nil {
		s.logger.Error("the partners cannot be linked", "error", err)
	}
}

func (s *Server) listPartners(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	writeJSON(w, http.StatusOK, PartnerList{s.roster.Statuses(callerOf(r).May(access.Private))})
}

// acceptLink takes the link of a partner that may ask nothing too, so that it can be asked.
func (s *Server) acceptLink(w http.ResponseWriter, r *http.Request) {
	caller, token := callerOf(r), bearerToken(r)
	host := linkHost{server: s, address: r.RemoteAddr, identify: func() (access.Caller, error) { return s.identify(token) }}
	isKnown := func() bool {
		now, err := host.identify()
		return err == nil && now.Name == caller.Name
	}
	switch {
	case !caller.May(access.Read) && !s.roster.Lists(caller.Name):
		s.refuseRight(w, caller, access.Read)
	case !link.IsRequest(r):
		refuse(w, http.StatusUpgradeRequired, "this route takes a partner's WebSocket; a proxy must pass on the headers Upgrade and Connection")
	default:
		if err := s.roster.Accept(w, r, caller.Name, host, isKnown); err != nil {
			refuse(w, http.StatusServiceUnavailable, "%v", err)
		}
	}
}

// linkHost is the server as it is to the other side of a link. It finds out who
// that is for each request, since rights may change while a link lasts.
type linkHost struct {
	server   *Server
	address  string
	identify func() (access.Caller, error)
}

func (h linkHost) admit() (access.Caller, error) {
	caller, err := h.identify()
	switch {
	case err != nil:
		return caller, &wire.Refusal{Status: http.StatusUnauthorized, Message: err.Error()}
	case !caller.May(access.Read):
		return caller, &wire.Refusal{Status: http.StatusForbidden, Message: cmp.Or(caller.Name, "a caller without a token") + " lacks the right read"}
	case !h.server.rates.allow(caller, h.address, true):
		return caller, &wire.Refusal{Status: http.StatusTooManyRequests, Message: "too many requests a second from this caller"}
	default:
		return caller, nil
	}
}

// Answer implements link.Host.
func (h linkHost) Answer(ctx context.Context, packet string, frames io.Writer) error {
	caller, err := h.admit()
	if err != nil {
		return err
	}
	header, payload, err := wire.SplitPacket(packet)
	if err == nil && header.Type != wire.TypeBatch {
		err = fmt.Errorf("a link carries packets of type 2, not %d", header.Type)
	}
	if err == nil {
		h.server.metrics.linkRequests.Inc()
		err = wire.AnswerBatch(ctx, frames, h.server.engineFor(caller), header, payload, caller.May(access.Private))
	}
	if err != nil {
		return &wire.Refusal{Status: statusOfPacket(err), Message: err.Error()}
	}
	return nil
}

// Names implements link.Host.
func (h linkHost) Names(context.Context) (names.List, error) {
	caller, err := h.admit()
	if err != nil {
		return names.List{}, err
	}
	list, err := h.server.roster.Names(caller.May(access.Private))
	if err != nil {
		return list, &wire.Refusal{Status: http.StatusServiceUnavailable, Message: "its data source cannot list its names; its log has the cause"}
	}
	return list, nil
}
