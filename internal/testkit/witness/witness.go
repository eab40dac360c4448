// Package witness asks a server as one caller in every way there is, and keeps all that comes back,
// so that two networks can be shown to tell that caller the same.
package witness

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

// Witness is one caller at one server.
type Witness struct {
	t      *testing.T
	Server *nettest.Server
	token  string
	link   *link.Link
}

// arrange numbers the records of a body at a server with no partner, where their order is a part of the answer too.
func (w *Witness) arrange(records Reply) Reply {
	if len(w.Server.Node.Config.Partners.List) == 0 {
		for place := range records {
			records[place] = fmt.Sprint(place, ": ", records[place])
		}
	}
	return records
}

// New links to a server until the test ends.
func New(t *testing.T, server *nettest.Server, token string) *Witness {
	network, _ := wire.NewNetwork(wire.NetworkConfig{Confined: true})
	t.Cleanup(network.Close)
	peer, _ := network.Introduce("entry", server.URL, token, "")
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
	return &Witness{t: t, Server: server, token: token, link: dialled}
}

// Reply is all that came back, as whole records: a header, a line of text, a field or
// a list's item of JSON, or an event. Only ids, durations and the clock are masked.
type Reply []string

// Without takes away each record of another once.
func (r Reply) Without(other Reply) Reply {
	r = slices.Clone(r)
	for _, record := range other {
		if at := slices.Index(r, record); at >= 0 {
			r = slices.Delete(r, at, at+1)
		}
	}
	return r
}

// Question is one way to ask.
type Question struct {
	Text string
	Put  func(*Witness) Reply
}

// Request is one by HTTP.
func Request(method, target, body string) Question {
	return Question{fmt.Sprintf("%s %s %q", method, target, body), func(w *Witness) Reply {
		began := time.Now().Truncate(time.Second)
		response, text := w.Server.Do(w.t, method, target, body, "Authorization: Bearer "+w.token)
		records := Reply{response.Status}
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

func jsonRecords(t *testing.T, text string, began time.Time) (records Reply) {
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
	partners, _ := document["partners"].([]any)
	for _, partner := range partners {
		if status, isStatus := partner.(map[string]any); isStatus && status["heard"] != nil {
			status["heard"] = "the time of its own last word"
		}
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

// Survey uses the routes that take no path.
func Survey() (questions []Question) {
	for _, target := range strings.Fields(`/api/triples /api/triples?p=q /api/triples?limit=1000&o=n1 /api/triples?s=secret:x /api/prefixes /api/overview
		/api/names?q=n /api/names?q=ecret /api/names?q=&predicates=true /api/check /api/partners /api/backup /metrics /readyz
		/api/trace?thing=Secret /api/recall?thing=Secret0`) {
		questions = append(questions, Request(http.MethodGet, target, ""))
	}
	for _, text := range []string{
		"Secret0/p", "Secret/p", "secret:x/p", "n1/secretPredicat", "SELECT triple WHERE { ?subject }", "SELECT ?predicate WHERE { ?subject ?predicate }",
		"MATCH ANY SHORTEST p = (?x)-[p+]->(?y)",
	} {
		questions = append(questions, Request(http.MethodPost, "/api/query?format=ndjson", text))
	}
	return append(questions, Request(http.MethodDelete, "/api/triples?s=n1", ""), Question{"its list of names", func(w *Witness) Reply {
		list, _, err := w.link.Follow(names.Set{}, 1000).Poll(w.t.Context())
		return Reply{fmt.Sprint(list.Sorted(), list.Withholds, err)}
	}})
}

// Walks asks for a path in every format and by every route.
func Walks(start rdf.Term, steps string) (questions []Question) {
	text := fmt.Sprintf("%s/%s", start, steps)
	for _, parameters := range strings.Fields("mermaid ndjson json nodes csv dot turtle verdict json&prune json&reach=all json&ttl=2") {
		questions = append(questions, Request(http.MethodPost, "/api/query?format="+parameters, text))
	}
	for _, kind := range []string{"trace", "recall"} {
		questions = append(questions, Request(http.MethodGet, "/api/"+kind+"?format=json&along=p&show=q&thing="+url.QueryEscape(start.LocalName()), ""))
	}
	for _, task := range []protocol.Task{{Kind: protocol.TaskReached}, {Kind: protocol.TaskTake, Leaf: 1}, {Kind: protocol.TaskSeek}, {Kind: protocol.TaskSuggest}} {
		task.Node, task.TTL = start, 100
		questions = append(questions, ByLink(text, protocol.Batch{Tasks: []protocol.Task{task}}))
	}
	return append(questions,
		ByLink(fmt.Sprintf("%s[p][!q]/r", start), protocol.Batch{Tasks: []protocol.Task{{Kind: protocol.TaskReached, Node: start}}, Probe: true}),
		Request(http.MethodPost, "/api/submit", fmt.Sprintf(`{"data": %q}`, text)),
		Request(http.MethodPost, wire.Route, string(wire.Header{Type: wire.TypeMermaid, TTL: 100}.Append(nil))+start.LocalName()+"/p*"))
}

// ByLink sends a batch with a path.
func ByLink(text string, batch protocol.Batch) Question {
	return Question{fmt.Sprint("by link ", text, batch.Tasks), func(w *Witness) Reply {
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
	records Reply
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
