package web_test

import (
	"net/http"
	"strings"
	"testing"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
	"pets/internal/wire"
)

// dataExchange is a request to /api/triples, and what its answer must hold.
type dataExchange struct {
	token, method, parameters, body string
	status                          int
	want                            string // a part of the body; "" wants none at all
}

func (e dataExchange) check(t *testing.T, server *nettest.Server) {
	t.Helper()
	var headers []string
	if e.token != "" {
		headers = append(headers, "Authorization: Bearer "+e.token)
	}
	response, body := server.Do(t, e.method, api.RouteTriples+"?"+e.parameters, e.body, headers...)
	body = strings.ReplaceAll(body, nettest.Namespace, "")
	if response.StatusCode != e.status || !strings.Contains(body, e.want) || e.want == "" && body != "" {
		t.Errorf("%+v: got %s: %s", e, response.Status, body)
	}
}

func serveShop(t *testing.T, turtle string, configure func(*node.Config)) *nettest.Server {
	return nettest.Start(t, nettest.Data{"shop": nettest.Turtle(t, turtle)}, nettest.Options{
		Source:    storetest.OpenDisk,
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) { configure(config) },
	})["shop"]
}

func TestTriplesRoute(t *testing.T) {
	server := serveShop(t, `:nut :fits :rod, :bolt; :mark "*" .`, func(config *node.Config) {
		config.Limits.UploadBytes, config.Engine.Limits.States = 200, 3
	})
	const line = "<urn:a> <urn:b> <urn:c> .\n"
	for _, exchange := range []dataExchange{
		{"", "GET", "p=fits&o=*", "", 200, "<nut> <fits> <bolt> .\n<nut> <fits> <rod> .\n"},
		{"", "GET", "wild=ANY&s=ANY&o=*", "", 200, `<nut> <mark> "*" .`},
		{"", "GET", "s=shop:nut", "", 400, "unknown prefix"},
		{"", "POST", "", line + "<urn:a> oops", 400, `"line":2,"column":9`},
		{"", "POST", "", strings.Repeat(line, 20), 413, "larger than 200 bytes"},
		{"", "POST", "s=nut&p=fits&o=pin", "", 400, "the triples go in the body"},
		{"", "GET", "s=<urn:a>", "", 200, ""},
		{"", "POST", "base=http://x.org/", "\uFEFF@prefix x: <> . <a> <b> <c>, x:c .", 200, `{"added":1,"duplicates":1}`},
		{"", "GET", "s=x:a", "", 200, "<http://x.org/a> <http://x.org/b> <http://x.org/c> ."},
		{"", "GET", "", "", 413, "more than 3 triples"},
		{"", "DELETE", "", "", 400, "all=true"},
		{"", "DELETE", "s=*&all=false", "", 400, "all=true"},
		{"", "DELETE", "s=nut&predicate=mark", "", 400, "no parameter"},
		{"", "DELETE", "s=nut&p=", "", 400, "expected a name"},
		{"", "DELETE", "s=nut&p=mark&p=fits", "", 400, "given 2 times"},
		{"", "DELETE", "s=nut&p=%zz", "", 400, "percent-encoded"},
		{"", "DELETE", "s=nut&p=fits", "", 200, `{"removed":2}`},
		{"", "DELETE", "all=true", "", 200, `{"removed":2}`},
		{"", "GET", "", "", 200, ""},
	} {
		exchange.check(t, server)
	}
}

func TestTriplesKeepToTheCallersRights(t *testing.T) {
	server := serveShop(t, `:nut :fits :bolt; :price 3 . :price nodeOntology:private true .`, func(config *node.Config) {
		config.Access = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{
			access.Hash("clerk"): {Name: "clerk", Rights: access.Write},
			access.Hash("owner"): {Name: "owner", Rights: access.Write | access.Private},
		}}
	})
	for _, exchange := range []dataExchange{
		{"", "POST", "", "<urn:a> <urn:b> <urn:c> .", 401, "the right write"},
		{"", "DELETE", "s=nut", "", 401, "the right write"},
		{"clerk", "GET", "o=3", "", 200, ""},
		{"clerk", "DELETE", "o=3", "", 200, `{"removed":0,"warning":"any private triples stay`},
		{"clerk", "DELETE", "p=nodeOntology:private", "", 200, `"removed":0`},
		{"clerk", "DELETE", "all=true", "", 200, `"removed":1`},
		{"owner", "GET", "s=nut", "", 200, `<nut> <price> "3"`},
	} {
		exchange.check(t, server)
	}
	const query = "SELECT triple WHERE { ?subject }"
	if public, all := server.Ask(t, query), server.Ask(t, query, "token=owner"); len(public.Edges) != 0 || len(all.Edges) != 2 {
		t.Errorf("SELECT gave %v to anyone, and %v to the owner", public.Edges, all.Edges)
	}
	dataExchange{"owner", "DELETE", "all", "", 200, `{"removed":2}`}.check(t, server)
}

func TestOnlyAStoreTakesWrites(t *testing.T) {
	server := nettest.Start(t, nettest.Data{"shop": nettest.Turtle(t, ":nut :fits :bolt .")}, nettest.Options{})["shop"]
	for _, method := range []string{http.MethodPost, http.MethodDelete} {
		dataExchange{"", method, "s=nut", "", 405, "started with --store"}.check(t, server)
	}
	dataExchange{"", "GET", "", "", 200, "<nut> <fits> <bolt> ."}.check(t, server)
}
