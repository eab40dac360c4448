package type1_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

// data reads each server's triples as "S p O. O=>a", after its name.
func data(t *testing.T, namesAndTriples ...string) nettest.Data {
	all := nettest.Data{}
	for pair := range slices.Chunk(namesAndTriples, 2) {
		var turtle strings.Builder
		for statement := range strings.SplitSeq(pair[1], ". ") {
			if node, home, isFalse := strings.Cut(statement, "=>"); isFalse {
				fmt.Fprintf(&turtle, ":%s nodeOntology:pointsToServer :Server_%s . :Server_%[2]s nodeOntology:hasIP %[2]q .\n", node, home)
			} else if terms := strings.SplitN(statement, " ", 3); len(terms) == 3 {
				if !strings.ContainsAny(terms[2][:1], `"<`) {
					terms[2] = ":" + terms[2]
				}
				fmt.Fprintf(&turtle, ":%s :%s %s .\n", terms[0], terms[1], terms[2])
			}
		}
		for _, triple := range nettest.Turtle(t, turtle.String()) {
			if !slices.Contains(all[pair[0]], triple) {
				all[pair[0]] = append(all[pair[0]], triple)
			}
		}
		all[pair[0]] = slices.Clip(all[pair[0]])
	}
	return all
}

func packet(ttl uint16, payload string) string {
	return string(wire.Header{Type: wire.TypeMermaid, TTL: ttl, Query: uuid.New()}.Append(nil)) + payload
}

func TestTheDoubleMisreadsAsTheFirstImplementationDoes(t *testing.T) {
	network, _ := startMixed(t, data(t, "a", "X p Y. X r Z. Z p V"), "a")
	for path, edges := range map[string]int{"{{p|q}&r}": 0, "{p^r}": 2, "p*r*": 3, "q/p|r": 0, "{q*}/r": 0, "r/p": 2} {
		path = strings.NewReplacer("p", "minecraft:p", "q", "minecraft:q", "r", "minecraft:r").Replace(path)
		if _, lines := network["a"].Do(t, http.MethodPost, wire.Route, packet(9, "minecraft:X/"+path)); strings.Count(lines, "\n") != edges {
			t.Errorf("%s: want %d edges, got\n%s", path, edges, lines)
		}
	}
}

func TestGuardsAndLoopsMeanWhatTheyDoHere(t *testing.T) {
	network, _ := startMixed(t, data(t, "c", "S e X. X=>a", "a", "X p Y. X r Z. Z p V"), "a")
	for path, want := range map[string]string{
		"{{p|q}&r}": "Y Z", "{p&q}": "", "{p^r}": "", "{p^q}": "Y", "{p/q|{p^r}}": "", "{{p|r}^q}": "Y Z",
		"p*r*": "X Y Z", "{q*}/r": "Z", "q/p|r": "", "{q/p|r}": "Z", "r?/p": "Y V", "{p|r}[p]": "Z", "{p|r}[!p]": "Y",
	} {
		answer := network["c"].Ask(t, "S/e/"+path)
		if nettest.Same(t, path, answer.Matches, strings.Fields(want)); !answer.Complete {
			t.Errorf("%s: %v", path, answer.Errors)
		}
	}
}

func TestAGuardIsJudgedOverTheLegacyPeerAndOtherHomes(t *testing.T) {
	network, _ := startMixed(t, data(t, "c", "S e X. X=>a. X=>b", "a", "X p Y", "b", "X r Z"), "a")
	for path, want := range map[string]string{"{p&r}": "Y Z", "{p^r}": "", "{p^q}": "Y"} {
		answer := network["c"].Ask(t, "S/e/"+path)
		if nettest.Same(t, path, answer.Matches, strings.Fields(want)); !answer.Complete {
			t.Errorf("%s: %v", path, answer.Errors)
		}
	}
}

// chain deals N0, N1 and so on round some servers.
func chain(t *testing.T, servers ...string) nettest.Data {
	const length = 40
	triples := make([]string, len(servers))
	for i := range length {
		triples[i%len(servers)] += fmt.Sprintf("N%d p N%d. N%[2]d=>%s. ", i, i+1, servers[(i+1)%len(servers)])
	}
	var pairs []string
	for i, server := range servers {
		pairs = append(pairs, server, triples[i])
	}
	return data(t, pairs...)
}

func TestAChainThroughALegacyPeerCostsAPacketAVisit(t *testing.T) {
	for _, servers := range [][]string{{"c", "a"}, {"c", "a", "d"}} {
		for _, ttl := range []int{6, 10, 14} {
			network, a := startMixed(t, chain(t, servers...), "a")
			answer := network["c"].Ask(t, "N0/p*", fmt.Sprint("ttl=", ttl))
			if len(answer.Edges) != ttl || len(answer.Errors) != 1 || answer.Errors[0].Node != nettest.Name(fmt.Sprint("N", ttl)) {
				t.Errorf("%v, TTL %d: %d edges, errors %v", servers, ttl, len(answer.Edges), answer.Errors)
			}
			if got, want := len(a.packets()), ttl/len(servers)+1; got != want {
				t.Errorf("%v, TTL %d: %d packets, want %d", servers, ttl, got, want)
			}
		}
	}
}

func TestARingThroughALegacyPeerIsComplete(t *testing.T) {
	network, a := startMixed(t, data(t, "c", "S p X. X=>a", "a", "X p S. S=>c"), "a")
	if answer := network["c"].Ask(t, "S/p*"); !answer.Complete || len(answer.Edges) != 2 || len(a.packets()) > 51 {
		t.Errorf("edges %v, errors %v, %d packets", answer.Edges, answer.Errors, len(a.packets()))
	}
}

func walkFrom(ctx context.Context, t *testing.T, server *nettest.Server, id uuid.UUID, text string) (found result.Result) {
	path, err := evaltree.Parse(text, syntax.Options{Prefixes: rdf.Prefixes{"": nettest.Namespace}})
	if err != nil {
		t.Error(err)
		return found
	}
	server.Walker(t).Walk(ctx, walk.Query{ID: id, Path: path, TTL: 100}, &found)
	return found
}

func TestALegacyPeerIsNotFedAfterTheQuery(t *testing.T) {
	network, a := startMixed(t, chain(t, "c", "a"), "a")
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan struct{})
	a.locked(func() { a.pause = func() { cancel(); <-ended } })
	found := walkFrom(ctx, t, network["c"], uuid.New(), "N0/p*")
	close(ended)
	if packets := a.packets(); found.Complete() || len(packets) != 1 {
		t.Errorf("problems %v, packets %v", found.Problems, packets)
	}
}

func TestALegacyPeerIsNotFedAfterItWasGivenUp(t *testing.T) {
	t.Parallel()
	all := chain(t, "c", "a")
	ended := make(chan struct{})
	a := &double{t: t, triples: all["a"], pause: func() { <-ended }}
	network := nettest.Start(t, all, nettest.Options{
		Configure: func(_ string, _ *node.Config, peers *wire.NetworkConfig) { peers.Patience = 3 * time.Second },
		Wrap: func(name string, server http.Handler) http.Handler {
			return map[string]http.Handler{"a": a, "c": server}[name]
		},
	})
	a.locked(func() { a.network = network })
	found := walkFrom(t.Context(), t, network["c"], uuid.New(), "N0/p*")
	close(ended)
	if packets := a.packets(); found.Complete() || len(packets) != 1 {
		t.Errorf("problems %v, packets %v", found.Problems, packets)
	}
}

func TestALegacyPeerGetsOnePacketAtATime(t *testing.T) {
	var here, there strings.Builder
	for i := range 50 {
		fmt.Fprintf(&here, "S e X%d. X%[1]d=>a. Y%[1]d p Z%[1]d. Z%[1]d=>a. ", i)
		fmt.Fprintf(&there, "X%d p Y%[1]d. Y%[1]d=>c. ", i)
	}
	network, a := startMixed(t, data(t, "c", here.String(), "a", there.String()), "a")
	a.locked(func() { a.pause = func() { time.Sleep(100 * time.Microsecond) } })
	var walks sync.WaitGroup
	shared := uuid.New() // as the walks of one report have, which share their packets too
	for _, id := range []uuid.UUID{shared, shared, uuid.New(), uuid.New()} {
		walks.Go(func() {
			if found := walkFrom(t.Context(), t, network["c"], id, "S/e/p*"); !found.Complete() || len(found.Edges) != 150 {
				t.Errorf("%d edges, problems %v", len(found.Edges), found.Problems)
			}
		})
	}
	walks.Wait()
	if packets := len(a.packets()); packets != 300 || a.peak != 1 {
		t.Errorf("%d packets, %d at once", packets, a.peak)
	}
}

func TestQueriesThatWaitForEachOtherGoOn(t *testing.T) {
	t.Parallel()
	network, a := startMixed(t, data(t,
		"c", "S p A1. A1=>a. C p A2. A2=>a", "d", "T p B1. B1=>a. D p B2. B2=>a", "a", "A1 p D. D=>d. B1 p C. C=>c"), "a")
	var arrived, walks sync.WaitGroup
	arrived.Add(2)
	waiting := 2
	a.locked(func() {
		a.pause = func() {
			a.locked(func() {
				if waiting--; waiting >= 0 {
					arrived.Done()
				}
			})
			arrived.Wait()
		}
	})
	for server, query := range map[string]string{"c": "S/p*", "d": "T/p*"} {
		walks.Go(func() {
			if found := walkFrom(t.Context(), t, network[server], uuid.New(), query); !found.Complete() || len(found.Edges) != 3 {
				t.Errorf("%s: edges %v, problems %v", query, found.Edges, found.Problems)
			}
		})
	}
	walks.Wait()
}

func TestAStartThatMayBeBehindALegacyPeer(t *testing.T) {
	network, _ := startMixed(t, data(t, "c", "X=>a. Y=>d", "a", "On p V. Behind=>b", "b", "Behind p W", "d", "Beside p U"), "a")
	for query, want := range map[string]string{"On/p": "V", "Beside/p": "U", "Beside/.": "U", "Beside": "Beside", "Behind/p": "", "Behind[!p]": "", "Behind": "Behind"} {
		answer := network["c"].Ask(t, query)
		nettest.Same(t, query, answer.Matches, strings.Fields(want))
		if behind := strings.HasPrefix(query, "Behind"); answer.Complete == behind ||
			behind && (len(answer.Ends) > 0 || answer.Errors[0].Kind != result.ProblemUnsupported || answer.Errors[0].Server != "a") {
			t.Errorf("%s: ends %v, errors %v", query, answer.Ends, answer.Errors)
		}
	}
}

func TestAQueryThatTheTwoReadDifferentlyGetsAWarning(t *testing.T) {
	c := nettest.Start(t, data(t, "c", "S x T"), nettest.Options{})["c"]
	for query, want := range map[string]string{
		"S/x*y*z*":        "as S/x*/y*/z*, and the first implementation as S/{x|y|z}*;",
		"S/a/b|c":         "as S/{{a/b}|c}, and the first implementation as S/a/{b|c};",
		"S / x*/y & z":    "as S/{{x*/y}&z}, and the first implementation as S/x*/{y&z};",
		"S/{x&y|z}/x":     "as S/{{x&y}|z}/x, and the first implementation as S/{x&{y|z}}/x;",
		"S/{x/y}*z/x/":    "",
		"S/x|y/z":         "",
		"S/{{x/y}|z}":     "",
		"S/x*{y*z}":       "",
		"S/(x/y|z)":       "",
		"S/^x/y|z":        "",
		"SELECT * {?s ?p": "",
	} {
		_, byPacket := c.Do(t, http.MethodPost, wire.Route, packet(9, query+";S;0"))
		_, body := c.Do(t, http.MethodPost, "/api/submit", fmt.Sprintf(`{"data": %q}`, query+"#9"))
		var submitted struct{ Message string }
		if err := json.Unmarshal([]byte(body), &submitted); err != nil {
			t.Fatal(err)
		}
		for _, lines := range []string{byPacket, submitted.Message} {
			if strings.Contains(lines, "%% warning: this server reads") != (want != "") || !strings.Contains(lines, want) {
				t.Errorf("%s: want %q in\n%s", query, want, lines)
			}
		}
	}
}

func TestWhatALegacyPeerLeavesOutIsWarnedOf(t *testing.T) {
	var many strings.Builder
	for i := range 101 {
		fmt.Fprintf(&many, "X p Y%d. ", i)
	}
	for habit, c := range map[string]struct {
		triples string
		edges   int
	}{
		"100 triples of a node":     {many.String(), 100},
		"no chain of pointers":      {"X=>b", 0},
		"own edges at a false node": {"X p Y. Y=>b. Y p Own", 1},
		"rows after a comma":        {`X label "a, b". X p Y`, 0},
		"a missing repository":      {"", 0},
	} {
		network, _ := startMixed(t, data(t, "entry", "R e S. S=>c", "c", "S e X. X=>a", "a", c.triples, "b", "X p Far. Y q Z"), "a")
		answer := network["entry"].Ask(t, "R/e/e/p*")
		if len(answer.Edges) != 2+c.edges || len(answer.Warnings) != 1 || !strings.HasPrefix(answer.Warnings[0], "server a speaks only type 1") {
			t.Errorf("%s: %d edges, warnings %q", habit, len(answer.Edges), answer.Warnings)
		}
		if answer := network["entry"].Ask(t, "R/e"); len(answer.Warnings) > 0 {
			t.Errorf("it took no part, but the warnings are %q", answer.Warnings)
		}
	}
}

func TestAnObjectThatALegacyPeerFailsOnGivesNoFalseEndOrMatch(t *testing.T) {
	for _, object := range []string{`"some text"`, `"2026-03-01"^^xsd:date`, "<http://elsewhere.example/Y>"} {
		network, _ := startMixed(t, data(t, "c", "S e X. X=>a", "a", "X p Y. Y p "+object), "a")
		for path, want := range map[string]string{"p*": "X Y", "p[!p]": ""} {
			answer := network["c"].Ask(t, "S/e/"+path)
			if nettest.Same(t, path, answer.Matches, strings.Fields(want)); answer.Complete || len(answer.Ends) > 0 {
				t.Errorf("%s with %s: ends %v, errors %v", path, object, answer.Ends, answer.Errors)
			}
		}
	}
}

func TestAWarningFromBehindALegacyPeerArrives(t *testing.T) {
	network, _ := startMixed(t, data(t, "c", "S p X. X=>a", "a", "X p Y. Y=>d", "d", "Y p Z. Z=>b", "b", "Z p W"), "a", "b")
	if answer := network["c"].Ask(t, "S/p*"); len(answer.Edges) != 4 || len(answer.Warnings) != 2 {
		t.Errorf("edges %v, warnings %q", answer.Edges, answer.Warnings)
	}
}

func TestEqualBranchesCostNoMorePacketsThanOne(t *testing.T) {
	for _, path := range []string{"{p|p}*", "{p|q|p}*", "{{p|q}|{q|p}}*", "{p?|p}+", "{p&p}*"} {
		network, a := startMixed(t, chain(t, "c", "a"), "a")
		answer := network["c"].Ask(t, "N0/"+path, "ttl=14")
		if packets := a.packets(); len(answer.Edges) != 14 || len(packets) != 8 {
			t.Errorf("%s: %d edges, %d packets", path, len(answer.Edges), len(packets))
		}
	}
}

func TestNoPacketIsSentTwice(t *testing.T) {
	var here, there strings.Builder
	for i := range 6 { // each time, the peer has two ways to one node
		fmt.Fprintf(&here, "C%d p A%[1]d. A%[1]d=>a. ", i)
		fmt.Fprintf(&there, "A%d p L%[1]d. A%[1]d p R%[1]d. L%[1]d p C%d. R%[1]d p C%[2]d. C%[2]d=>c. ", i, i+1)
	}
	network, a := startMixed(t, data(t, "c", here.String(), "a", there.String()), "a")
	for query := 1; query <= 2; query++ { // another query asks anew
		answer := network["c"].Ask(t, "C0/p*")
		if packets := a.packets(); !answer.Complete || len(answer.Edges) != 30 || len(packets) != 6*query {
			t.Errorf("%d edges, errors %v, %d packets", len(answer.Edges), answer.Errors, len(packets))
		}
	}
}
