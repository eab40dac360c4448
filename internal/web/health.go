package web

import (
	"context"
	"net/http"
	"time"

	"pets/internal/node"
	"pets/internal/wire"
)

const pingTimeout = 3 * time.Second

type healthRoutes struct {
	node      *node.Node
	admission *admission
}

func (h healthRoutes) live(w http.ResponseWriter, _ *http.Request) {
	wire.Identify(w.Header(), h.node.Config.Engine.Instance)
	writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (h healthRoutes) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	if h.admission.draining.Load() {
		refuse(w, http.StatusServiceUnavailable, "the server is shutting down")
	} else if err := h.node.Ready(ctx); err != nil {
		refuse(w, http.StatusServiceUnavailable, "%v", err)
	} else {
		h.live(w, r)
	}
}
