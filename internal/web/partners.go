package web

import (
	"cmp"
	"net/http"

	"pets/internal/policy/access"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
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
			return &linkHost{server: s, identify: func() (access.Caller, error) { return s.gate.named(partner), nil }}
		},
		MayRead: func(partner string) bool { return s.gate.named(partner).May(access.Read) },
	})
	s.gate.roster, s.gate.refresh = s.roster, cmp.Or(config.Refresh, partners.DefaultRefresh)
	if err := s.roster.Set(config.List); err != nil {
		s.logger.Error("the partners cannot be linked", "error", err)
	}
}

func (s *Server) listPartners(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	if statuses, err := s.gate.statusesFor(r.Context(), callerOf(r)); err != nil {
		refuse(w, http.StatusServiceUnavailable, "%v", err)
	} else {
		writeJSON(w, http.StatusOK, PartnerList{statuses})
	}
}

// acceptLink takes the link of a partner that may ask nothing too, so that it can be asked.
func (s *Server) acceptLink(w http.ResponseWriter, r *http.Request) {
	caller, token := callerOf(r), bearerToken(r)
	host := &linkHost{server: s, address: r.RemoteAddr, identify: func() (access.Caller, error) { return s.gate.identify(token) }}
	isKnown := func() bool {
		now, err := host.identify()
		return err == nil && now.Name == caller.Name
	}
	switch {
	case !mayAsk(caller) && !s.roster.Lists(caller.Name):
		s.gate.refuseRight(w, caller, access.Read)
	case !link.IsRequest(r):
		refuse(w, http.StatusUpgradeRequired, "this route takes a partner's WebSocket; a proxy must pass on the headers Upgrade and Connection")
	default:
		if err := s.roster.Accept(w, r, caller.Name, host, isKnown); err != nil {
			refuse(w, http.StatusServiceUnavailable, "%v", err)
		}
	}
}
