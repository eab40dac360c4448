package walk_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

const trusted = "a token with the private right"

// trustEachOther gives the servers, and whoever has their token, the private right.
func trustEachOther(_ string, server *node.Config, peers *wire.NetworkConfig) {
	caller := access.Caller{Name: "partner", Rights: access.Private}
	server.Access = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{access.Hash(trusted): caller}}
	for name := range peers.Peers {
		peers.Tokens[name] = trusted
	}
}

func secretRecipe(t *testing.T) nettest.Data {
	return handwritten(t, map[string]string{
		"a": `:Cake :from :Mix . :Mix -> :B .` + serverRecords,
		"b": `:Step nodeOntology:private true . :price nodeOntology:private true . :Heating rdfs:subClassOf :Step .
			:Mix :from :SecretStir ; :price 12, [ :amount 13 ] ; :colour "white" .
			:SecretStir a :Step ; :from :SecretHeat, :Salt ; :note "slowly" .
			:SecretHeat a :Heating ; :from :Flour, :SecretSpice .
			:SecretSpice nodeOntology:private true ; -> :C .
			:Flour -> :C .` + serverRecords,
		"c": `:Flour :from :Wheat . :SecretSpice :from :Saffron .` + serverRecords,
	})
}

func TestHiddenPaths(t *testing.T) {
	a := nettest.Start(t, secretRecipe(t), nettest.Options{Configure: trustEachOther})["a"]
	hidden := func(from, to string) string {
		return from + " " + strings.TrimSuffix(string(rdf.HiddenPath), ">") + " " + to + " ."
	}

	answer := a.Ask(t, "Cake/from*")
	nettest.Same(t, "edges", answer.Triples(), []string{"Cake from Mix .", hidden("Mix", "Salt"), hidden("Mix", "Flour"), "Flour from Wheat ."})
	nettest.Same(t, "matches", answer.Matches, strings.Fields("Cake Mix Salt Flour Wheat"))
	nettest.Same(t, "ends", answer.Ends, []string{"Salt", "Wheat"})
	nettest.Same(t, "errors", problems(answer), []string{"denied Mix b"})

	recall := a.Ask(t, "Wheat/^from+", "prune")
	nettest.Same(t, "backward", recall.Triples(), []string{"Cake from Mix .", hidden("Mix", "Flour"), "Flour from Wheat ."})
	nettest.Same(t, "a cut inside the stretch", problems(a.Ask(t, "Cake/from*", "ttl=2")), []string{"ttl Mix b"})

	whole := a.Ask(t, "Cake/from*", "token="+trusted)
	nettest.Same(t, "with the right", whole.Matches, strings.Fields("Cake Mix SecretStir SecretHeat SecretSpice Salt Flour Wheat Saffron"))
}

func TestRightsOnlyShrinkAlongAChain(t *testing.T) {
	network := nettest.Start(t, secretRecipe(t), nettest.Options{Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
		if trustEachOther(name, server, peers); name == "a" {
			clear(peers.Tokens)
		}
	}})
	if _, body := network["a"].Query(t, "Cake/from*", "token="+trusted); strings.Contains(body, "Secret") || !strings.Contains(body, "Wheat") {
		t.Errorf("b does not trust a, yet a's trusted caller got\n%s", body)
	}
}

func TestPrivateDataCannotBeProbed(t *testing.T) {
	network := nettest.Start(t, secretRecipe(t), nettest.Options{Configure: trustEachOther})
	for _, c := range []struct{ query, right, wrong string }{
		{"%s/from*", "SecretStir", "SecretStar"},
		{"%s/^from", "SecretHeat", "SecretHeap"},
		{"%s/^a", "Heating", "Heaving"},
		{"Mix[price = %s]", "12", "11"},
		{"Mix[%s]", "price", "prize"},
		{"Mix[!%s]", "price", "prize"},
		{"Mix[from = %s]", "SecretStir", "SecretStar"},
		{"Mix/from[note = '%s']/from", "slowly", "gently"},
		{"Mix/from[!%s]/from", "note", "nose"},
		{"Mix/price[amount = %s]/^price", "13", "14"},
		{"%s/^price", "12", "11"},
		{"%s/^amount/^price", "13", "14"},
		{"'%s'/^note/from", "slowly", "gently"},
	} {
		for name, server := range network {
			_, right := server.Query(t, fmt.Sprintf(c.query, c.right))
			_, wrong := server.Query(t, fmt.Sprintf(c.query, c.wrong))
			if strings.Count(right, "\n") != strings.Count(wrong, "\n") || strings.Count(right, "|") != strings.Count(wrong, "|") ||
				strings.Contains(wrong, c.right) {
				t.Errorf("%s, asked of %s, tells a right guess\n%s\nfrom a wrong one\n%s", c.query, name, right, wrong)
			}
		}
	}
	if right, wrong := network["b"].Ask(t, "SecretHeat").Stats, network["b"].Ask(t, "SecretHeap").Stats; right.StoreRequests != wrong.StoreRequests {
		t.Errorf("a right guess costs %+v, and a wrong one %+v", right, wrong)
	}
	public, err := network["b"].Walker(t).Catalog().Match(t.Context(), rdf.Triple{}, 0)
	if public = slices.DeleteFunc(public, func(t rdf.Triple) bool {
		return t.P == rdf.HasIP || t.P == rdf.PointsToServer && t.S == nettest.Name("Flour")
	}); err != nil {
		t.Fatal(err)
	}
	nettest.Same(t, "the public catalog", public, []string{`Mix colour "white" .`})
}

// tap keeps every byte that any server receives or sends.
type tap struct{ nettest.Tap }

func (p *tap) wrap(_ string, server http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Body = io.NopCloser(io.TeeReader(r.Body, p))
		server.ServeHTTP(tappedResponse{w, p}, r)
		_ = w.Header().Write(p)
	})
}

type tappedResponse struct {
	http.ResponseWriter
	tap *tap
}

func (r tappedResponse) Write(data []byte) (int, error) {
	return io.MultiWriter(r.tap, r.ResponseWriter).Write(data)
}

func (r tappedResponse) Flush() { _ = http.NewResponseController(r.ResponseWriter).Flush() }

// markedGraph has private nodes, some by their class, and a private predicate
// with private values. Every private term has "Secret" in it.
func markedGraph(random *rand.Rand, nodes int) (graph, marks []rdf.Triple) {
	class, predicate := nettest.Name("SecretClass"), nettest.Name("SecretPredicate")
	marks = []rdf.Triple{{S: class, P: rdf.Private, O: rdf.True}, {S: predicate, P: rdf.Private, O: rdf.True}}
	renamed := map[rdf.Term]rdf.Term{}
	for i := range 1 + nodes/4 {
		node, secret := nettest.RandomNode(random, nodes), nettest.Name(fmt.Sprint("Secret", i))
		renamed[node] = secret
		marks = append(marks, []rdf.Triple{{S: secret, P: rdf.Private, O: rdf.True}, {S: secret, P: rdf.Type, O: class}}[random.IntN(2)])
	}
	for _, edge := range nettest.RandomGraph(random, nodes) {
		for _, place := range []*rdf.Term{&edge.S, &edge.O} {
			if secret, isPrivate := renamed[*place]; isPrivate {
				*place = secret
			}
		}
		if random.IntN(6) == 0 {
			edge.P = predicate
		}
		if edge.O.IsLiteral() && (isSecret(edge.S) || isSecret(edge.P)) {
			edge.O = rdf.Text("Secret value")
		}
		graph = append(graph, edge)
	}
	return graph, marks
}

func isSecret(term rdf.Term) bool { return strings.Contains(string(term), "Secret") }

func TestNoPrivateTermLeavesAServer(t *testing.T) {
	compared, crossed := 0, 0
	for seed := range uint64(45) {
		random := rand.New(rand.NewPCG(seed, 7))
		nodes, servers := 6+random.IntN(10), 1+int(seed%3)
		graph, marks := markedGraph(random, nodes)
		data := nettest.Deal(graph, servers)
		for name := range data {
			data[name] = append(data[name], marks...)
		}
		var traffic tap
		network := nettest.Start(t, data, nettest.Options{Wrap: traffic.wrap, Configure: trustEachOther})
		for round := range 16 {
			operators := [][]string{nettest.ForwardOperators, nettest.AllOperators}[round%2]
			start, expression := graph[random.IntN(len(graph))].S, nettest.RandomExpression(random, operators)
			if isSecret(start) {
				start = nettest.RandomNode(random, nodes)
			}
			server, ttl := network[nettest.ServerName(random.IntN(servers))], []int{2, 4, 100, 100}[random.IntN(4)]
			text := fmt.Sprintf("%s/%s", start, expression)
			answer := server.Ask(t, text, fmt.Sprint("ttl=", ttl))
			server.Query(t, text, "format="+strings.Fields("mermaid ndjson nodes csv dot turtle")[random.IntN(6)], "prune")
			if round%2 == 0 && !slices.ContainsFunc(problems(answer), func(p string) bool { return strings.HasPrefix(p, "denied") }) {
				want := slices.DeleteFunc(nettest.Evaluate(graph, start, expression, ttl).Matches, isSecret)
				nettest.Same(t, fmt.Sprintf("seed %d, %s: public matches", seed, text), answer.Matches, want)
				compared++
			}
			if slices.ContainsFunc(answer.Triples(), func(edge rdf.Triple) bool { return edge.P == rdf.HiddenPath }) {
				crossed++
			}
		}
		for _, server := range network {
			for _, text := range otherWaysToAsk {
				server.Query(t, text, "format=json")
			}
			for _, target := range otherRoutes {
				server.Do(t, http.MethodGet, target, "")
			}
		}
		if before, after, leaked := strings.Cut(traffic.Take(), "Secret"); leaked {
			t.Fatalf("seed %d leaks: %q", seed, before[max(len(before)-200, 0):]+"Secret"+after[:min(len(after), 200)])
		}
	}
	if compared < 100 || crossed < 30 {
		t.Errorf("only %d answers were compared and %d crossed private data", compared, crossed)
	}
}

var (
	otherWaysToAsk = []string{
		"Secre/p", "ecret0", "SELECT triple WHERE { ?subject }", "SELECT ?predicate WHERE { ?subject ?predicate }",
		"MATCH ANY SHORTEST p = (?x)-[(p|q|r)+]->(?y)", "MATCH ALL TRAIL p = (?x)~[]~(?y)",
	}
	otherRoutes = []string{"/metrics", "/api/overview", "/api/names?q=ecre", "/api/names?q=&predicates=true", "/api/triples", "/api/check"}
)
