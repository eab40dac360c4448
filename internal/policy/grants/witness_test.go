package grants_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

const buyer = "buyer"

// witness is a caller that asks in every way, and keeps all that it gets.
type witness struct {
	t      *testing.T
	server *nettest.Server
	link   *link.Link
	got    map[string][]string // by what it asked
}

func newWitness(t *testing.T, server *nettest.Server) *witness {
	network, _ := wire.NewNetwork(wire.NetworkConfig{Confined: true})
	t.Cleanup(network.Close)
	peer, _ := network.Introduce("entry", server.URL, buyer)
	dialled, err := link.Dial(t.Context(), peer, 0, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	var serving sync.WaitGroup
	serving.Go(func() { dialled.Serve(t.Context(), link.Service{}) }) // it only asks
	t.Cleanup(func() {
		dialled.End(http.ErrServerClosed)
		serving.Wait()
	})
	return &witness{t: t, server: server, link: dialled, got: map[string][]string{}}
}

var (
	idsAndTimes = regexp.MustCompile(`[0-9a-f]{8}-[-0-9a-f]{27}|\d{4}-\d\d-\d\dT[\d:.]+Z|"elapsed\w*": ?[\d.e-]+`)
	// Of the servers that a report's last thing was handed to, its row names the last to answer.
	serverOfARow = regexp.MustCompile(`"server":"s\d"`)
	partOfAList  = regexp.MustCompile(`[^\n,\[\]{}]+`)
)

// note keeps a text but for its ids, its times and the order of its parts.
func (w *witness) note(asked, got string) {
	parts := partOfAList.FindAllString(idsAndTimes.ReplaceAllString(strings.NewReplacer(`\n`, "\n", `"message":"`, "").Replace(got), "…"), -1)
	slices.Sort(parts)
	w.got[asked] = parts
}

func (w *witness) request(method, target, body string) {
	response, text := w.server.Do(w.t, method, target, body, "Authorization: Bearer "+buyer)
	for _, varying := range []string{"Date", "Pets-Instance", "Content-Length"} {
		response.Header.Del(varying)
	}
	if strings.Contains(target, "thing=") {
		text = serverOfARow.ReplaceAllString(text, "")
	}
	var head strings.Builder
	_ = response.Header.Write(&head)
	w.note(fmt.Sprintf("%s %s %q", method, target, body), fmt.Sprintln(response.Status, head.String(), response.Trailer.Get("Pets-Complete"))+text)
}

// survey uses the routes that take no path.
func (w *witness) survey() {
	for _, target := range strings.Fields(`/api/triples /api/triples?p=q /api/triples?limit=1000&o=n1 /api/triples?s=secret:x /api/prefixes /api/overview
		/api/names?q=n /api/names?q=ecret /api/names?q=&predicates=true /api/check /api/partners /api/backup /metrics /readyz`) {
		w.request(http.MethodGet, target, "")
	}
	for _, text := range []string{
		"Secret0/p", "Secret/p", "secret:x/p", "n1/secretPredicat", "SELECT triple WHERE { ?subject }", "SELECT ?predicate WHERE { ?subject ?predicate }",
		"MATCH ANY SHORTEST p = (?x)-[p+]->(?y)",
	} {
		w.request(http.MethodPost, "/api/query?format=ndjson", text)
	}
	w.request(http.MethodDelete, "/api/triples?s=n1", "")
	follower := w.link.Follow(nil, 1000)
	list, _, err := follower.Poll(w.t.Context())
	w.note("its list of names", fmt.Sprint(list.Set, list.Withholds, err))
}

func (w *witness) ask(start rdf.Term, steps string) {
	text := fmt.Sprintf("%s/%s", start, steps)
	for _, parameters := range strings.Fields("mermaid ndjson json nodes csv dot turtle verdict json&prune json&reach=all json&ttl=2") {
		w.request(http.MethodPost, "/api/query?format="+parameters, text)
	}
	w.request(http.MethodPost, "/api/submit", fmt.Sprintf(`{"data": %q}`, text))
	w.request(http.MethodPost, wire.Route, string(wire.Header{Type: wire.TypeMermaid, TTL: 100}.Append(nil))+start.LocalName()+"/p*")
	for _, kind := range []string{"trace", "recall"} {
		w.request(http.MethodGet, "/api/"+kind+"?format=json&along=p&show=q&thing="+url.QueryEscape(start.LocalName()), "")
	}
	for _, kind := range []protocol.TaskKind{protocol.TaskReached, protocol.TaskTake, protocol.TaskSeek, protocol.TaskSuggest} {
		task := protocol.Task{Kind: kind, Node: start, TTL: 100}
		if kind == protocol.TaskTake {
			task.Leaf = 1
		}
		w.send(text, protocol.Batch{Tasks: []protocol.Task{task}})
	}
	w.send(fmt.Sprintf("%s[p][!q]/r", start), protocol.Batch{Tasks: []protocol.Task{{Kind: protocol.TaskReached, Node: start}}, Probe: true})
}

func (w *witness) send(text string, batch protocol.Batch) {
	batch.Job = protocol.Job{Query: uuid.New(), Attempt: protocol.FirstAttempt(), Path: sketch.Path(w.t, text).String()}
	batch.TimeLeft = time.Minute
	heard := &hearing{terms: []rdf.Term{""}, isLeft: map[rdf.Term]bool{}}
	ctx, cost := budget.WithCost(w.t.Context())
	err := w.link.Send(ctx, batch, heard)
	for node, isLeft := range heard.isLeft {
		if !isLeft {
			heard.events = append(heard.events, "end "+string(node))
		}
	}
	slices.Sort(heard.events)
	w.note(fmt.Sprint("by link ", text, batch.Tasks), fmt.Sprintln(strings.Join(slices.Compact(heard.events), "\n"), cost.Stats(), err))
}

// hearing spells out the events of an answer.
type hearing struct {
	terms  []rdf.Term
	events []string
	// Which servers say that they took no step from a node turns on the order of requests. Whether any did, does not.
	isLeft map[rdf.Term]bool
}

func (*hearing) Acknowledge()           {}
func (*hearing) Problem(result.Problem) {}

func (h *hearing) Report(report protocol.Report) error {
	h.terms = append(h.terms, report.Terms...)
	for _, e := range report.Events {
		switch node := h.terms[e.Node]; e.Kind {
		case protocol.EventDeadEnd:
			if !h.isLeft[node] {
				h.isLeft[node] = false
			}
			continue
		case protocol.EventEdge, protocol.EventTook, protocol.EventProblem:
			h.isLeft[node] = true
		default:
		}
		h.events = append(h.events, fmt.Sprint(e.Kind, " ", h.terms[e.Node], h.terms[e.Predicate], h.terms[e.Other], h.terms[e.Server], " ", e.Leaf, e.Detail))
	}
	return nil
}
