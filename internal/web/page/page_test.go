package page_test

import (
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
	"pets/internal/web/page"
	"pets/internal/wire"
)

const (
	pickaxe = "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*"
	jam     = "<https://id.gs1.org/01/04012345222227/10/J1>"
	token   = "pets_of_the_auditor"
)

func startDemo(t *testing.T, options nettest.Options) nettest.Network {
	t.Helper()
	return nettest.Start(t, nettest.Example(t, "minecraft"), options)
}

// startGuarded runs a server with a private step, which only token may see.
func startGuarded(t *testing.T, anonymous access.Rights) *nettest.Server {
	t.Helper()
	triples := nettest.Turtle(t, `:Pill :madeFrom :SecretMix ; :secretPrice 4 . :SecretMix :madeFrom :Salt ; rdfs:label "Secret sauce" .
		:SecretMix nodeOntology:private true . :secretPrice nodeOntology:private true .`)
	return nettest.Start(t, nettest.Data{"maker": triples}, nettest.Options{
		Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) {
			auditor := access.Caller{Name: "auditor", Rights: access.Read | access.Private}
			config.Access = &access.Policy{Anonymous: anonymous, Callers: map[string]access.Caller{access.Hash(token): auditor}}
		},
	})["maker"]
}

func get[T any](t *testing.T, server *nettest.Server, target string) (answer T) {
	t.Helper()
	response, body := server.Do(t, http.MethodGet, target, "")
	if err := json.Unmarshal([]byte(body), &answer); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s, %v", target, response.Status, err)
	}
	return answer
}

func TestFiles(t *testing.T) {
	server := startGuarded(t, 0)
	response, body := server.Do(t, http.MethodGet, "/?q=x", "")
	policy := response.Header.Get("Content-Security-Policy")
	if !strings.Contains(body, "<title>PETS") || !strings.HasPrefix(policy, "default-src 'none'") ||
		strings.Contains(policy, "unsafe") || strings.Contains(policy, "http") {
		t.Errorf("%s, with the policy %q", response.Status, policy)
	}
	script, _ := server.Do(t, http.MethodGet, "/page/js/main.js", "")
	again, _ := server.Do(t, http.MethodGet, "/page/js/main.js", "", "If-None-Match: "+script.Header.Get("ETag"))
	if script.StatusCode != http.StatusOK || again.StatusCode != http.StatusNotModified {
		t.Errorf("a script: %s, and then %s", script.Status, again.Status)
	}
	for target, want := range map[string]int{"/page/js/": 404, "/page/none.js": 404, "/api/overview": 401, "/api/names?q=P": 401} {
		if response, _ := server.Do(t, http.MethodGet, target, ""); response.StatusCode != want {
			t.Errorf("%s: %s, want %d", target, response.Status, want)
		}
	}
}

func mermaidBuild(t *testing.T) []byte {
	t.Helper()
	testenv.Node(t, "mermaid")
	build, err := os.ReadFile(filepath.Join(testenv.Root(t), "node_modules/mermaid/dist/mermaid.min.js"))
	if err != nil {
		t.Fatal(err)
	}
	return build
}

func TestMermaidIsPinned(t *testing.T) {
	manifest, err := os.ReadFile(filepath.Join(testenv.Root(t), "package.json"))
	if err != nil || !strings.Contains(string(manifest), `"mermaid": "`+page.MermaidVersion+`"`) {
		t.Errorf("mermaidVersion is %s, but must be the version that package.json pins: %v", page.MermaidVersion, err)
	}
	sum := sha512.Sum384(mermaidBuild(t))
	if want := "sha384-" + base64.StdEncoding.EncodeToString(sum[:]); page.MermaidIntegrity != want {
		t.Errorf("mermaidIntegrity must be %s", want)
	}
}

func TestEveryExampleHasAnAnswer(t *testing.T) {
	for name, data := range map[string]nettest.Data{
		"minecraft": nettest.Example(t, "minecraft"),
		"pharma":    nettest.Example(t, "pharma"),
		"keywords":  {"s": nettest.Turtle(t, `:MATCH :a :true . :true :7 <x:a%20b> . <x:a%20b> a :PREFIX .`)},
		"literals":  {"s": nettest.Turtle(t, `:A :name "A" .`)},
		"blank":     {"s": nettest.Turtle(t, `[] :p [] .`)},
	} {
		for _, server := range nettest.Start(t, data, nettest.Options{}) {
			overview := get[page.Overview](t, server, "/api/overview")
			if len(overview.Examples) == 0 {
				t.Errorf("%s has no examples on %s", name, overview.Server)
			}
			for _, example := range overview.Examples {
				if answer := server.Ask(t, example.Query); len(answer.Matches) == 0 {
					t.Errorf("%s on %s: %s matches nothing", name, overview.Server, example.Query)
				}
			}
		}
	}
}

func TestExamplesKeepToWhatPartnersGrant(t *testing.T) {
	for name, address := range startFoodDemo(t) {
		target, _ := url.Parse(address)
		server, token := &nettest.Server{Server: httptest.NewServer(httputil.NewSingleHostReverseProxy(target))}, name+"-staff"
		t.Cleanup(server.Close)
		if name == "market" {
			token = ""
		}
		var overview page.Overview
		response, body := server.Do(t, http.MethodGet, "/api/overview", "", "Authorization: Bearer "+token)
		if err := json.Unmarshal([]byte(body), &overview); err != nil || len(overview.Examples) < 4 {
			t.Errorf("%s: %s, with the examples %v", name, response.Status, overview.Examples)
		}
		for _, example := range overview.Examples {
			if answer := server.Ask(t, example.Query, "token="+token); !answer.Complete || len(answer.Matches) == 0 {
				t.Errorf("%s: %s has %d matches, and the errors %v", name, example.Query, len(answer.Matches), answer.Errors)
			}
		}
	}
}

func TestAwaitedIsToldOnlyToWhoeverAskedAndMayKnow(t *testing.T) {
	policy, err := access.Parse(fmt.Appendf(nil, `
callers:
  - {name: staff, hash: %q, rights: [read]}
  - {name: buyer, hash: %q, grant: {from: [%s], steps: [trace:event]}}`, access.Hash("staff"), access.Hash(token), jam))
	if err != nil {
		t.Fatal(err)
	}
	proxies := nettest.Proxies{}
	kitchen := startJamMakers(t, nettest.Options{Through: proxies.Through, Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
		if name == "kitchen" {
			config.Access = policy
		}
	}})["kitchen"]
	freeze(proxies, "shop")
	ask := func(key, token string) {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, kitchen.URL+"/api/query", strings.NewReader(jam+"/trace:event"))
		request.Header = http.Header{page.HeaderWatch: {key}, "Authorization": {"Bearer " + token}}
		proxies.Take("shop")
		go func() {
			if response, err := http.DefaultClient.Do(request); err == nil {
				_, _ = io.Copy(io.Discard, response.Body)
				response.Body.Close()
			}
		}()
		var sent string
		nettest.Eventually(t, "the shop is asked", func() bool {
			sent += proxies.Take("shop")
			return strings.Contains(sent, "trace:event")
		})
	}
	ask("one", "staff")
	ask("two", token)
	for _, c := range []struct{ key, token, want string }{{"one", "staff", `["shop"]`}, {"one", token, "[]"}, {"two", token, "[]"}, {"two", "staff", "[]"}} {
		_, got := kitchen.Do(t, http.MethodGet, "/api/awaited", "", page.HeaderWatch+": "+c.key, "Authorization: Bearer "+c.token)
		if want := `{"servers":` + c.want + "}\n"; got != want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestLabels(t *testing.T) {
	const bare = "<https://id.gs1.org/01/04012345333336/10/X>"
	server := startJamMakers(t, nettest.Options{})["farm"]
	_, body := server.Do(t, http.MethodPost, "/api/labels", strings.Join([]string{string(nettest.Name("Plank")), jam, bare}, "\r\n"))
	var got struct{ Labels []report.Named }
	want := []report.Named{{Node: jam, Label: "<b>Jam</b>, lot J1"}, {Node: bare, Label: "(01)04012345333336(10)X"}}
	if err := json.Unmarshal([]byte(body), &got); err != nil || !slices.Equal(got.Labels, want) {
		t.Errorf("got %s, want %v", body, want)
	}
	if response, _ := server.Do(t, http.MethodPost, "/api/labels", "Plank"); response.StatusCode != http.StatusBadRequest {
		t.Errorf("a line that is no IRI: %s", response.Status)
	}
}

func TestFirstExampleCrossesServers(t *testing.T) {
	got := get[page.Overview](t, startDemo(t, nettest.Options{})["c"], "/api/overview").Examples[0].Query
	if want := "Pickaxe_Instance_Henry/{obtainedBy|hasInput}*"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNames(t *testing.T) {
	server := startDemo(t, nettest.Options{})["c"]
	for parameters, want := range map[string]string{
		"q=log":                   "Log Log_Instance Plannks_From_Logs_Recipe Plannks_From_Logs_Recipe_Instance",
		"q=minecraft:cob":         "Cobblestone Cobblestone_Bob",
		"q=nodeOntology:has":      "hasID hasIP",
		"q=use&predicates=true":   "usedInStation",
		"q=stick&predicates=true": "",
		"q=example":               "",
		"q=unknown:Log":           "",
		"q=" + url.QueryEscape("<"+rdf.NamespaceNode+"p"): "pointsToServer",
	} {
		var got []string
		for _, name := range get[struct{ Names []rdf.Term }](t, server, "/api/names?"+parameters).Names {
			got = append(got, name.LocalName())
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s: got %q, want %q", parameters, got, want)
		}
	}
}

func TestHintsKeepSecrets(t *testing.T) {
	server := startGuarded(t, access.Read)
	for _, target := range []string{"/api/overview", "/api/names?q=s", "/api/names?q=s&predicates=true"} {
		_, public := server.Do(t, http.MethodGet, target, "")
		_, private := server.Do(t, http.MethodGet, target, "", "Authorization: Bearer "+token)
		if strings.Contains(strings.ToLower(public), "secret") || !strings.Contains(private, "secretPrice") {
			t.Errorf("%s\nanonymous: %s\nwith the token: %s", target, public, private)
		}
	}
	_, public := server.Do(t, http.MethodPost, "/api/labels", string(nettest.Name("SecretMix")))
	_, private := server.Do(t, http.MethodPost, "/api/labels", string(nettest.Name("SecretMix")), "Authorization: Bearer "+token)
	if strings.Contains(public, "Secret") || !strings.Contains(private, "Secret sauce") {
		t.Errorf("labels\nanonymous: %s\nwith the token: %s", public, private)
	}
}

func TestConvert(t *testing.T) {
	server := startDemo(t, nettest.Options{Configure: func(_ string, config *node.Config, _ *wire.NetworkConfig) {
		config.Limits.UploadBytes = 10_000
	}})["c"]
	_, events := server.Query(t, pickaxe, "format=ndjson", "ttl=3")
	for _, format := range []string{"mermaid", "csv", "nodes"} {
		_, want := server.Query(t, pickaxe, "format="+format, "ttl=3")
		_, got := server.Do(t, http.MethodPost, "/api/convert?format="+format, events)
		if !slices.Equal(slices.Sorted(strings.Lines(got)), slices.Sorted(strings.Lines(want))) {
			t.Errorf("%s:\n%s\nwant:\n%s", format, got, want)
		}
	}
	for _, bad := range []struct {
		format, body string
		status       int
	}{
		{"xml", events, http.StatusBadRequest},
		{"csv", events[:len(events)/2], http.StatusBadRequest},
		{"csv", strings.Repeat(" ", 10_000) + events, http.StatusRequestEntityTooLarge},
	} {
		if response, body := server.Do(t, http.MethodPost, "/api/convert?format="+bad.format, bad.body); response.StatusCode != bad.status {
			t.Errorf("%s, want %d: %s", response.Status, bad.status, body)
		}
	}
}
