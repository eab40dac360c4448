package web_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/api"
	"pets/internal/base/budget"
	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

// fuse stops a query at its nth moment: a request to any server's source, or a write of its answer.
type fuse struct {
	moments, at atomic.Int64
	stop        func()
	late        atomic.Int64 // requests of walks that had been told to stop
	deaf        atomic.Bool  // a walk was never told
}

func (f *fuse) tick() (blown bool) {
	moment := f.moments.Add(1)
	if moment == f.at.Load() {
		f.stop()
	}
	return moment >= f.at.Load()
}

type fusedSource struct {
	source.Snapshot
	current *atomic.Pointer[fuse]
}

// request holds a server up until the news has reached it, so that the count of what it does afterwards owes nothing to timing.
func (s fusedSource) request(ctx context.Context) {
	f := s.current.Load()
	if f == nil {
		return
	}
	if ctx.Err() != nil {
		f.late.Add(1)
	}
	if f.tick() {
		select {
		case <-ctx.Done():
		case <-time.After(20 * time.Second):
			f.deaf.Store(true)
		}
	}
}

func (s fusedSource) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	if limit != 1 && pattern.P != rdf.HasIP {
		s.request(ctx)
	}
	return s.Snapshot.Match(context.WithoutCancel(ctx), pattern, limit)
}

func (s fusedSource) NewReader() source.Reader { return fusedReader{s.Snapshot.NewReader(), s} }

type fusedReader struct {
	source.Reader
	source fusedSource
}

// Arcs answers whatever the context says: stopping is the walk's own job.
func (r fusedReader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	r.source.request(ctx)
	return r.Reader.Arcs(context.WithoutCancel(ctx), frontier, buffer)
}

// listener is a client that leaves when the fuse blows, or stays for the last words.
type listener struct {
	*httptest.ResponseRecorder
	fuse   *fuse
	leaves bool
	failed int // writes
}

func (l *listener) Write(data []byte) (int, error) {
	if l.fuse.tick() && l.leaves {
		l.failed++
		return 0, io.ErrClosedPipe
	}
	return l.ResponseRecorder.Write(data)
}

func (l *listener) isComplete() bool { return l.Header().Get(api.TrailerComplete) == "true" }

func (l *listener) lines() int { return strings.Count(l.Body.String(), "\n") }

// askUntil asks in this process, and stops the query at a moment. With 0 it lets it end.
func askUntil(t *testing.T, server *nettest.Server, current *atomic.Pointer[fuse], target string, moment int64, leaves bool) *listener {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	l := &listener{ResponseRecorder: httptest.NewRecorder(), fuse: &fuse{stop: stop}, leaves: leaves}
	if l.fuse.at.Store(moment); moment == 0 {
		l.fuse.at.Store(1 << 62)
	}
	current.Store(l.fuse)
	func() {
		defer func() {
			if cause := recover(); cause != nil && fmt.Sprint(cause) != http.ErrAbortHandler.Error() {
				panic(cause)
			}
		}()
		server.Config.Handler.ServeHTTP(l, httptest.NewRequestWithContext(ctx, http.MethodGet, "http://localhost"+target, nil))
	}()
	return l
}

func everyKindOfRequest() (targets []string) {
	for _, format := range strings.Fields("mermaid ndjson json nodes csv dot turtle verdict") {
		for _, query := range []string{
			"n0/p*", "n0/p*&prune", "n0/p*&ttl=9", "n0/p*&reach=all", "n29/^p*", "n0/{p[p]}*&prune", "n0" + strings.Repeat("/p", 25) + "&prune",
			"MATCH ANY SHORTEST r = (n0)-[p+]->(?y)", "MATCH ALL r = (?x)-[p/p]->(?y)", "SELECT triple WHERE { ?subject }",
		} {
			text, options, _ := strings.Cut(query, "&")
			targets = append(targets, "/api/query?q="+url.QueryEscape(text)+"&format="+format+"&"+options)
		}
	}
	for _, format := range strings.Fields("tree csv xlsx json") {
		targets = append(targets, "/api/trace?thing=n0&along=p&show=p&format="+format, "/api/recall?thing=n29&along=p&format="+format)
	}
	return targets
}

// longBraid takes many rounds to walk, and has private nodes.
func longBraid(random *rand.Rand, nodes int) (triples []rdf.Triple) {
	node := func(i int) rdf.Term { return nettest.Name(fmt.Sprint("n", i)) }
	for i := range nodes - 1 {
		secret := nettest.Name(fmt.Sprint("secret", i))
		triples = append(triples,
			rdf.Triple{S: node(i), P: nettest.Name("p"), O: node(i + 1)}, rdf.Triple{S: node(i), P: nettest.Name("p"), O: node(random.IntN(i + 1))})
		if i%5 == 0 {
			triples = append(triples, rdf.Triple{S: node(i), P: nettest.Name("p"), O: secret})
		}
	}
	return triples
}

func TestAQueryStoppedAtAnyMomentEndsSoonAndGivesAllBack(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 2))
	var current atomic.Pointer[fuse]
	pool := budget.NewPool(1 << 30)
	graph := longBraid(random, 30)
	networks := []nettest.Network{}
	for _, ties := range []nettest.Ties{nil, nettest.Mesh(3)} {
		data := nettest.Deal(graph, 3)
		if ties != nil {
			data = nettest.Scatter(graph, 3, random)
		}
		for name := range data {
			data[name] = append(data[name], rdf.Triple{S: nettest.Name("secret5"), P: rdf.Private, O: rdf.True})
		}
		networks = append(networks, nettest.Start(t, data, nettest.Options{
			Partners: ties,
			Source: func(_ testing.TB, triples []rdf.Triple) source.Source {
				return sourcetest.Wrapped(memory.New(triples, nil), func(now source.Snapshot) source.Snapshot { return fusedSource{now, &current} })
			},
			// With one slot, a query that kept its own would have the next refused.
			Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) {
				config.Engine.Memory, config.Limits.Queries = pool, 1
			},
		}))
	}
	cut := 0
	for _, target := range everyKindOfRequest() {
		network := networks[random.IntN(2)]
		server := network[nettest.ServerName(random.IntN(3))]
		rest := func() {
			network.AssertAtRest(t)
			nettest.Eventually(t, target+" gives its memory back", func() bool { return pool.Usage().Used == 0 })
		}
		whole := askUntil(t, server, &current, target, 0, false)
		if rest(); whole.Code != http.StatusOK {
			t.Fatalf("%s: %d %s", target, whole.Code, whole.Body)
		}
		for _, leaves := range []bool{true, false} {
			moment := 1 + random.Int64N(whole.fuse.moments.Load())
			got := askUntil(t, server, &current, target, moment, leaves)
			rest()
			// Each of a report's three walks may be within one fetch, of three requests, on each server.
			if late := got.fuse.late.Load(); late > 3*3*3 || got.fuse.deaf.Load() || got.failed > 1 {
				t.Errorf("%s, stopped at %d: %d more requests to sources and %d more writes; deaf: %t", target, moment, late, got.failed, got.fuse.deaf.Load())
			}
			if !got.isComplete() {
				cut++
			} else if !leaves && !strings.Contains(target, "xlsx") && got.lines() != whole.lines() {
				t.Errorf("%s, stopped at %d, passes for whole:\n%s\nwant\n%s", target, moment, got.Body, whole.Body)
			}
		}
	}
	if cut < 80 {
		t.Errorf("only %d queries were cut short", cut)
	}
}

// The phases after the last fetch show only on data that is large against a stride of work.
func TestWhatFollowsTheWalkStopsToo(t *testing.T) {
	const edges = 100_000
	var star []rdf.Triple
	for i := range edges {
		star = append(star, rdf.Triple{S: nettest.Name("hub"), P: nettest.Name("p"), O: nettest.Name(fmt.Sprint("n", i*7919%edges))})
	}
	var current atomic.Pointer[fuse]
	pool := budget.NewPool(1 << 40)
	server := nettest.Start(t, nettest.Data{"a": star}, nettest.Options{
		Source: func(_ testing.TB, triples []rdf.Triple) source.Source {
			return sourcetest.Wrapped(memory.New(triples, nil), func(now source.Snapshot) source.Snapshot { return fusedSource{now, &current} })
		},
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) { config.Engine.Memory = pool },
	})["a"]
	for _, query := range []string{"SELECT triple WHERE { ?subject }&format=csv", "MATCH ALL r = (?x)-[p]->(?y)&format=ndjson", "hub/p&format=json", "hub/p&prune"} {
		text, options, _ := strings.Cut(query, "&")
		got := askUntil(t, server, &current, "/api/query?q="+url.QueryEscape(text)+"&"+options, 1, false)
		if lines := got.lines(); got.isComplete() || lines > budget.Stride || pool.Usage().Used != 0 {
			t.Errorf("%s: %d lines, complete: %t, %+v", query, lines, got.isComplete(), pool.Usage())
		}
	}
}

func TestUnderAnyMemoryAnAnswerIsWholeMarkedOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 3))
	var graph []rdf.Triple
	for i := range 3000 {
		graph = append(graph, rdf.Triple{S: nettest.Name(fmt.Sprint("n", i/3)), P: nettest.Name("p"), O: nettest.RandomNode(random, 1000)})
	}
	pool := budget.NewPool(32 << 20)
	network := nettest.Start(t, nettest.Deal(graph, 2), nettest.Options{
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) { config.Engine.Memory = pool },
	})
	var current atomic.Pointer[fuse]
	for _, target := range everyKindOfRequest() {
		if random.IntN(3) > 0 {
			continue
		}
		whole := askUntil(t, network["s0"], &current, target, 0, false)
		network.AssertAtRest(t)
		var closers []func()
		for left := int64(200<<10 + random.IntN(6<<20)); pool.Usage().Size-pool.Usage().Used > left; {
			_, closeAccount := pool.Open(t.Context())
			closers = append(closers, closeAccount)
		}
		got := askUntil(t, network["s0"], &current, target, 0, false)
		if got.Code != http.StatusServiceUnavailable && got.isComplete() && !strings.Contains(target, "xlsx") && got.lines() != whole.lines() {
			t.Errorf("%s passes for whole with %d lines of %d", target, got.lines(), whole.lines())
		}
		for _, closeAccount := range closers {
			closeAccount()
		}
		nettest.Eventually(t, target+" gives its memory back", func() bool { return pool.Usage().Used == 0 })
	}
	if pool.Usage().Stops < 10 {
		t.Errorf("memory was hardly ever short: %+v", pool.Usage())
	}
}
