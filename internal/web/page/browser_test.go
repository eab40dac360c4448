package page_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"sync"
	"testing"

	"pets/cmd/pets/demo"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
	"pets/internal/web/page"
	"pets/internal/wire"
)

// TestInChromium starts the networks that testdata/page.test.js drives a browser against.
func TestInChromium(t *testing.T) {
	node := testenv.Node(t, "playwright-core", "axe-core")
	setting := map[string]string{"chromium": testenv.Program(t, "chromium"), "token": token}
	builtIn, bare := page.FilesWithMermaid(t, mermaidBuild(t)), page.FilesWithMermaid(t, nil)

	slow := startDemo(t, nettest.Options{Wrap: inFrontOf("b", holdPackets)})
	dead := startDemo(t, nettest.Options{})
	dead["b"].Stop()
	odd := nettest.Data{"pets": nettest.Turtle(t, `:Cat :name "chat"@fr, "chat"@en ; :has [ :legs 4 ] ; :says "=1+1", "a;@b", -4 .
		:r0 :next :r1 . :r1 :next :r2 . :r2 :next :r3 . :r3 :next :r4 . :r4 :next :r0 . :r1 :spur :s1 . :s1 :tip :t1 . :r0 :spur :s0 .`)}
	maps.Copy(setting, map[string]string{
		"demo":      startDemo(t, nettest.Options{Wrap: inFrontOf("c", servePage(builtIn)), Configure: withDemosStep})["c"].URL,
		"noMermaid": startDemo(t, nettest.Options{Wrap: inFrontOf("c", servePage(bare))})["c"].URL,
		"slow":      slow["c"].URL,
		"slowPeer":  slow["b"].URL,
		"dead":      dead["c"].URL,
		"markup":    startWithMarkup(t, builtIn).URL,
		"odd":       nettest.Start(t, odd, nettest.Options{})["pets"].URL,
		"large":     startLarge(t).URL,
		"farm":      startJamMakers(t, nettest.Options{})["farm"].URL,
		"bakery":    startBakery(t).URL,
		"shopDown":  startWithoutTheShop(t).URL,
		"longBill":  startLongBill(t).URL,
		"private":   startGuarded(t, access.Read).URL,
		"closed":    startGuarded(t, 0).URL,
	})
	setting["frozen"], setting["freezer"] = startWithAShopToFreeze(t)
	food := startFoodDemo(t)
	setting["foodFarm"], setting["foodMarket"] = food["farm"], food["market"]
	underGrants := startExample(t, demo.Example{Name: "food", Entry: "market", Access: "grants"})
	setting["farmUnderGrants"], setting["marketUnderGrants"] = underGrants["farm"], underGrants["market"]

	encoded, _ := json.Marshal(setting)
	only := "--test-name-pattern=" + cmp.Or(os.Getenv("PETS_PAGE_TESTS"), ".")
	command := exec.CommandContext(t.Context(), node, "--test-reporter=spec", only, "testdata/page.test.js")
	command.Env = append(os.Environ(), "PETS_TEST_SETTING="+string(encoded))
	output, err := command.CombinedOutput()
	t.Logf("%s", output)
	if err != nil {
		t.Fatal(err)
	}
}

func withDemosStep(_ string, server *node.Config, _ *wire.NetworkConfig) {
	server.Along = demo.Examples()[0].Along
}

type middleware = func(http.Handler) http.Handler

func inFrontOf(server string, wrap middleware) func(string, http.Handler) http.Handler {
	return func(name string, next http.Handler) http.Handler {
		if name == server {
			return wrap(next)
		}
		return next
	}
}

func servePage(files http.Handler) middleware {
	return func(next http.Handler) http.Handler {
		mux := http.NewServeMux()
		mux.Handle(page.AssetPath, files)
		mux.Handle("/", next)
		return mux
	}
}

// holdPackets makes a peer wait from a request for /hold until one for /release.
func holdPackets(next http.Handler) http.Handler {
	var gate sync.RWMutex
	mux := http.NewServeMux()
	mux.HandleFunc("/hold", func(http.ResponseWriter, *http.Request) { gate.Lock() })
	mux.HandleFunc("/release", func(http.ResponseWriter, *http.Request) { gate.Unlock() })
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		gate.RLock()
		defer gate.RUnlock()
		next.ServeHTTP(w, r)
	})
	return mux
}

// startWithMarkup has markup in its labels, and a peer with markup in its error.
func startWithMarkup(t *testing.T, files http.Handler) *nettest.Server {
	t.Helper()
	data := nettest.Data{"rude": nil, "<i>shop</i>": nettest.Turtle(t, `
		:Thing :says "<img src=x onerror=alert(1)>", "=1+1", "**a** _b_ $$c$$", "www.x.org fa:fa-user", "&amp; #35;",
			<http://x.org/_a_/b*c*>, :Far .
		:Far nodeOntology:pointsToServer :Rude . :Rude nodeOntology:hasIP "rude" .`)}
	return nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		if name != "rude" {
			return servePage(files)(server)
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// Only what comes with a PETS server's headers is quoted.
			genuine := httptest.NewRecorder()
			server.ServeHTTP(genuine, httptest.NewRequestWithContext(r.Context(), r.Method, r.URL.Path, nil))
			maps.Copy(w.Header(), genuine.Header())
			w.WriteHeader(http.StatusInternalServerError)
			fmt.Fprint(w, `{"error": {"message": "<script>alert(2)</script>"}}`)
		})
	}})["<i>shop</i>"]
}

// startLarge has 20,000 edges from n0, thousands of them two steps away,
// and a chain of 5,000 edges from c0.
func startLarge(t *testing.T) *nettest.Server {
	t.Helper()
	var triples []rdf.Triple
	link := func(series string, from, to int) {
		triples = append(triples, rdf.Triple{
			S: nettest.Name(fmt.Sprint(series, from)), P: nettest.Name("needs"), O: nettest.Name(fmt.Sprint(series, to)),
		})
	}
	for i := 1; i <= 4000; i++ {
		link("n", (i-1)/100, i)
		for j := range 4 {
			link("n", i, 4001+(i*7+j*131)%2000)
		}
	}
	for i := range 5000 {
		link("c", i, i+1)
	}
	return nettest.Start(t, nettest.Data{"depot": triples}, nettest.Options{})["depot"]
}
