package wire_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

// legacyPeer behaves as the first implementation is known to: it walks path by
// path, repeats lines, and pastes in whatever other servers answer.
type legacyPeer struct {
	t       *testing.T
	triples []rdf.Triple
	network nettest.Network

	mu       sync.Mutex
	received []string // "type ttl payload"
}

func startWithLegacy(t *testing.T, data nettest.Data, legacy string) *legacyPeer {
	peer := &legacyPeer{t: t, triples: data[legacy]}
	peer.mu.Lock()
	defer peer.mu.Unlock()
	peer.network = nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		if name == legacy {
			return peer
		}
		return server
	}})
	return peer
}

func (p *legacyPeer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	packet, _ := io.ReadAll(r.Body)
	header, payload, err := wire.SplitPacket(string(packet))
	if header.Type != wire.TypeMermaid {
		payload = ""
	}
	p.mu.Lock()
	p.received = append(p.received, fmt.Sprintf("%d %d %s", header.Type, header.TTL, payload))
	p.mu.Unlock()
	w.Header().Set("Content-Type", "text/plain")
	switch {
	case err != nil:
		fmt.Fprintf(w, "%%%% Bad magic")
		return
	case header.Type != wire.TypeMermaid:
		fmt.Fprintf(w, "%%%% types other than recursive mermaid is not implemented")
		return
	}
	parts := strings.Split(payload, ";")
	options := syntax.Options{Prefixes: rdf.BuiltinPrefixes()}
	path, err := evaltree.Parse(parts[0], options)
	if err != nil || wouldMisread(parts[0]) {
		p.t.Errorf("the first implementation would misread %s (%v)", payload, err)
		return
	}
	node, leaf := path.Start, 0
	if len(parts) == 3 {
		node, _ = syntax.ParseTerm(parts[1], options)
		leaf, _ = strconv.Atoi(parts[2])
	}
	(&legacyWalk{legacyPeer: p, out: w, query: parts[0], path: path, header: header}).from(node, leaf, int(header.TTL))
}

var (
	neverRead  = regexp.MustCompile(`[\s<>()\[\]+?!]|\*[/}*]|/\^|\*(X|[\w:]+)\*`)
	innerGroup = regexp.MustCompile(`\{[^{}]*\}`)
)

// wouldMisread knows the first implementation's faults, one group at a time.
func wouldMisread(query string) bool {
	for query = "{" + query + "/X}"; query != "X"; query = strings.Replace(query, innerGroup.FindString(query), "X", 1) {
		group := strings.Replace(innerGroup.FindString(query), "*/X}", "*X}", 1)
		kinds := 0
		for _, operators := range []string{"/*", "|", "&", "^"} {
			if strings.ContainsAny(group, operators) {
				kinds++
			}
		}
		if kinds > 1 || neverRead.MatchString(group) {
			return true
		}
	}
	return false
}

type legacyWalk struct {
	*legacyPeer
	out    io.Writer
	query  string
	path   *evaltree.Path
	header wire.Header
}

func bare(term rdf.Term) string {
	if term.IsLiteral() {
		return term.Value()
	}
	return rdf.BuiltinPrefixes().Shortener().Shorten(term)
}

func (w *legacyWalk) objects(node, predicate rdf.Term) (objects []rdf.Term) {
	for _, triple := range w.triples {
		if triple.Fits(rdf.Triple{S: node, P: predicate}) {
			objects = append(objects, triple.O)
		}
	}
	return objects
}

func (w *legacyWalk) from(node rdf.Term, leaf, ttl int) {
	if servers := w.objects(node, rdf.PointsToServer); servers != nil {
		w.header.TTL = uint16(ttl)
		packet := fmt.Appendf(w.header.Append(nil), "%s;%s;%d", w.query, bare(node), leaf)
		home := w.network[w.objects(servers[0], rdf.HasIP)[0].Value()]
		response, err := home.Client().Post(home.URL+wire.Route, "PETSQ", bytes.NewReader(packet))
		if err == nil {
			defer response.Body.Close()
			_, _ = io.Copy(w.out, response.Body)
		}
		return
	}
	if ttl == 0 {
		fmt.Fprintf(w.out, "%s -->|TTL err| %d@{ shape: braces, label: \"Time to live expired\nat %s\" }\n", bare(node), rand.Int64(), bare(node))
		return
	}
	outlook := w.path.After(leaf).Judge(func(test int) evaltree.Truth {
		if w.objects(node, w.path.Tests[test].Step.Predicates[0]) != nil {
			return evaltree.Yes
		}
		return evaltree.No
	})
	for _, next := range outlook.Next {
		predicate := w.path.Steps[next].Predicates[0]
		for _, object := range w.objects(node, predicate) {
			arrow := "-->"
			if w.objects(object, rdf.PointsToServer) != nil {
				arrow = "-.->"
			}
			fmt.Fprintf(w.out, "%s%s|%s|%s\n", bare(node), arrow, bare(predicate), bare(object))
			w.from(object, next, ttl-1)
		}
	}
}

const pickaxeTrace = "Pickaxe_Instance_Henry / (obtainedBy / hasInput)*"

func TestLegacyPeerInTheMiddleOfAChain(t *testing.T) {
	data := nettest.Example(t, "minecraft")
	modern, legacy := nettest.Start(t, data, nettest.Options{})["c"], startWithLegacy(t, data, "b")
	mixed := legacy.network["c"]
	for _, query := range []string{pickaxeTrace, "Pickaxe_Instance_Henry/{obtainedBy/hasInput}+/nodeOntology:hasID"} {
		for _, ttl := range []string{"ttl=100", "ttl=6", "ttl=5", "ttl=3", "ttl=2"} {
			got, want := mixed.Ask(t, query, ttl), modern.Ask(t, query, ttl)
			nettest.Same(t, ttl+" edges", got.Triples(), want.Triples())
			nettest.Same(t, ttl+" matches", got.Matches, want.Matches)
			nettest.Same(t, ttl+" ends", got.Ends, want.Ends)
			if got.Complete != want.Complete || len(got.Errors) != len(want.Errors) {
				t.Errorf("%s, %s: errors %v, want %v", query, ttl, got.Errors, want.Errors)
			}
		}
	}
	if _, diagram := mixed.Query(t, pickaxeTrace); strings.Count(diagram, "-.->") != 4 {
		t.Errorf("want 4 dotted edges in\n%s", diagram)
	}
	nettest.Same(t, "the first two packets", legacy.received[:2], []string{
		"2 98 ",
		"1 98 minecraft:Pickaxe_Instance_Henry/{minecraft:obtainedBy/minecraft:hasInput}*;minecraft:Stick_Plank_made_Instance;2",
	})
	if slices.ContainsFunc(legacy.received[1:], func(packet string) bool { return packet[0] == '2' }) {
		t.Error("type 2 was tried again")
	}
}

func TestWhatALegacyPeerWouldMisreadIsUnsupported(t *testing.T) {
	c := startWithLegacy(t, nettest.Example(t, "minecraft"), "b").network["c"]
	for _, path := range []string{"obtainedBy*hasInput*", "{obtainedBy*|hasInput}", "obtainedBy?", ".", "^hasInput", "a[a]", "<http://elsewhere/p>"} {
		answer := c.Ask(t, "Stick_Plank_made_Instance/"+path)
		if len(answer.Errors) != 1 || answer.Errors[0].Kind != "unsupported" || answer.Errors[0].Server != "b" {
			t.Errorf("%s: got %v, want one unsupported error from b", path, answer.Errors)
		}
	}
}

func TestLegacyEdgesMustShowWhetherABranchWasTheOnlyOpenOne(t *testing.T) {
	a := startWithLegacy(t, nettest.Data{
		"a": nettest.Turtle(t, `:S :p :N . :N nodeOntology:pointsToServer :B . :B nodeOntology:hasIP "b" .`),
		"b": nettest.Turtle(t, ":N :p :X ; :q :Y ."),
	}, "b").network["a"]
	if answer := a.Ask(t, "N/{p/r | {p ^ q}}"); len(answer.Matches) > 0 || answer.Complete {
		t.Errorf("matches %v, errors %v", answer.Matches, answer.Errors)
	}
	nettest.Same(t, "with the other p behind it", a.Ask(t, "S/p/{p ^ r}").Matches, []string{"X"})
}

func TestMatchThroughALegacyPeer(t *testing.T) {
	data := nettest.Example(t, "minecraft")
	modern, mixed := nettest.Start(t, data, nettest.Options{})["c"], startWithLegacy(t, data, "b").network["c"]
	for _, query := range []string{
		"MATCH ALL p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(?x)",
		"MATCH ANY SHORTEST p = (Pickaxe_Instance_Henry)-[(obtainedBy|hasInput)*]->(Bamboo_Instance)",
		"MATCH ALL TRAIL p = (Pickaxe_Instance_Henry)-[obtainedBy/hasInput/obtainedBy]->(?x) WHERE length(p) = 3",
	} {
		got, want := mixed.Ask(t, query), modern.Ask(t, query)
		if len(want.Paths) == 0 || !reflect.DeepEqual(got.Paths, want.Paths) || !got.Complete {
			t.Errorf("%s\n got %v, errors %v\nwant %v", query, got.Paths, got.Errors, want.Paths)
		}
	}
	byType := mixed.Ask(t, "MATCH ALL p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(?x) WHERE label(?x) = 'Plank'")
	if byType.Complete || byType.Errors[0].Kind != "unsupported" {
		t.Errorf("a property cannot be read through type 1, but the errors are %v", byType.Errors)
	}
}

// pointingAtType1 starts a server whose S leads to false nodes n0, n1 and so on.
// Their home speaks only type 1, and answer stands in for its walk.
func pointingAtType1(t *testing.T, count int, answer func(http.ResponseWriter)) *nettest.Server {
	var graph strings.Builder
	for i := range count {
		fmt.Fprintf(&graph, ":S :p :n%d . :n%[1]d nodeOntology:pointsToServer :B . ", i)
	}
	data := nettest.Data{"a": nettest.Turtle(t, graph.String()+`:B nodeOntology:hasIP "b" .`), "b": nil}
	return nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		if name == "a" {
			return server
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			packet, _ := io.ReadAll(r.Body)
			if header, _, _ := wire.SplitPacket(string(packet)); header.Type == wire.TypeMermaid {
				answer(w)
			} else {
				fmt.Fprintf(w, "%%%% types other than recursive mermaid is not implemented")
			}
		})
	}})["a"]
}

func TestALegacyPeerThatFailsIsNotAskedForEveryTask(t *testing.T) {
	a := pointingAtType1(t, 100, func(w http.ResponseWriter) { w.WriteHeader(http.StatusInternalServerError) })
	if answer := a.Ask(t, "S/p/p"); len(answer.Errors) != 100 || len(answer.Ends) > 0 || answer.Stats.PeerRequests > 50 {
		t.Errorf("%d errors, %d ends, %d requests", len(answer.Errors), len(answer.Ends), answer.Stats.PeerRequests)
	}
}

func TestALegacyPeersAnswersAreBoundedTogether(t *testing.T) {
	padding := bytes.Repeat([]byte{' '}, 9<<20)
	answer := pointingAtType1(t, 8, func(w http.ResponseWriter) { _, _ = w.Write(padding) }).Ask(t, "S/p/p")
	if answer.Complete || answer.Errors[0].Kind != "limit" {
		t.Errorf("got the errors %v, want a limit", answer.Errors)
	}
}

func TestALegacyErrorWithNoNodeLeavesNoFalseEnd(t *testing.T) {
	answer := pointingAtType1(t, 1, func(w http.ResponseWriter) {
		fmt.Fprint(w, "minecraft:n0-->|minecraft:p|minecraft:Raw\nminecraft:n0-.->|minecraft:p|minecraft:Far\n%% no route to host\n")
	}).Ask(t, "S/p*")
	var places []rdf.Term
	for _, problem := range answer.Errors {
		places = append(places, problem.Node)
	}
	nettest.Same(t, "the errors' nodes", places, []string{"n0", "Far"})
	nettest.Same(t, "ends", answer.Ends, []string{"Raw"})
}

func TestLegacyPeerAnswersAsTheMergedGraph(t *testing.T) {
	compared := 0
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 2))
		graph := nettest.RandomGraph(random, 8)
		network := startWithLegacy(t, nettest.Deal(graph, 3), "s1").network
		for range 15 {
			start, expression, ttl := nettest.RandomNode(random, 8), nettest.RandomExpression(random, nettest.CoreOperators), random.IntN(4)
			if home := nettest.ServerName(nettest.Home(start, 3)); home != "s1" && slices.ContainsFunc(graph, func(edge rdf.Triple) bool { return edge.S == start }) {
				_, diagram := network[home].Query(t, fmt.Sprintf("%s/%s", start, expression), fmt.Sprint("ttl=", ttl))
				if !strings.Contains(diagram, "unsupported") {
					nettest.CheckQuery(t, network[home], graph, start, expression, ttl, false)
					compared++
				}
			}
		}
	}
	if compared < 100 {
		t.Errorf("only %d queries could be compared", compared)
	}
}
