package web

import (
	"cmp"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"pets/internal/access"
	"pets/internal/wire"
)

// Limits bounds what callers can ask of a server. A zero field means its default.
type Limits struct {
	QueryBytes   int64
	RequestBytes int64 // of a packet from a peer
	UploadBytes  int64
	Queries      int // at once
	Rate         int // requests a second from one caller
}

// DefaultLimits is far above real use.
func DefaultLimits() Limits {
	return Limits{QueryBytes: 64 << 10, RequestBytes: 16 << 20, UploadBytes: 1 << 30, Queries: 512, Rate: 10_000}
}

func (l Limits) withDefaults() Limits {
	defaults := DefaultLimits()
	return Limits{
		QueryBytes:   cmp.Or(l.QueryBytes, defaults.QueryBytes),
		RequestBytes: cmp.Or(l.RequestBytes, defaults.RequestBytes),
		UploadBytes:  cmp.Or(l.UploadBytes, defaults.UploadBytes),
		Queries:      cmp.Or(l.Queries, defaults.Queries),
		Rate:         cmp.Or(l.Rate, defaults.Rate),
	}
}

// writeGrace is how long past a query's deadline its caller may take to read it.
const writeGrace = 30 * time.Second

// admit holds a slot while a query runs. It refuses rather than waits.
func (s *Server) admit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.draining.Load() {
			refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
			return
		}
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
			next.ServeHTTP(w, r)
		default:
			refuse(w, http.StatusServiceUnavailable, "the server is at its limit of %d queries at once", s.limits.Queries)
		}
	})
}

// bound keeps a caller that stops sending or reading from holding a query for ever.
func (s *Server) bound(w http.ResponseWriter) {
	deadline := time.Now().Add(s.engine.Limits().Timeout + writeGrace)
	// Only a connection that has no deadlines fails to set them.
	_ = http.NewResponseController(w).SetReadDeadline(deadline)
	_ = http.NewResponseController(w).SetWriteDeadline(deadline)
}

const (
	// packetsPerRequest is how many of a peer's packets count as one request:
	// a single query sends it many.
	packetsPerRequest = 10
	// sweepAbove is the number of callers past which the quiet ones are forgotten.
	sweepAbove = 4096
)

// callerRates holds a token bucket for each caller: by name or, for the
// anonymous, by address. A bucket holds one second's worth.
type callerRates struct {
	perSecond int

	mu      sync.Mutex
	buckets map[rateKey]*rate.Limiter
	swept   time.Time
}

type rateKey struct {
	name    string
	network netip.Prefix
}

func (c *callerRates) allow(caller access.Caller, r *http.Request) bool {
	key := rateKey{name: caller.Name}
	if remote, err := netip.ParseAddrPort(r.RemoteAddr); err == nil && caller.Name == "" {
		ip := remote.Addr().Unmap()
		key.network, _ = ip.Prefix(min(ip.BitLen(), 64)) // one IPv6 host has a whole /64
	}
	cost := packetsPerRequest
	if r.URL.Path == wire.Route {
		cost = 1
	}
	now := time.Now()
	return c.bucket(key, now).AllowN(now, cost)
}

func (c *callerRates) bucket(key rateKey, now time.Time) *rate.Limiter {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.buckets == nil {
		c.buckets = map[rateKey]*rate.Limiter{}
	}
	size := c.perSecond * packetsPerRequest
	if len(c.buckets) > sweepAbove && now.Sub(c.swept) > time.Second {
		c.swept = now
		for key, bucket := range c.buckets {
			if bucket.TokensAt(now) >= float64(size) {
				delete(c.buckets, key)
			}
		}
	}
	if c.buckets[key] == nil {
		c.buckets[key] = rate.NewLimiter(rate.Limit(size), size)
	}
	return c.buckets[key]
}
