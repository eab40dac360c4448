// Package web is a server's HTTP face: the routes, who may use them, and how much.
package web

import (
	"cmp"
	"context"
	_ "embed"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/query"
	"pets/internal/query/match"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/peers"
	"pets/internal/wire"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// Config is what a Server is made from.
type Config struct {
	Engine walk.Config
	// Prefixes outrank those of the data.
	Prefixes rdf.Prefixes
	// Access is the access file's policy. Without one anyone may read, no one
	// sees what is private, and only Loopback allows writes.
	Access   *access.Policy
	Partners partners.Config
	// Audit, if set, gets a line for each request.
	Audit *audit.Log
	// Loopback says that the server listens on a loopback address.
	Loopback    bool
	Limits      Limits
	MatchLimits match.Limits
	// Along is one step down, for a report that names none.
	Along string
}

// Server is the http.Handler of one PETS server.
type Server struct {
	http.Handler
	engine  *walk.Engine
	queries *query.Service
	along   string
	roster  *partners.Roster
	logger  *slog.Logger
	gate    *gate
	limits  Limits
	metrics *metrics

	slots    chan struct{} // one for each query at work
	rates    callerRates
	draining atomic.Bool
	began    time.Time
	ready    atomic.Bool // the first exchange with each partner is over
}

// New returns a server that does not listen yet. If it has partners it links to
// them, until it is closed.
func New(config Config) *Server {
	config.Engine.Logger = cmp.Or(config.Engine.Logger, slog.New(slog.DiscardHandler)).With("server", config.Engine.Name)
	var s *Server
	config.Engine.Partners = func(ctx context.Context, tickets []uint64) peers.Circle { return s.gate.circle(ctx, tickets) }
	s = &Server{
		began:  time.Now(),
		engine: walk.NewEngine(config.Engine),
		logger: config.Engine.Logger,
		limits: config.Limits.withDefaults(),
	}
	s.queries = &query.Service{Engine: s.engine, Prefixes: config.Prefixes, MatchLimits: config.MatchLimits}
	s.along, s.gate = config.Along, newGate(s.queries, cmp.Or(config.Access, defaultPolicy(config.Loopback)), config.Audit)
	s.slots = make(chan struct{}, s.limits.Queries)
	s.rates.perSecond = s.limits.Rate
	s.metrics = newMetrics(s)
	s.Handler = s.routes()
	s.linkToPartners(config.Partners)
	return s
}

// Engine returns the engine that the server walks with.
func (s *Server) Engine() *walk.Engine { return s.engine }

// Queries returns what answers the server's own queries.
func (s *Server) Queries() *query.Service { return s.queries }

// Partners returns the server's partners.
func (s *Server) Partners() *partners.Roster { return s.roster }

// SetAccess puts another policy and list of partners in force or, with an error, neither.
func (s *Server) SetAccess(ctx context.Context, policy *access.Policy, list []partners.Entry) error {
	return s.gate.set(ctx, policy, list)
}

// Close ends the server's links.
func (s *Server) Close() {
	s.gate.views.Close()
	s.gate.sieve.Close()
	s.roster.Close()
}

func (s *Server) routes() chi.Router {
	router := chi.NewRouter()
	router.Use(s.observe, s.gate.audit.Requests, middleware.GetHead)
	router.NotFound(func(w http.ResponseWriter, _ *http.Request) {
		refuse(w, http.StatusNotFound, "there is no such route; /openapi.json lists them")
	})
	router.MethodNotAllowed(refuseMethod(router))

	router.Get("/healthz", s.health)
	router.Get("/readyz", s.readiness)
	router.Get("/openapi.json", serveOpenAPI)

	reading := router.With(s.require(access.Read))
	reading.With(withoutGrant).Get("/metrics", s.metrics.handler.ServeHTTP)
	router.With(s.require(0)).Post(wire.Route, s.answerPacket)
	reading.Get(RoutePartners, s.listPartners)
	router.With(s.require(0)).Get(link.Route, s.acceptLink)

	querying := reading.With(s.admit)
	querying.Get("/api/query", s.answerQuery)
	querying.Post("/api/query", s.answerQuery)
	querying.Post("/api/submit", s.answerSubmit)
	s.routeReports(querying.With(beyondVerdicts))
	s.routeData(router)
	s.pageRoutes(router, querying.With(beyondVerdicts))
	return router
}

func refuseMethod(router chi.Router) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		allowed := slices.DeleteFunc([]string{http.MethodGet, http.MethodPost, http.MethodDelete}, func(method string) bool {
			return !router.Match(chi.NewRouteContext(), method, r.URL.Path)
		})
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		refuse(w, http.StatusMethodNotAllowed, "this route takes %s, not %.20s", cmp.Or(strings.Join(allowed, " or "), "no method"), r.Method)
	}
}

//go:embed openapi.json
var openAPI []byte

func serveOpenAPI(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(openAPI)
}
