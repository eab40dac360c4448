package web

import (
	"context"
	"net/http"
	"time"
)

const pingTimeout = 3 * time.Second

func (s *Server) health(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (s *Server) readiness(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	if s.draining.Load() {
		refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
	} else if err := s.engine.Source().Ping(ctx); err != nil {
		refuse(w, http.StatusServiceUnavailable, "the data source does not answer: %v", err)
	} else {
		s.health(w, r)
	}
}
