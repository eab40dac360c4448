package walk_test

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

func parse(t *testing.T, text string) walk.Query {
	t.Helper()
	path, err := evaltree.Parse(text, syntax.Options{Prefixes: rdf.Prefixes{"": nettest.Namespace}})
	if err != nil {
		t.Fatal(err)
	}
	return walk.Query{Path: path, TTL: walk.DefaultTTL}
}

// fault stands in front of a server.
type fault func(w http.ResponseWriter, r *http.Request, server http.Handler)

func inFrontOf(faulty string, f fault) func(string, http.Handler) http.Handler {
	return func(name string, server http.Handler) http.Handler {
		if name != faulty {
			return server
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { f(w, r, server) })
	}
}

func hang(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
	_, _ = io.Copy(io.Discard, r.Body) // a server notices that its caller left only after this
	<-r.Context().Done()
}

// record lets the server do all its work, and returns the answer unsent.
func record(w http.ResponseWriter, r *http.Request, server http.Handler) []byte {
	recorder := httptest.NewRecorder()
	server.ServeHTTP(recorder, r)
	w.Header().Set("Content-Type", recorder.Header().Get("Content-Type"))
	return recorder.Body.Bytes()
}

func send(w http.ResponseWriter, data []byte) {
	_, _ = w.Write(data)
	_ = http.NewResponseController(w).Flush()
}

// chain has a server behind another: a asks b, and b asks c.
func chain(t *testing.T) nettest.Data {
	return handwritten(t, map[string]string{
		"a": `:S :p :Here, :X . :X -> :B . :B nodeOntology:hasIP "b" .`,
		"b": `:X :p :There, :Y . :Y -> :C . :C nodeOntology:hasIP "c" .`,
		"c": `:Y :p :Beyond .`,
	})
}

func TestAFaultyPeerCostsOnlyWhatLiesBehindIt(t *testing.T) {
	for name, c := range map[string]struct {
		fault   fault
		message string
	}{
		"hangs": {hang, "sent nothing whole"},
		"drips": {func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			for _, b := range record(w, r, server) {
				send(w, []byte{b})
				select {
				case <-time.After(100 * time.Millisecond):
				case <-r.Context().Done():
					return
				}
			}
		}, "sent nothing whole"},
		"dies mid-stream": {func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			send(w, record(w, r, server)[:20])
			panic(http.ErrAbortHandler)
		}, "broke off"},
		"ends with no marker": {func(w http.ResponseWriter, r *http.Request, server http.Handler) { send(w, record(w, r, server)[:0]) }, "broke off"},
		"talks nonsense": {func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			record(w, r, server)
			send(w, []byte("lorem ipsum"))
		}, "makes no sense"},
		"uses a term never sent": {func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			record(w, r, server)
			send(w, []byte("R\x00\x00\x00\x05\x00\x01\x03\x01\x07"))
		}, "never sent"},
		"is a web site": {func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { send(w, []byte("<html>")) }, "not in the PETS format"},
		"fails":         {func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(http.StatusBadGateway) }, "502"},
		"redirects": {func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		}, "redirects are not followed"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{
				Wrap:      inFrontOf("b", c.fault),
				Configure: func(_ string, _ *node.Config, peers *wire.NetworkConfig) { peers.Patience = 1500 * time.Millisecond },
			})
			answer := network["c"].Ask(t, pickaxeTrace)
			assertOnlyBIsMissing(t, answer)
			if !strings.Contains(answer.Errors[0].Message, c.message) {
				t.Errorf("got %q, want %q", answer.Errors[0].Message, c.message)
			}
			network.AssertAtRest(t)
		})
	}
}

func assertOnlyBIsMissing(t *testing.T, answer nettest.Answer) {
	t.Helper()
	nettest.Same(t, "errors", problems(answer), []string{"peer Stick_Plank_made_Instance b"})
	nettest.Same(t, "ends", answer.Ends, []string{"Cobblestone_Bob", "Bamboo_Instance"})
	// What b handed on before it failed may have come by another way.
	for _, node := range strings.Fields("Stick_Plank_made_Instance Stick_Bamboo_made_Instance Cobblestone_Bob Bamboo_Instance") {
		if !slices.Contains(answer.Matches, nettest.Name(node)) {
			t.Errorf("%s does not lie behind b, but is missing", node)
		}
	}
	if answer.Complete {
		t.Fatal("the result claims to be complete")
	}
}

func TestAPeerThatIsDown(t *testing.T) {
	network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})
	network["b"].Stop()
	assertOnlyBIsMissing(t, network["c"].Ask(t, pickaxeTrace))
	if _, diagram := network["c"].Query(t, pickaxeTrace); !strings.Contains(diagram, "shape: braces") {
		t.Errorf("no error node in\n%s", diagram)
	}
	recall := network["a"].Ask(t, "Bamboo_Instance/^hasInput")
	nettest.Same(t, "a backward step", problems(recall), []string{"peer Bamboo_Instance b"})
}

// Server b is first to wake c, so c's findings travel through b and die with it.
// When a later asks c for the same node, c has nothing new to say.
func TestResultsThatDiedWithAPeerAreFetchedAgain(t *testing.T) {
	data := handwritten(t, map[string]string{
		"a": `:S :p :X, :W . :X -> :B . :W -> :D . :Y -> :C . :Late :p :Y . :D nodeOntology:hasIP "d" .` + serverRecords,
		"b": `:X :p :Y . :Y -> :C .` + serverRecords,
		"c": `:Y :p :Z .`,
		"d": `:W :p :Late . :Late -> :A . :A nodeOntology:hasIP "a" .`,
	})
	bIsDone := make(chan struct{})
	dying := inFrontOf("b", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		record(w, r, server)
		close(bIsDone)
		panic(http.ErrAbortHandler)
	})
	waiting := inFrontOf("d", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		<-bIsDone
		server.ServeHTTP(w, r)
	})
	network := nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		return waiting(name, dying(name, server))
	}})
	answer := network["a"].Ask(t, "S/p*")
	nettest.Same(t, "errors", problems(answer), []string{"peer X b"})
	nettest.Same(t, "matches", answer.Matches, strings.Fields("S X W Late Y Z"))
	nettest.Same(t, "ends", answer.Ends, []string{"Z"})
}

func TestAClosedKeptAliveConnectionLeavesNoError(t *testing.T) {
	var requests atomic.Int64
	network := nettest.Start(t, chain(t), nettest.Options{Wrap: inFrontOf("c", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if requests.Add(1) == 2 {
			panic(http.ErrAbortHandler)
		}
		server.ServeHTTP(w, r)
	})})
	for range 2 {
		answer := network["a"].Ask(t, "S/p*")
		nettest.Same(t, "errors", problems(answer), []string{})
		nettest.Same(t, "ends", answer.Ends, strings.Fields("Here There Beyond"))
	}
	if requests.Load() != 3 {
		t.Errorf("c got %d requests, want 3", requests.Load())
	}
}

func TestAStartIsNotJudgedWhileItsHomeIsUnheard(t *testing.T) {
	var requests atomic.Int64
	data := handwritten(t, map[string]string{"a": `:B nodeOntology:hasIP "b" .`, "b": ":S :p :X ."})
	a := nettest.Start(t, data, nettest.Options{Wrap: inFrontOf("b", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if requests.Add(1) == 2 {
			panic(http.ErrAbortHandler)
		}
		server.ServeHTTP(w, r)
	})})["a"]
	for range 2 {
		nettest.Same(t, "matches", a.Ask(t, "S[!p]").Matches, []string{})
	}
}

func TestALimitAtTheEndOfAChainMakesNoEnd(t *testing.T) {
	pointers := func(server string) string {
		return strings.ReplaceAll(":K -> :? . :L -> :? . :M -> :? .", "?", server) + serverRecords
	}
	data := handwritten(t, map[string]string{"a": ":S :p :K, :L, :M . " + pointers("B"), "b": pointers("C"), "c": ":K :p :Z . :L :p :Z . :M :p :Z ."})
	a := nettest.Start(t, data, nettest.Options{Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		if name == "c" {
			server.Engine.Limits.States = 1
		}
	}})["a"]
	if answer := a.Ask(t, "S/p/p"); answer.Complete || len(answer.Ends) > 0 {
		t.Errorf("ends %v, errors %v", answer.Ends, answer.Errors)
	}
}

func TestTheServerNearestAFaultReportsIt(t *testing.T) {
	for name, configure := range map[string]func(*node.Config, *wire.NetworkConfig){
		"by the deadline": func(server *node.Config, _ *wire.NetworkConfig) { server.Engine.Limits.Timeout = 2 * time.Second },
		"by silence":      func(_ *node.Config, peers *wire.NetworkConfig) { peers.Patience = time.Second },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			network := nettest.Start(t, chain(t), nettest.Options{
				Wrap:      inFrontOf("c", hang),
				Configure: func(_ string, server *node.Config, peers *wire.NetworkConfig) { configure(server, peers) },
			})
			// b's lead over a is a fraction of a second, which a busy machine can take
			// from it. With no lead, a would blame b every time.
			answer := network["a"].Ask(t, "S/p*")
			for tries := 1; tries < 5 && slices.Contains(problems(answer), "peer X b"); tries++ {
				answer = network["a"].Ask(t, "S/p*")
			}
			nettest.Same(t, "errors", problems(answer), []string{"peer Y c"})
			nettest.Same(t, "ends", answer.Ends, []string{"Here", "There"})
			network.AssertAtRest(t)
		})
	}
}

func TestEdgesStreamPastAHeldPeerAndLeavingCancelsEverywhere(t *testing.T) {
	reached, cancelled := make(chan struct{}), make(chan struct{})
	network := nettest.Start(t, chain(t), nettest.Options{
		Wrap: inFrontOf("c", func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			close(reached)
			hang(w, r, server)
			close(cancelled)
		}),
		// Nothing but the client's leaving can end this query within the test.
		Configure: func(_ string, server *node.Config, peers *wire.NetworkConfig) {
			server.Engine.Limits.Timeout, peers.Patience = time.Hour, time.Hour
		},
	})
	ctx, leave := context.WithTimeout(t.Context(), time.Minute)
	defer leave()
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, network["a"].URL+"/api/query", strings.NewReader("S/p*"))
	response, err := network["a"].Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	for edges := 0; edges < 4; edges += strings.Count(lines.Text(), "|minecraft:p|") {
		if !lines.Scan() {
			t.Fatalf("only %d of the 4 edges of a and b came: %v", edges, lines.Err())
		}
	}
	<-reached
	leave()
	<-cancelled
	network.AssertAtRest(t)
}

func TestIdleRunsExpire(t *testing.T) {
	t.Parallel()
	network := nettest.Start(t, chain(t), nettest.Options{Wrap: nettest.Jitter}) // with no link, no one is told of the end
	network["a"].Ask(t, "S/p*")
	nettest.Eventually(t, "c holds no run", func() bool {
		busy, idle := network["c"].Engine.Runs()
		return busy+idle == 0
	})
}

func TestTheEndOfAQueryIsPassedOnOverLinks(t *testing.T) {
	t.Parallel()
	network := nettest.Start(t, chain(t), nettest.Options{})
	nettest.Eventually(t, "the run of a query is freed before it could expire", func() bool {
		network["c"].Engine.DropIdleRuns()
		network["a"].Ask(t, "S/p*")
		time.Sleep(200 * time.Millisecond)
		busy, idle := network["c"].Engine.Runs()
		return busy+idle == 0
	})
}

func TestLimitsKeepTheResultsSoFar(t *testing.T) {
	for message, limits := range map[string]walk.Limits{"more than 30 states": {States: 30}, "more than 30 events": {PeerEvents: 30}} {
		network := nettest.Start(t, nettest.Deal(nettest.Ladder(60), 3), nettest.Options{
			Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) { server.Engine.Limits = limits },
		})
		answer := network[nettest.ServerName(nettest.Home(nettest.Name("L0_0"), 3))].Ask(t, "L0_0/next*")
		named := slices.ContainsFunc(answer.Errors, func(p nettest.Error) bool {
			return p.Kind == result.ProblemLimit && strings.Contains(p.Message, message)
		})
		if !named || len(answer.Edges) == 0 || len(answer.Ends) > 0 {
			t.Errorf("%s: %d edges, ends %v, errors %v", message, len(answer.Edges), answer.Ends, answer.Errors)
		}
		network.AssertAtRest(t)
	}
}

func TestOverloadRefusesAndNeverDeadlocks(t *testing.T) {
	t.Parallel()
	t.Run("by requests", func(t *testing.T) { overload(t, nettest.Jitter) })
	t.Run("over links", func(t *testing.T) { overload(t, nil) })
}

func overload(t *testing.T, wrap func(string, http.Handler) http.Handler) {
	t.Parallel()
	network := nettest.Start(t, nettest.Deal(nettest.Ladder(8), 3), nettest.Options{
		Wrap:      wrap,
		Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) { server.Engine.Limits.Runs = 1 },
	})
	var clients sync.WaitGroup
	for client := range 24 {
		clients.Go(func() {
			var found result.Result
			network[nettest.ServerName(client%3)].Walker(t).Walk(t.Context(), parse(t, "L0_0/next*"), &found)
			if found.Complete() && len(found.Matches) != 17 {
				t.Errorf("a complete result has %d matches, want 17", len(found.Matches))
			}
			for _, problem := range found.Problems {
				if !strings.Contains(problem.Message(), "limit of queries at once") {
					t.Errorf("want only quick refusals, got %v", problem)
				}
			}
		})
	}
	clients.Wait()
	network.AssertAtRest(t)
}
