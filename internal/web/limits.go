package web

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"pets/internal/base/budget"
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

// admit holds a slot and an account of memory while a query runs. It refuses
// rather than waits, and a request gets no slot before its text has come.
func (s *Server) admit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.draining.Load() {
			refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
			return
		}
		if err := s.awaitBody(r); err != nil {
			refuseBody(w, err)
			return
		}
		ctx, closeAccount := s.engine.Config().Memory.Open(r.Context())
		defer closeAccount()
		if budget.IsShort(ctx) {
			refuse(w, http.StatusServiceUnavailable, "%v", budget.ErrMemory)
			return
		}
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
			next.ServeHTTP(w, r.WithContext(ctx))
		default:
			refuse(w, http.StatusServiceUnavailable, "the server is at its limit of queries at once, which is %d", s.limits.Queries)
		}
	})
}

// bound keeps a caller that stops reading from holding a query for ever.
func (s *Server) bound(w http.ResponseWriter) {
	deadline := time.Now().Add(s.engine.Limits().Timeout + writeGrace)
	// Only a connection that has no deadlines fails to set them.
	_ = http.NewResponseController(w).SetWriteDeadline(deadline)
}

// limited gives a request the time of a query.
func (s *Server) limited(w http.ResponseWriter, r *http.Request) (context.Context, context.CancelFunc) {
	s.bound(w)
	return context.WithTimeout(r.Context(), s.engine.Limits().Timeout)
}
