package web

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/netip"
	"strings"

	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/walk"
	"pets/internal/wire"
)

type (
	callerKey  struct{}
	sessionKey struct{}
)

// callerOf returns the caller of a request that has been identified.
func callerOf(r *http.Request) access.Caller {
	caller, _ := r.Context().Value(callerKey{}).(access.Caller)
	return caller
}

// sessionOf is all that a route may read the data through.
func sessionOf(r *http.Request) *node.Session { return r.Context().Value(sessionKey{}).(*node.Session) }

// callerInLogs names a caller, and an anonymous one by its address.
func callerInLogs(r *http.Request) string { return cmp.Or(callerOf(r).Name, hostOf(r.RemoteAddr)) }

// door holds the checks that a request passes on its way to a route.
type door struct{ node *node.Node }

// identify lets through the known callers that keep to their rate.
func (d door) identify(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		wire.Identify(w.Header(), d.node.Config.Engine.Instance)
		caller, err := d.node.Identify(bearerToken(r))
		switch audit.Of(r.Context()).Caller = caller.Name; {
		case !d.node.Rates.Allow(caller, r.RemoteAddr, r.URL.Path == wire.Route):
			refuse(w, http.StatusTooManyRequests, "more than %d requests a second from this caller", d.node.Config.Limits.Rate)
		case err != nil:
			askForToken(w, err.Error())
		default:
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
		}
	})
}

// needs lets through the callers that have a right. A grant stands in for read, and write for capture.
func (d door) needs(right access.Rights) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch caller := callerOf(r); {
			case !caller.May(right) && (right != access.Read || !caller.MayAsk()) && (right != access.Capture || !caller.May(access.Write)):
				d.refuseRight(w, caller, right)
			case (isForWrites(right) || right == access.Cases) && caller.Name == "" && d.mayBeForged(r):
				refuse(w, http.StatusForbidden, "a write without a token must not come from another site's page")
			default:
				next.ServeHTTP(w, r)
			}
		})
	}
}

func isForWrites(right access.Rights) bool { return right == access.Write || right == access.Capture }

// needsToAdd also lets a caller with the right capture through, which the editor keeps to its own feed.
func (d door) needsToAdd(next http.Handler) http.Handler {
	toWrite, toCapture := d.needs(access.Write)(next), d.needs(access.Capture)(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if callerOf(r).May(access.Capture) {
			toCapture.ServeHTTP(w, r)
		} else {
			toWrite.ServeHTTP(w, r)
		}
	})
}

// openSession gives a request one state of the data, as its caller may see it, and the time of a query to be read in.
func (d door) openSession(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		session, err := d.node.Open(r.Context(), callerOf(r))
		if err != nil {
			refuse(w, http.StatusServiceUnavailable, "%v", err)
			return
		}
		defer session.Close()
		bound(w, session.Walker.Limits().Timeout)
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), sessionKey{}, session)))
	})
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
		if sessionOf(r).Walker.GivesOnlyVerdicts() {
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

func (d door) refuseRight(w http.ResponseWriter, caller access.Caller, right access.Rights) {
	switch {
	case d.node.Guard.Access().Callers == nil && !isForWrites(right):
		refuse(w, http.StatusForbidden, "this needs a token with the right %s, and the server has no access file to list one: start it with --access", right)
	case d.node.Guard.Access().Callers == nil:
		refuse(w, http.StatusForbidden, "without an access file, only a server that listens on loopback takes writes")
	case caller.Name == "":
		askForToken(w, "this needs a token with the right "+right.String())
	default:
		refuse(w, http.StatusForbidden, "%s", caller.Lacking(right))
	}
}

// mayBeForged spots a request that a browser made for another site: one that is
// cross-origin, or that reached a loopback server by a name which that site can
// point here.
func (d door) mayBeForged(r *http.Request) bool {
	if new(http.CrossOriginProtection).Check(r) != nil {
		return true
	}
	host := strings.Trim(hostOf(r.Host), "[]")
	ip, err := netip.ParseAddr(host)
	isLocal := host == "localhost" || err == nil && ip.IsLoopback()
	return d.node.Guard.Access().Callers == nil && !isLocal
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return address
}
