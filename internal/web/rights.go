package web

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/query"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/wire"
)

func defaultPolicy(loopback bool) *access.Policy {
	if loopback {
		return &access.Policy{Anonymous: access.Read | access.Write}
	}
	return &access.Policy{Anonymous: access.Read}
}

// seat is a request's caller, and the server as that caller may see it.
type seat struct {
	caller  access.Caller
	queries *query.Service
}

type seatKey struct{}

func seatOf(r *http.Request) seat {
	taken, _ := r.Context().Value(seatKey{}).(seat)
	return taken
}

// callerOf returns the caller of a request that has passed require.
func callerOf(r *http.Request) access.Caller { return seatOf(r).caller }

// queriesOf is all that a route may read the data through, once it has asked for a right.
func queriesOf(r *http.Request) *query.Service { return seatOf(r).queries }

func catalogOf(r *http.Request) source.Catalog {
	return queriesOf(r).Engine.Catalog(callerOf(r).May(access.Private))
}

// callerInLogs names a caller, and an anonymous one by its address.
func callerInLogs(r *http.Request) string { return cmp.Or(callerOf(r).Name, hostOf(r.RemoteAddr)) }

// require lets through the known callers that keep to their rate, and have a right.
func (s *Server) require(right access.Rights) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		next = s.gate.needs(right)(next)
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			wire.Identify(w.Header(), s.engine.Instance())
			caller, err := s.gate.identify(bearerToken(r))
			switch audit.Of(r.Context()).Caller = caller.Name; {
			case !s.rates.allow(caller, r.RemoteAddr, r.URL.Path == wire.Route):
				refuse(w, http.StatusTooManyRequests, "more than %d requests a second from this caller", s.limits.Rate)
			case err != nil:
				askForToken(w, err.Error())
			default:
				next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), seatKey{}, seat{caller: caller})))
			}
		})
	}
}

// needs lets through the callers that have a right. A grant stands in for read.
func (g *gate) needs(right access.Rights) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		if right == 0 {
			return next
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			var sight *grants.Sight
			var err error
			caller := callerOf(r)
			if right == access.Read {
				sight, err = g.sightOf(r.Context(), caller)
			}
			switch {
			case err != nil:
				refuse(w, http.StatusServiceUnavailable, "%v", err)
			case sight == grants.Nothing || sight == nil && !caller.May(right):
				g.refuseRight(w, caller, right)
			case right == access.Write && caller.Name == "" && g.mayBeForged(r):
				refuse(w, http.StatusForbidden, "a write without a token must not come from another site's page")
			default:
				next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), seatKey{}, seat{caller, g.queriesFor(caller, sight)})))
			}
		})
	}
}

// withoutGrant is for a route that tells of the whole server.
func withoutGrant(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if caller := callerOf(r); caller.IsUnderGrant() {
			refuse(w, http.StatusForbidden, "%s lacks the right read, and no grant opens this route", caller.Name)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

// beyondVerdicts is for a route whose answer has names.
func beyondVerdicts(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if queriesOf(r).Engine.GivesOnlyVerdicts() {
			refuse(w, http.StatusForbidden, "denied: %v", walk.ErrOnlyVerdicts)
		} else {
			next.ServeHTTP(w, r)
		}
	})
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

func (g *gate) refuseRight(w http.ResponseWriter, caller access.Caller, right access.Rights) {
	switch {
	case g.policy.Load().Callers == nil && right != access.Write:
		refuse(w, http.StatusForbidden, "this needs a token with the right %s, and the server has no access file to list one: start it with --access", right)
	case g.policy.Load().Callers == nil:
		refuse(w, http.StatusForbidden, "without an access file, only a server that listens on loopback takes writes")
	case caller.Name == "":
		askForToken(w, "this needs a token with the right "+right.String())
	default:
		refuse(w, http.StatusForbidden, "%s", lacking(caller, right))
	}
}

func lacking(caller access.Caller, right access.Rights) string {
	if right == access.Read && caller.Grant != nil {
		return fmt.Sprintf("the grant of %s expired at %s", caller.Name, caller.Grant.Until.UTC().Format(time.RFC3339))
	}
	return fmt.Sprintf("%s lacks the right %s", cmp.Or(caller.Name, "a caller without a token"), right)
}

// mayBeForged spots a request that a browser made for another site: one that is
// cross-origin, or that reached a loopback server by a name which that site can
// point here.
func (g *gate) mayBeForged(r *http.Request) bool {
	if new(http.CrossOriginProtection).Check(r) != nil {
		return true
	}
	host := strings.Trim(hostOf(r.Host), "[]")
	ip, err := netip.ParseAddr(host)
	isLocal := host == "localhost" || err == nil && ip.IsLoopback()
	return g.policy.Load().Callers == nil && !isLocal
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return address
}
