package web_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/web"
	"pets/internal/wire"
)

// gatedSource holds each query until it is let through.
type gatedSource struct {
	source.Snapshot
	arrived, open chan struct{}
}

func (g gatedSource) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	select {
	case g.arrived <- struct{}{}:
	default:
	}
	select {
	case <-g.open:
		return g.Snapshot.Match(ctx, pattern, limit)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// heldServer is a listening server with one query at work.
type heldServer struct {
	url          string
	release      func()
	signal       context.CancelFunc
	result, done chan string
}

func get(url string) (status int, text string) {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get(url)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(body) + " Retry-After: " + response.Header.Get("Retry-After")
}

const heldQuery = "/api/query?format=json&q=minecraft:S/minecraft:p"

func hold(t *testing.T, limits node.Limits, grace time.Duration) heldServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	data := gatedSource{memory.New(nettest.Turtle(t, ":S :p :Found ."), nil), make(chan struct{}, 1), make(chan struct{})}
	ctx, signal := context.WithCancel(t.Context())
	h := heldServer{"http://" + listener.Addr().String(), func() { close(data.open) }, signal, make(chan string, 1), make(chan string)}
	go func() {
		defer close(h.done)
		if err := web.New(node.New(node.Config{Data: sourcetest.Wrapped(data.Snapshot.(source.Source), func(source.Snapshot) source.Snapshot { return data }), Limits: limits})).Serve(ctx, listener, grace); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { <-h.done })
	go func() {
		_, text := get(h.url + heldQuery)
		h.result <- text
	}()
	<-data.arrived
	return h
}

func TestQueriesAtOnce(t *testing.T) {
	h := hold(t, node.Limits{Queries: 1}, time.Minute)
	if status, text := get(h.url + heldQuery); status != http.StatusServiceUnavailable || !strings.HasSuffix(text, "Retry-After: 1") {
		t.Errorf("got %d, %s", status, text)
	}
	h.release()
	<-h.result
	if status, text := get(h.url + heldQuery); status != http.StatusOK {
		t.Errorf("with the slot free: %d, %s", status, text)
	}
}

func TestShutdownLetsQueriesFinish(t *testing.T) {
	h := hold(t, node.Limits{}, time.Minute)
	h.signal()
	nettest.Eventually(t, "the server is not ready", func() bool {
		status, _ := get(h.url + "/readyz")
		return status == http.StatusServiceUnavailable
	})
	if status, text := get(h.url + heldQuery); status != http.StatusServiceUnavailable {
		t.Errorf("a new query got %d, %s", status, text)
	}
	h.release()
	if result := <-h.result; !strings.Contains(result, `"complete":true`) || !strings.Contains(result, "Found") {
		t.Error(result)
	}
}

func TestShutdownPastTheGraceSaysSo(t *testing.T) {
	h := hold(t, node.Limits{}, 0)
	h.signal()
	if result := <-h.result; !strings.Contains(result, `"complete":false`) || !strings.Contains(result, "shutting down") {
		t.Error(result)
	}
}

type brokenSource struct{ source.Source }

func (brokenSource) Ping(context.Context) error { return errors.New("the disk is on fire") }

func TestReadinessFollowsTheSource(t *testing.T) {
	shop := serveShop(t, "", func(config *node.Config) { config.Data = brokenSource{config.Data} })
	alive, _ := shop.Do(t, http.MethodGet, "/healthz", "")
	ready, body := shop.Do(t, http.MethodGet, "/readyz", "")
	if alive.StatusCode != http.StatusOK || ready.StatusCode != http.StatusServiceUnavailable || !strings.Contains(body, "on fire") {
		t.Errorf("alive: %s; ready: %s, %s", alive.Status, ready.Status, body)
	}
}

func TestLogsAndMetrics(t *testing.T) {
	var log nettest.Tap
	network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) {
			config.Engine.Logger = slog.New(slog.NewTextHandler(&log, nil))
		},
	})
	id := network["c"].Ask(t, pickaxeTrace, "ttl=5").ID
	_, metrics := network["c"].Do(t, http.MethodGet, "/metrics", "")
	for _, want := range []string{
		`pets_queries_total{complete="false"} 1`, `pets_query_errors_total{kind="ttl"} 2`,
		`pets_http_requests_total{code="200",route="/api/query"} 1`, "pets_runs_busy 0",
	} {
		if !strings.Contains(metrics, want) {
			t.Errorf("no metric %s", want)
		}
	}
	logged := log.Take()
	for name := range network {
		if !strings.Contains(logged, "server="+name+" query="+id) {
			t.Errorf("%s did not log the query's id:\n%s", name, logged)
		}
	}
}
