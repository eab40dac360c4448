package web

import (
	"context"
	"net/http"
	"time"

	"pets/internal/wire"
)

const pingTimeout = 3 * time.Second

func (s *Server) health(w http.ResponseWriter, _ *http.Request) {
	wire.Identify(w.Header(), s.engine.Instance())
	writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (s *Server) readiness(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	if s.draining.Load() {
		refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
	} else if err := s.engine.Source().Ping(ctx); err != nil {
		refuse(w, http.StatusServiceUnavailable, "the data source does not answer: %v", err)
	} else if waiting := s.awaitedPartners(); waiting > 0 {
		refuse(w, http.StatusServiceUnavailable, "the first exchange of names is under way with %d of the partners", waiting)
	} else {
		s.health(w, r)
	}
}

// longestFirstExchange keeps a partner that never finishes from keeping this server out of service.
const longestFirstExchange = 2 * time.Minute

func (s *Server) awaitedPartners() int {
	if s.ready.Load() || time.Since(s.began) > longestFirstExchange {
		return 0
	}
	waiting := len(s.roster.Waiting())
	s.ready.Store(waiting == 0)
	return waiting
}
