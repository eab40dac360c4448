// Package graphdb is a source of edges that lie in GraphDB or behind any other
// SPARQL 1.1 endpoint. It copies nothing: each frontier of a walk becomes a
// SELECT, and an answer that the endpoint cut is fetched again in parts.
//
// A Source caches what a fetcher gets whole. Below that a corrector mends what
// the endpoint misprints, and a client speaks HTTP. A Loader does the writing.
package graphdb

import (
	"cmp"
	"context"
	"crypto/tls"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Defaults for the zero values of a Config.
const (
	DefaultTimeout    = 20 * time.Second
	DefaultRequests   = 8
	DefaultCacheBytes = 256 << 20
)

// Forever is the CacheLifetime of answers that never expire.
const Forever time.Duration = math.MaxInt64

// Two things are kept even with the cache off: the prefixes, which every query
// needs, and the clusters that Match found, whose blank nodes a reader may be
// asked about next. A cluster's labels change with its content, so none is stale.
const (
	prefixLifetime  = 30 * time.Second
	clusterLifetime = time.Minute
)

const pingQuery = "SELECT ?end { " + endRow + " }"

// Config says where an endpoint is and how to treat it.
type Config struct {
	// URL is where queries go. Its parameters are sent with each of them, and
	// its user and password count where no others are given.
	URL            string
	User, Password string
	Token          string // a bearer token, or one that begins with its own scheme
	TLS            *tls.Config

	Timeout  time.Duration // for one request
	Requests int           // the most in flight at once

	CacheLifetime time.Duration // 0 turns the cache off
	CacheBytes    int
}

// Source is a source.Source over one endpoint.
type Source struct {
	source.Unheld
	client   *client
	fetcher  fetcher
	answers  atomic.Pointer[cache[answer]] // nil if the cache is off
	prefixes *cache[rdf.Prefixes]
	matched  *cache[*cluster] // by the label of each blank node

	lastPrefixes  atomic.Pointer[rdf.Prefixes]
	stopInference sync.Once
}

// New checks a configuration. It sends nothing: the database may come up later.
func New(config Config) (*Source, error) {
	client, err := newClient(config)
	if err != nil {
		return nil, err
	}
	data := &Source{
		client:   client,
		fetcher:  fetcher{&corrector{client: client, tags: tagSpellings{seen: map[string][]string{}}}},
		prefixes: newCache(max(config.CacheLifetime, prefixLifetime), DefaultCacheBytes, func(rdf.Prefixes) int { return 1 }),
		matched:  newCache(clusterLifetime, DefaultCacheBytes, func(c *cluster) int { return c.bytes / len(c.edges) }),
	}
	if config.CacheLifetime > 0 {
		data.answers.Store(newCache(config.CacheLifetime, cmp.Or(config.CacheBytes, DefaultCacheBytes), answer.bytes))
	}
	return data, nil
}

// An endpoint has no state that two requests could share, and does not say when it is written to.

// Snapshot implements source.Source.
func (s *Source) Snapshot(context.Context) (source.Snapshot, error) { return s, nil }

// Clone implements source.Snapshot.
func (s *Source) Clone() source.Snapshot { return s }

// Revision implements source.Snapshot.
func (*Source) Revision() source.Revision { return source.Unversioned }

// NewReader implements source.Snapshot.
func (s *Source) NewReader() source.Reader {
	return &reader{source: s, clusters: map[rdf.Term]*cluster{}}
}

// Ping implements source.Source. It never answers from the cache.
func (s *Source) Ping(ctx context.Context) error {
	_, err := s.client.query(ctx, pingQuery)
	return err
}

// StopInference makes GraphDB and RDF4J leave out inferred edges from now on,
// unless the URL sets infer. A server that hides anything needs it: the inverse or
// superproperty of a hidden predicate would show its edges. The source calls it
// itself when it is asked for private marks and finds one, which every query does
// before it reads an edge.
func (s *Source) StopInference() {
	if !s.client.address.leavesOpen("infer") {
		return
	}
	s.stopInference.Do(func() {
		s.client.statedOnly.Store(true)
		s.answers.Store(s.answers.Load().emptied())
	})
}

// Close hangs up the connections that are kept for reuse.
func (s *Source) Close() error {
	s.client.pool.CloseIdleConnections()
	return nil
}

// String names the endpoint, without credentials.
func (s *Source) String() string { return s.client.address.String() }
