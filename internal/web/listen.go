package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"pets/internal/wire/direct"
)

// lastWords is how long stopped queries get to say that they are incomplete.
const lastWords = 2 * time.Second

// IsLoopback reports whether only this machine can reach a listener.
func IsLoopback(listener net.Listener) bool {
	address, isTCP := listener.Addr().(*net.TCPAddr)
	return isTCP && address.IP.IsLoopback()
}

// Serve answers on a listener until the context ends. It then refuses new
// queries, gives those at work the grace time to finish, and stops the rest.
func (s *Server) Serve(ctx context.Context, listener net.Listener, grace time.Duration) error {
	s.node.Guard.KeepCodesIndexed()
	requests, stopRequests := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stopRequests(nil)
	defer s.node.Close()
	server := &http.Server{
		Handler:           s,
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute, // longer than a peer keeps a connection
		ErrorLog:          slog.NewLogLogger(s.node.Logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(direct.Listener{Listener: listener}) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	s.node.Logger.Info("shutting down", "grace", grace)
	s.drain(grace)
	stopRequests(errors.New("the server is shutting down"))
	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastWords)
	defer cancel()
	if server.Shutdown(closing) != nil {
		return server.Close()
	}
	return nil
}

// drain keeps the listener open, since peers call back into the queries at work.
func (s *Server) drain(grace time.Duration) {
	s.admission.draining.Store(true)
	for deadline := time.Now().Add(grace); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if busy, _ := s.node.Engine.Runs(); busy == 0 && len(s.admission.slots) == 0 {
			return
		}
	}
}
