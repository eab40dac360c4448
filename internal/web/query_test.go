package web_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"
	"go.uber.org/goleak"

	"pets/internal/node"
	"pets/internal/source/memory"
	"pets/internal/testkit/nettest"
	"pets/internal/walk"
	"pets/internal/web"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const pickaxeTrace = "minecraft:Pickaxe_Instance_Henry/{minecraft:obtainedBy/minecraft:hasInput}*"

func TestFormatsByParameterAndByAccept(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	for _, format := range []struct{ name, mediaType, holds string }{
		{"mermaid", "text/plain", "graph TD\n"},
		{"ndjson", "application/x-ndjson", `"complete":true`},
		{"json", "application/json", `"complete":true`},
		{"nodes", "", "<http://example.org/minecraft#Log_Instance>\n"},
		{"csv", "text/csv", "minecraft:hasInput,minecraft:Log_Instance"},
		{"dot", "text/vnd.graphviz", "digraph"},
		{"turtle", "text/turtle", "minecraft:hasInput minecraft:Log_Instance ."},
	} {
		response, body := c.Do(t, http.MethodGet, "/api/query?format="+format.name+"&q="+url.QueryEscape(pickaxeTrace), "")
		if !strings.Contains(body, format.holds) || response.Trailer.Get("Pets-Complete") != "true" {
			t.Errorf("%s: trailers %v, body\n%s", format.name, response.Trailer, body)
		}
		response, _ = c.Do(t, http.MethodPost, "/api/query?ttl=1", pickaxeTrace,
			"Accept: "+format.mediaType, "Content-Type: application/x-www-form-urlencoded")
		if !strings.HasPrefix(response.Header.Get("Content-Type"), format.mediaType) || response.Trailer.Get("Pets-Complete") != "false" {
			t.Errorf("%s: headers %v, trailers %v", format.name, response.Header, response.Trailer)
		}
	}
}

func TestBadQueries(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	for _, bad := range []struct{ query, parameter, body string }{
		{"S/\n  {a", "", `"message":"expected \"}\", found the end","line":2,"column":5`},
		{"", "", `"line":1,"column":1`},
		{"shop:S", "", `unknown prefix \"shop:\"; known prefixes are : minecraft: nodeOntology:`},
		{"S", "ttl=65536", "from 0 to 65535"},
		{"S", "ttl=-1", "from 0 to 65535"},
		{"S", "prune=maybe", "true or false"},
		{"S", "format=xml", "the formats are"},
		{"S", "q=%zz", "percent-encoded"},
	} {
		if response, body := c.Query(t, bad.query, bad.parameter); response.StatusCode != http.StatusBadRequest || !strings.Contains(body, bad.body) {
			t.Errorf("%q, %s: got %s, %s", bad.query, bad.parameter, response.Status, body)
		}
	}
}

func TestMethods(t *testing.T) {
	a := nettest.Start(t, nettest.Data{"a": nil}, nettest.Options{})["a"]
	for _, c := range []struct {
		method, route string
		status        int
		allow, says   string
	}{
		{http.MethodHead, "/healthz", 200, "", ""},
		{http.MethodHead, "/", 200, "", ""},
		{http.MethodGet, "/api/submit", 405, "POST", `"message":"this route takes POST, not GET"`},
		{http.MethodPut, "/api/query", 405, "GET, POST", "takes GET or POST, not PUT"},
	} {
		response, body := a.Do(t, c.method, c.route, "")
		if response.StatusCode != c.status || response.Header.Get("Allow") != c.allow || !strings.Contains(body, c.says) {
			t.Errorf("%s %s: got %s, %v, %s", c.method, c.route, response.Status, response.Header, body)
		}
	}
}

func TestSubmit(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	for _, submitted := range []struct {
		body, begins  string
		status, edges int
	}{
		{`{"data": "` + pickaxeTrace + `"}`, "minecraft:Pickaxe_Instance_Henry-->", 200, 13},
		{`{"data": "` + pickaxeTrace + `#1"}`, "minecraft:Pickaxe_Instance_Henry-->", 200, 1},
		{`{"data": "<http://example.org/minecraft#Pickaxe_Instance_Henry>/obtainedBy"}`, "minecraft:Pickaxe", 200, 1},
		{`{"data": "S/{#100"}`, "%% 1:4: expected", 200, 0},
		{`{"data": "S#70000"}`, "%% the TTL", 200, 0},
		{`{"data": " "}`, "", 400, 0},
		{`{"data"`, "", 400, 0},
	} {
		response, body := c.Do(t, http.MethodPost, "/api/submit", submitted.body)
		var answer struct{ Message string }
		if err := json.Unmarshal([]byte(body), &answer); err != nil || response.StatusCode != submitted.status ||
			!strings.HasPrefix(answer.Message, submitted.begins) || strings.Count(answer.Message, "|minecraft:")/2 != submitted.edges {
			t.Errorf("%s: got %s, %s", submitted.body, response.Status, body)
		}
	}
}

func TestOpenAPIListsExactlyTheRoutes(t *testing.T) {
	_, body := nettest.Start(t, nettest.Data{"a": nil}, nettest.Options{})["a"].Do(t, http.MethodGet, "/openapi.json", "")
	var document struct{ Paths map[string]map[string]any }
	if err := json.Unmarshal([]byte(body), &document); err != nil {
		t.Fatal(err)
	}
	var documented, routed []string
	for path, methods := range document.Paths {
		for _, method := range slices.Collect(maps.Keys(methods)) {
			documented = append(documented, strings.ToUpper(method)+" "+strings.NewReplacer("{file}", "*", "{feed}", "*").Replace(path))
		}
	}
	own := node.New(node.Config{Data: memory.New(nil, nil), Engine: walk.Config{}})
	defer own.Close()
	server := web.New(own)
	err := chi.Walk(server.Handler.(chi.Router), func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		routed = append(routed, method+" "+route)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	nettest.Same(t, "documented routes", documented, routed)
}
