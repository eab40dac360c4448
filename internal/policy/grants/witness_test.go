package grants_test

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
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
	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

const buyer = "buyer"

// witness is the caller buyer, at one server.
type witness struct {
	t      *testing.T
	server *nettest.Server
	link   *link.Link
}

// arrange numbers the records of a body at a server with no partner, where their order is a part of the answer too.
func (w *witness) arrange(records reply) reply {
	if len(w.server.Node.Config.Partners.List) == 0 {
		for place := range records {
			records[place] = fmt.Sprint(place, ": ", records[place])
		}
	}
	return records
}

func newWitness(t *testing.T, server *nettest.Server) *witness {
	network, _ := wire.NewNetwork(wire.NetworkConfig{Confined: true})
	t.Cleanup(network.Close)
	peer, _ := network.Introduce("entry", server.URL, buyer, "")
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
	return &witness{t: t, server: server, link: dialled}
}

// reply is all that came back, as whole records: a header, a line of text, a field or
// a list's item of JSON, or an event. Only a query's id and its duration are masked.
type reply []string

func (r reply) without(other reply) reply {
	r = slices.Clone(r)
	for _, record := range other {
		if at := slices.Index(r, record); at >= 0 {
			r = slices.Delete(r, at, at+1)
		}
	}
	return r
}

// question is one way to ask.
type question struct {
	text string
	put  func(*witness) reply
}

func request(method, target, body string) question {
	return question{fmt.Sprintf("%s %s %q", method, target, body), func(w *witness) reply {
		began := time.Now().Truncate(time.Second)
		response, text := w.server.Do(w.t, method, target, body, "Authorization: Bearer "+buyer)
		records := reply{response.Status}
		// The first two are ids, and the length follows from the digits of a duration.
		for _, name := range []string{"Pets-Query", "Pets-Instance", "Content-Length"} {
			response.Header.Del(name)
		}
		if date, err := http.ParseTime(response.Header.Get("Date")); err == nil && !date.Before(began) {
			response.Header.Set("Date", "that of the request")
		}
		for _, fields := range []http.Header{response.Header, response.Trailer} {
			for name, values := range fields {
				for _, value := range values {
					records = append(records, name+": "+value)
				}
			}
		}
		if strings.Contains(response.Header.Get("Content-Type"), "json") {
			return append(records, w.arrange(jsonRecords(w.t, text, began))...)
		}
		return append(records, w.arrange(strings.Split(text, "\n"))...)
	}}
}

var queryID = regexp.MustCompile(`^[0-9a-f]{8}-[-0-9a-f]{27}$`)

func jsonRecords(t *testing.T, text string, began time.Time) (records reply) {
	add := func(name string, value any) {
		spelt, _ := json.Marshal(value)
		records = append(records, name+" "+strings.NewReplacer(`\u003c`, "<", `\u003e`, ">").Replace(string(spelt)))
	}
	for values := json.NewDecoder(strings.NewReader(text)); ; {
		var value any
		if err := values.Decode(&value); err == io.EOF {
			return records
		} else if err != nil {
			t.Fatalf("%v: %s", err, text)
		}
		document, isObject := value.(map[string]any)
		if mask(document, began); !isObject || document["type"] != nil {
			add("line", value)
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(document)) {
			field := document[name]
			items, isList := field.([]any)
			if lines, isText := field.(string); isText && name == "message" { // of /api/submit
				records = append(records, strings.Split(lines, "\n")...)
			} else if len(items) == 0 || !isList {
				add(name, field)
			}
			for place, item := range items {
				if name == "rows" || name == "events" { // links name them by their places
					add(fmt.Sprint(name, place), item)
				} else {
					add(name, item)
				}
			}
		}
	}
}

// mask also checks that the time of a report is that of its request. Times in the data stay.
func mask(document map[string]any, began time.Time) {
	if id, _ := document["id"].(string); queryID.MatchString(id) {
		document["id"] = "an id"
	}
	if stats, has := document["stats"].(map[string]any); has {
		stats["elapsed_ms"] = "a duration"
	}
	if asked, has := document["asked"].(map[string]any); has {
		if at, err := time.Parse(time.RFC3339, fmt.Sprint(asked["time"])); err == nil && !at.Before(began) && !at.After(time.Now()) {
			asked["time"] = "that of the request"
		}
	}
}

// survey uses the routes that take no path.
func survey() (questions []question) {
	for _, target := range strings.Fields(`/api/triples /api/triples?p=q /api/triples?limit=1000&o=n1 /api/triples?s=secret:x /api/prefixes /api/overview
		/api/names?q=n /api/names?q=ecret /api/names?q=&predicates=true /api/check /api/partners /api/backup /metrics /readyz
		/api/trace?thing=Secret /api/recall?thing=Secret0`) {
		questions = append(questions, request(http.MethodGet, target, ""))
	}
	for _, text := range []string{
		"Secret0/p", "Secret/p", "secret:x/p", "n1/secretPredicat", "SELECT triple WHERE { ?subject }", "SELECT ?predicate WHERE { ?subject ?predicate }",
		"MATCH ANY SHORTEST p = (?x)-[p+]->(?y)",
	} {
		questions = append(questions, request(http.MethodPost, "/api/query?format=ndjson", text))
	}
	return append(questions, request(http.MethodDelete, "/api/triples?s=n1", ""), question{"its list of names", func(w *witness) reply {
		list, _, err := w.link.Follow(names.Set{}, 1000).Poll(w.t.Context())
		return reply{fmt.Sprint(list.Sorted(), list.Withholds, err)}
	}})
}

// walks asks for a path in every format and by every route.
func walks(start rdf.Term, steps string) (questions []question) {
	text := fmt.Sprintf("%s/%s", start, steps)
	for _, parameters := range strings.Fields("mermaid ndjson json nodes csv dot turtle verdict json&prune json&reach=all json&ttl=2") {
		questions = append(questions, request(http.MethodPost, "/api/query?format="+parameters, text))
	}
	for _, kind := range []string{"trace", "recall"} {
		questions = append(questions, request(http.MethodGet, "/api/"+kind+"?format=json&along=p&show=q&thing="+url.QueryEscape(start.LocalName()), ""))
	}
	for _, task := range []protocol.Task{{Kind: protocol.TaskReached}, {Kind: protocol.TaskTake, Leaf: 1}, {Kind: protocol.TaskSeek}, {Kind: protocol.TaskSuggest}} {
		task.Node, task.TTL = start, 100
		questions = append(questions, byLink(text, protocol.Batch{Tasks: []protocol.Task{task}}))
	}
	return append(questions,
		byLink(fmt.Sprintf("%s[p][!q]/r", start), protocol.Batch{Tasks: []protocol.Task{{Kind: protocol.TaskReached, Node: start}}, Probe: true}),
		request(http.MethodPost, "/api/submit", fmt.Sprintf(`{"data": %q}`, text)),
		request(http.MethodPost, wire.Route, string(wire.Header{Type: wire.TypeMermaid, TTL: 100}.Append(nil))+start.LocalName()+"/p*"))
}

func byLink(text string, batch protocol.Batch) question {
	return question{fmt.Sprint("by link ", text, batch.Tasks), func(w *witness) reply {
		batch.Job = protocol.Job{Query: uuid.New(), Attempt: protocol.FirstAttempt(), Path: sketch.Path(w.t, text).String()}
		batch.TimeLeft = time.Minute
		heard := &hearing{terms: []rdf.Term{""}}
		ctx, cost := budget.WithCost(w.t.Context())
		err := w.link.Send(ctx, batch, heard)
		return append(w.arrange(heard.records), fmt.Sprint(cost.Stats(), err))
	}}
}

// hearing spells out the answer to a batch. A term is a record too, since one that no event uses would still be told.
type hearing struct {
	terms   []rdf.Term
	records reply
}

func (*hearing) Acknowledge() {}

func (h *hearing) Problem(problem result.Problem) {
	h.records = append(h.records, fmt.Sprint("problem ", problem))
}

func (h *hearing) Report(report protocol.Report) error {
	for _, term := range report.Terms {
		h.terms, h.records = append(h.terms, term), append(h.records, "term "+string(term))
	}
	for _, e := range report.Events {
		h.records = append(h.records, fmt.Sprintln("event", e.Kind, h.terms[e.Node], h.terms[e.Predicate], h.terms[e.Other], h.terms[e.Server], e.Leaf, e.Detail))
	}
	return nil
}
