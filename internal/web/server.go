// Package web is a server's HTTP face: the routes, who may use them, and how much.
package web

import (
	"cmp"
	"compress/gzip"
	_ "embed"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/node/admin"
	"pets/internal/policy/access"
	"pets/internal/query/report"
	"pets/internal/web/page"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// Server is the http.Handler of one node.
type Server struct {
	http.Handler
	node      *node.Node
	admission *admission
}

// New returns a server that does not listen yet.
func New(n *node.Node) *Server { return NewWithAdmin(&admin.Admin{Node: n}) }

// NewWithAdmin returns one whose partners, people and files can be changed through it.
func NewWithAdmin(a *admin.Admin) *Server {
	n := a.Node
	admission := &admission{config: &n.Config, slots: make(chan struct{}, n.Config.Limits.Queries)}
	return &Server{Handler: routes(a, admission), node: n, admission: admission}
}

func routes(a *admin.Admin, admission *admission) chi.Router {
	n := a.Node
	metrics, router := newMetrics(n), chi.NewRouter()
	router.Use(admission.paceBodies, metrics.observe, func(next http.Handler) http.Handler { return audited(n.Config.Audit, next) }, middleware.GetHead)
	router.NotFound(func(w http.ResponseWriter, _ *http.Request) {
		refuse(w, http.StatusNotFound, "there is no such route; /openapi.json lists them")
	})
	router.MethodNotAllowed(refuseMethod(router))

	door, queries, data, peers := door{n}, queryRoutes{n, metrics}, dataRoutes{n}, peerRoutes{n, admission}
	files, health := page.Files().ServeHTTP, healthRoutes{n, admission}
	router.Get("/", files)
	router.Get(page.AssetPath+"*", files)
	router.Get("/healthz", health.live)
	router.Get("/readyz", health.ready)
	router.Get("/openapi.json", serveOpenAPI)

	known := router.With(door.identify)
	known.Post(wire.Route, peers.answerPacket)
	known.Get(link.Route, peers.acceptLink)
	routeAdmin(known, a, admission)

	writing := known.With(door.needs(access.Write), admission.admit)
	writing.Delete(api.RouteTriples, data.editing(data.removeTriples))
	writing.Delete(api.RouteFeeds+"/*", data.editing(data.removeFeed))
	known.With(door.needsToAdd, admission.admit).Post(api.RouteTriples, data.editing(data.addTriples))

	data.routeCapture(router.With(asEPCIS, door.identify, door.needs(access.Capture)), admission.admit)

	caseRoutes{n}.route(known, admission.admit)
	replyRoutes{n}.route(router)

	reading := known.With(door.needs(access.Read))
	reading.With(withoutGrant).Get("/metrics", metrics.handler.ServeHTTP)
	reading.Get(api.RoutePartners, peers.listPartners)
	watches := &watchRoutes{}
	reading.Get("/api/awaited", watches.listAwaited)

	querying := reading.With(admission.admit, door.openSession, watches.watch)
	querying.Get(api.RouteQuery, queries.answerQuery)
	querying.Post(api.RouteQuery, queries.answerQuery)
	querying.Post("/api/submit", queries.answerSubmit)
	querying.Get(api.RoutePrefixes, listPrefixes)
	querying.With(withoutGrant).Get(api.RouteFeeds, listFeeds)
	querying.With(withoutGrant).Get(api.RouteCheck, checkLinks)
	querying.With(withoutGrant, door.needs(access.Private), atMost(1)).Get(api.RouteBackup, data.sendBackup)

	naming := querying.With(beyondVerdicts, middleware.Compress(gzip.BestSpeed, "application/json")) // a report of 50,000 rows is 17 MB
	naming.Get("/api/trace", queries.answerReport(report.Trace))
	naming.Post("/api/trace", queries.answerReport(report.Trace))
	naming.Get("/api/recall", queries.answerReport(report.Recall))
	naming.Post("/api/recall", queries.answerReport(report.Recall))
	naming.Get(api.RouteTriples, listTriples)
	routeHints(naming, n)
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
