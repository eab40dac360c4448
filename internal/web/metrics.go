package web

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"pets/internal/node"
	"pets/internal/query"
)

type metrics struct {
	handler                     http.Handler
	requests, queries, problems *prometheus.CounterVec
	durations                   *prometheus.HistogramVec
	peerRequests, storeRequests prometheus.Counter
}

func newMetrics(n *node.Node) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "pets_runs_busy", Help: "Queries that this server is working on."},
		func() float64 { busy, _ := n.Engine.Runs(); return float64(busy) })
	factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "pets_runs_idle", Help: "Runs kept in case a query comes back."},
		func() float64 { _, idle := n.Engine.Runs(); return float64(idle) })
	memory := n.Config.Engine.Memory
	factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "pets_query_memory_bytes", Help: "What the queries at work are reckoned to hold."},
		func() float64 { return float64(memory.Usage().Used) })
	factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "pets_query_memory_limit_bytes", Help: "What --max-memory leaves for queries."},
		func() float64 { return float64(memory.Usage().Size) })
	factory.NewCounterFunc(prometheus.CounterOpts{Name: "pets_memory_stops_total", Help: "Requests stopped or refused for want of memory."},
		func() float64 { return float64(memory.Usage().Stops) })
	factory.NewCounterFunc(prometheus.CounterOpts{Name: "pets_link_requests_total", Help: "Batches that came by a link."},
		func() float64 { return float64(n.LinkBatches.Load()) })
	return &metrics{
		handler:       promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests:      counter("pets_http_requests_total", "Requests answered.", "route", "code"),
		queries:       counter("pets_queries_total", "Queries that began on this server.", "complete"),
		problems:      counter("pets_query_errors_total", "Errors in the results of those queries.", "kind"),
		peerRequests:  counter("pets_peer_requests_total", "Requests between servers, anywhere, for those queries.").WithLabelValues(),
		storeRequests: counter("pets_store_requests_total", "Requests to data sources, anywhere, for those queries.").WithLabelValues(),
		durations: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name: "pets_http_request_duration_seconds", Help: "Time to the end of a response.",
			Buckets: prometheus.ExponentialBuckets(0.001, 3, 11),
		}, []string{"route"}),
	}
}

func (m *metrics) countQuery(outcome query.Outcome) {
	m.queries.WithLabelValues(strconv.FormatBool(outcome.Complete())).Inc()
	m.peerRequests.Add(float64(outcome.Stats.PeerRequests))
	m.storeRequests.Add(float64(outcome.Stats.StoreRequests))
	for kind, count := range outcome.Problems {
		m.problems.WithLabelValues(string(kind)).Add(float64(count))
	}
}

// observe counts each request by its route, never by its path, which callers choose.
func (m *metrics) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		w.Header().Set("X-Content-Type-Options", "nosniff")
		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		next.ServeHTTP(recorder, r)
		route := cmp.Or(chi.RouteContext(r.Context()).RoutePattern(), "none")
		m.requests.WithLabelValues(route, strconv.Itoa(cmp.Or(recorder.Status(), http.StatusOK))).Inc()
		m.durations.WithLabelValues(route).Observe(time.Since(began).Seconds())
	})
}
