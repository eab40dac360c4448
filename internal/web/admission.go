package web

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"pets/internal/base/budget"
	"pets/internal/node"
)

// admission decides whether the server has room for a request.
type admission struct {
	config   *node.Config
	slots    chan struct{} // one for each query at work
	draining atomic.Bool
}

// writeGrace is how long past a query's deadline its caller may take to read it.
const writeGrace = 30 * time.Second

// admit holds a slot and an account of memory while a query runs. It refuses
// rather than waits, and a request gets no slot before its text has come.
func (a *admission) admit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if a.draining.Load() {
			refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
			return
		}
		if err := a.awaitBody(r); err != nil {
			refuseBody(w, err)
			return
		}
		ctx, closeAccount := a.config.Engine.Memory.Open(r.Context())
		defer closeAccount()
		if budget.IsShort(ctx) {
			refuse(w, http.StatusServiceUnavailable, "%v", budget.ErrMemory)
			return
		}
		select {
		case a.slots <- struct{}{}:
			defer func() { <-a.slots }()
			next.ServeHTTP(w, r.WithContext(ctx))
		default:
			refuse(w, http.StatusServiceUnavailable, "the server is at its limit of queries at once, which is %d", a.config.Limits.Queries)
		}
	})
}

// bound keeps a caller that stops reading from holding a query for ever.
func bound(w http.ResponseWriter, timeout time.Duration) {
	deadline := time.Now().Add(timeout + writeGrace)
	// Only a connection that has no deadlines fails to set them.
	_ = http.NewResponseController(w).SetWriteDeadline(deadline)
}

// limited gives a request the time of a query.
func limited(r *http.Request) (context.Context, context.CancelFunc) {
	return context.WithTimeout(r.Context(), sessionOf(r).Walker.Limits().Timeout)
}
