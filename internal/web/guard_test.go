package web_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

func TestSizeLimits(t *testing.T) {
	shop := serveShop(t, "", func(config *node.Config) {
		config.Limits, config.Engine.Limits.Nesting = node.Limits{QueryBytes: 40, RequestBytes: 100}, 3
	})
	long := "S" + strings.Repeat("/p", 20)
	for _, c := range []struct {
		method, target, body string
		status               int
	}{
		{"POST", "/api/query", long[:39], 200},
		{"POST", "/api/query", long, 413},
		{"GET", "/api/query?q=" + long, "", 413},
		{"POST", "/api/submit", `{"data": "` + long + `"}`, 413},
		{"POST", wire.Route, string(wire.Header{Type: wire.TypeMermaid}.Append(nil)) + long, 413},
		{"POST", wire.Route, strings.Repeat("x", 101), 413},
		{"POST", "/api/query", "S/{{{p}}}", 200},
		{"POST", "/api/query", "S/{{{{p}}}}", 400},
	} {
		if response, body := shop.Do(t, c.method, c.target, c.body); response.StatusCode != c.status {
			t.Errorf("%s %q: got %s, want %d: %s", c.target, c.body, response.Status, c.status, body)
		}
	}
}

func callers(anonymous access.Rights, rights map[string]access.Rights) *access.Policy {
	policy := &access.Policy{Anonymous: anonymous, Callers: map[string]access.Caller{}}
	for name, granted := range rights {
		policy.Callers[access.Hash(name)] = access.Caller{Name: name, Rights: granted}
	}
	return policy
}

func TestEachCallerHasItsOwnRate(t *testing.T) {
	shop := serveShop(t, "", func(config *node.Config) {
		config.Limits.Rate, config.Access = 1, callers(access.Read, map[string]access.Rights{"other": access.Read})
	})
	nettest.Eventually(t, "the caller is told to slow down", func() bool {
		response, _ := shop.Query(t, "S")
		return response.StatusCode == http.StatusTooManyRequests && response.Header.Get("Retry-After") != ""
	})
	if response, _ := shop.Query(t, "S", "token=other"); response.StatusCode != http.StatusOK {
		t.Errorf("another caller got %s", response.Status)
	}
}

func TestRights(t *testing.T) {
	shop := serveShop(t, "", func(config *node.Config) {
		config.Access = callers(0, map[string]access.Rights{"reader": access.Read, "writer": access.Write})
	})
	for _, c := range []struct {
		token, method, target string
		status                int
	}{
		{"", "GET", "/healthz", 200}, {"", "GET", "/readyz", 200}, {"", "GET", "/", 200},
		{"", "GET", "/api/query?q=S", 401}, {"", "GET", "/metrics", 401}, {"", "POST", wire.Route, 401},
		{"", "POST", "/api/submit", 401}, {"", "GET", "/api/names", 401}, {"", "POST", "/api/triples", 401},
		{"stranger", "GET", "/api/query?q=S", 401},
		{"reader", "GET", "/api/query?q=S", 200}, {"reader", "POST", "/api/triples", 403},
		{"writer", "GET", "/api/query?q=S", 403}, {"writer", "POST", "/api/triples", 200},
	} {
		if response, body := shop.Do(t, c.method, c.target, "", "Authorization: Bearer "+c.token); response.StatusCode != c.status {
			t.Errorf("%+v: got %s: %s", c, response.Status, body)
		}
	}
}

func TestWritesWithoutAnAccessFile(t *testing.T) {
	for _, c := range []struct {
		loopback bool
		header   string
		status   int
	}{
		{true, "Accept: */*", 200},
		{true, "Sec-Fetch-Site: same-origin", 200},
		{true, "Host: localhost:8080", 200},
		{true, "Sec-Fetch-Site: cross-site", 403},
		{true, "Origin: https://elsewhere.example", 403},
		{true, "Host: rebound.example", 403},
		{false, "Accept: */*", 403},
	} {
		shop := serveShop(t, "", func(config *node.Config) { config.Loopback = c.loopback })
		if response, body := shop.Do(t, http.MethodPost, "/api/triples", "<x:a> <x:b> <x:c> .", c.header); response.StatusCode != c.status {
			t.Errorf("%+v: got %s: %s", c, response.Status, body)
		}
	}
}

func TestABackupWithoutAnAccessFileIsToldWhatItNeeds(t *testing.T) {
	shop := serveShop(t, "", func(config *node.Config) { config.Loopback = true })
	if response, body := shop.Do(t, http.MethodGet, api.RouteBackup, ""); response.StatusCode != http.StatusForbidden || !strings.Contains(body, "the right private") {
		t.Errorf("got %s: %s", response.Status, body)
	}
}

func TestAPeersTokenGoesOnlyToThatPeer(t *testing.T) {
	seen := map[string]chan string{"a": make(chan string, 100), "b": make(chan string, 100), "c": make(chan string, 100)}
	network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{
		Configure: func(name string, _ *node.Config, peers *wire.NetworkConfig) {
			if name == "c" {
				peers.Tokens["b"] = "for-b"
			}
		},
		Wrap: func(name string, server http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				seen[name] <- r.Header.Get("Authorization")
				server.ServeHTTP(w, r)
			})
		},
	})
	network["c"].Ask(t, pickaxeTrace, "token=of-the-user")
	for name, want := range map[string]string{"a": "", "b": "Bearer for-b"} {
		if len(seen[name]) == 0 {
			t.Errorf("%s was not asked", name)
		}
		for len(seen[name]) > 0 {
			if got := <-seen[name]; got != want {
				t.Errorf("%s was shown %q", name, got)
			}
		}
	}
}

func TestPeersThatMayNotBeAskedOrWillNotAnswer(t *testing.T) {
	for message, configure := range map[string]func(string, *node.Config, *wire.NetworkConfig){
		"not among the peers": func(_ string, _ *node.Config, peers *wire.NetworkConfig) { delete(peers.Peers, "b") },
		"needs a token": func(name string, config *node.Config, _ *wire.NetworkConfig) {
			if name == "b" {
				config.Access = callers(0, nil)
			}
		},
	} {
		answer := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{Configure: configure})["c"].Ask(t, pickaxeTrace)
		if len(answer.Errors) != 1 || answer.Errors[0].Kind != "denied" || !strings.Contains(answer.Errors[0].Message, message) ||
			!slices.Contains(answer.Matches, nettest.Name("Bamboo_Instance")) {
			t.Errorf("%s: matches %v, errors %v", message, answer.Matches, answer.Errors)
		}
	}
}
