package web

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/netip"
	"strings"

	"pets/internal/access"
	"pets/internal/source"
	"pets/internal/traverse"
	"pets/internal/wire"
)

func defaultPolicy(loopback bool) *access.Policy {
	if loopback {
		return &access.Policy{Anonymous: access.Read | access.Write}
	}
	return &access.Policy{Anonymous: access.Read}
}

type callerKey struct{}

// callerOf returns the caller of a request that has passed require.
func callerOf(r *http.Request) access.Caller {
	caller, _ := r.Context().Value(callerKey{}).(access.Caller)
	return caller
}

// callerInLogs names a caller, and an anonymous one by its address.
func callerInLogs(r *http.Request) string { return cmp.Or(callerOf(r).Name, hostOf(r.RemoteAddr)) }

// catalog returns the server's data as the request's caller may see it.
func (s *Server) catalog(r *http.Request) source.Catalog {
	return s.engine.Catalog(callerOf(r).May(access.Private))
}

// require lets through the callers that have a right and keep to their rate.
func (s *Server) require(right access.Rights) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			wire.Identify(w.Header(), s.engine.Instance())
			caller, err := s.identify(bearerToken(r))
			switch {
			case !s.rates.allow(caller, r.RemoteAddr, r.URL.Path == wire.Route):
				refuse(w, http.StatusTooManyRequests, "more than %d requests a second from this caller", s.limits.Rate)
			case err != nil:
				askForToken(w, err.Error())
			case !caller.May(right):
				s.refuseRight(w, caller, right)
			case right == access.Write && caller.Name == "" && s.mayBeForged(r):
				refuse(w, http.StatusForbidden, "a write without a token must not come from another site's page")
			default:
				next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
			}
		})
	}
}

// identify also knows the token that a partner without a URL is listed with.
func (s *Server) identify(token string) (access.Caller, error) {
	if name, listed := s.roster.ByToken(token); listed {
		return s.policy.Named(name), nil
	}
	return s.policy.Identify(token)
}

// engineFor returns the engine as it serves a caller.
func (s *Server) engineFor(caller access.Caller) *traverse.Engine {
	return s.engine.For(caller.Name, nil)
}

func bearerToken(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

func askForToken(w http.ResponseWriter, reason string) {
	w.Header().Set("WWW-Authenticate", `Bearer realm="pets"`)
	refuse(w, http.StatusUnauthorized, "%s", reason)
}

func (s *Server) refuseRight(w http.ResponseWriter, caller access.Caller, right access.Rights) {
	switch {
	case s.policy.Callers == nil:
		refuse(w, http.StatusForbidden, "without an access file, only a server that listens on loopback takes writes")
	case caller.Name == "":
		askForToken(w, "this needs a token with the right "+right.String())
	default:
		refuse(w, http.StatusForbidden, "%s lacks the right %s", caller.Name, right)
	}
}

// mayBeForged spots a request that a browser made for another site: one that is
// cross-origin, or that reached a loopback server by a name which that site can
// point here.
func (s *Server) mayBeForged(r *http.Request) bool {
	if new(http.CrossOriginProtection).Check(r) != nil {
		return true
	}
	host := strings.Trim(hostOf(r.Host), "[]")
	ip, err := netip.ParseAddr(host)
	isLocal := host == "localhost" || err == nil && ip.IsLoopback()
	return s.policy.Callers == nil && !isLocal
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return address
}
