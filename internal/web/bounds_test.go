package web_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/api"
	"pets/internal/base/budget"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

func TestABodyThatNeverComesIsDroppedAndHoldsNoSlot(t *testing.T) {
	data := nettest.Turtle(t, ":A :p :B .")
	network := nettest.Start(t, nettest.Data{"open": data, "closed": data}, nettest.Options{Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
		if config.Limits.Queries = 1; name == "closed" {
			config.Access = &access.Policy{}
		}
	}})
	waiting := map[string]net.Conn{}
	for name, server := range network {
		for _, route := range []string{"/api/query", "/api/submit", "/api/convert", api.RouteTriples, wire.Route, "/healthz", "/nowhere"} {
			for _, sent := range []string{"", "A/"} {
				if route == api.RouteTriples && sent != "" {
					continue // an upload that has begun may pause
				}
				connection, err := net.Dial("tcp", server.Listener.Addr().String())
				if err != nil {
					t.Fatal(err)
				}
				defer connection.Close()
				fmt.Fprintf(connection, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n%s", route, sent)
				waiting[fmt.Sprintf("%s %s %q", name, route, sent)] = connection
			}
		}
	}
	for range 20 {
		nettest.Same(t, "a query meanwhile", network["open"].Ask(t, "A/p").Matches, []string{"B"})
	}
	for what, connection := range waiting {
		_ = connection.SetReadDeadline(time.Now().Add(50 * time.Second)) // short of a query's time and its grace
		reader := bufio.NewReader(connection)
		response, err := http.ReadResponse(reader, nil)
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		if _, err := io.Copy(io.Discard, reader); err != nil || strings.HasPrefix(what, "open /api") && response.StatusCode != http.StatusRequestTimeout {
			t.Errorf("%s: %s, and then %v", what, response.Status, err)
		}
		response.Body.Close()
	}
}

func star(hub string, edges int) (triples []rdf.Triple) {
	for i := range edges {
		triples = append(triples, rdf.Triple{S: nettest.Name(hub), P: nettest.Name("p"), O: nettest.Name(fmt.Sprint(hub, i))})
	}
	return triples
}

func lacksMemory(answer nettest.Answer, server string) bool {
	return !answer.Complete && slices.ContainsFunc(answer.Errors, func(p nettest.Error) bool {
		return p.Kind == result.ProblemLimit && p.Server == server && strings.Contains(p.Message, "memory")
	})
}

func TestPastTheMemoryAQueryIsCutOrRefusedAndASmallOneGetsThrough(t *testing.T) {
	pool := budget.NewPool(8 << 20)
	server := nettest.Start(t, nettest.Data{"a": slices.Concat(star("big", 40_000), star("small", 3))}, nettest.Options{
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) { config.Engine.Memory = pool },
	})["a"]
	for _, query := range []string{"big/p", "MATCH ALL r = (big)-[p]->(?y)", "MATCH ALL r = (?x)-[q]->(?y)", "SELECT triple WHERE { ?subject }"} {
		if answer := server.Ask(t, query); !lacksMemory(answer, "a") {
			t.Errorf("%s: %d edges, and errors %v", query, len(answer.Edges), answer.Errors)
		}
	}
	if response, body := server.Do(t, http.MethodGet, api.RouteTriples, ""); response.StatusCode != http.StatusServiceUnavailable {
		t.Errorf("all the triples: %s %.100s", response.Status, body)
	}
	if response, body := server.Do(t, http.MethodGet, "/api/trace?thing=big&along=p", ""); response.StatusCode != http.StatusServiceUnavailable &&
		response.Header.Get(api.TrailerComplete) != "false" {
		t.Errorf("a report: %s %.100s", response.Status, body)
	}
	nettest.Eventually(t, "the memory is back", func() bool { return pool.Usage().Used == 0 })

	hold := func(bytes int) {
		ctx, closeAccount := pool.Open(t.Context())
		t.Cleanup(closeAccount)
		budget.NewMeter(ctx).Hold(bytes)
	}
	hold(5<<20 + 900<<10) // all that large queries may have
	if answer := server.Ask(t, "small/p"); !answer.Complete || len(answer.Matches) != 3 {
		t.Errorf("a small query beside a large one: %+v", answer)
	}
	for pool.Usage().Size-pool.Usage().Used >= 32<<10 {
		hold(0)
	}
	if response, body := server.Query(t, "small/p"); response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") == "" {
		t.Errorf("with no memory left: %s %s", response.Status, body)
	}
}

func TestTheRunsOfPeersCountAgainstTheMemory(t *testing.T) {
	for way, ties := range map[string]nettest.Ties{"POST": nil, "link": {"a": {"b"}, "b": {"a"}}} {
		data := nettest.Data{"a": nettest.Turtle(t, ":S :p :big ."), "b": star("big", 40_000)}
		if ties == nil {
			data["a"] = nettest.Turtle(t, `:S :p :big . :big nodeOntology:pointsToServer :B . :B nodeOntology:hasIP "b" .`)
		}
		pool := budget.NewPool(4 << 20)
		network := nettest.Start(t, data, nettest.Options{Partners: ties, Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
			if name == "b" {
				config.Engine.Memory = pool
			}
		}})
		answer := network["a"].Ask(t, "S/p*")
		if !lacksMemory(answer, "b") || len(answer.Ends) > 0 || pool.Usage().Stops != 1 {
			t.Errorf("by %s: %d ends, errors %v, and %+v", way, len(answer.Ends), answer.Errors, pool.Usage())
		}
		nettest.Eventually(t, "the memory is back", func() bool { return pool.Usage().Used == 0 })
	}
}

func TestSixtyFourGroupsAreTakenAndNoMore(t *testing.T) {
	server := nettest.Start(t, nettest.Deal(nettest.Turtle(t, ":A :p :B . :B :p :C . :C :p :D . :D :p :E ."), 2), nettest.Options{})["s0"]
	for _, form := range [][4]string{
		{"A/%s", "{", "p*", "}"}, {"A/%s", "{", "p", "}*"}, {"A/%s", "{q|p/", "p?", "}?"},
		{"MATCH ALL r = (A)-[%s]->(?y)", "(", "p+", ")"},
	} {
		nested := func(depth int) string {
			return fmt.Sprintf(form[0], strings.Repeat(form[1], depth)+form[2]+strings.Repeat(form[3], depth))
		}
		if answer := server.Ask(t, nested(64)); !answer.Complete || !slices.Contains(answer.Matches, nettest.Name("E")) {
			t.Errorf("%s: %+v", nested(2), answer)
		}
		if response, body := server.Query(t, nested(65)); response.StatusCode != http.StatusBadRequest || !strings.Contains(body, "more than 64") {
			t.Errorf("%s, 65 deep: %s %.200s", nested(2), response.Status, body)
		}
	}
}
