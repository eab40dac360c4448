package check_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pets/internal/node/check"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

func run(t *testing.T, server *nettest.Server, private bool) check.Report {
	t.Helper()
	rights := map[bool]access.Rights{false: access.Read, true: access.Read | access.Private}[private]
	shown := *server.Session(t, rights).Walker.CallerView
	shown.Prefixes = func(context.Context) (rdf.Prefixes, error) { return rdf.Prefixes{"": nettest.Namespace}, nil }
	report, err := check.Run(t.Context(), server.Node.Config.Engine, &shown)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func wantFaults(t *testing.T, report check.Report, starts ...string) {
	t.Helper()
	if !slices.EqualFunc(report.Faults, starts, strings.HasPrefix) {
		t.Errorf("got the faults\n%s\nwant\n%s", strings.Join(report.Faults, "\n"), strings.Join(starts, "\n"))
	}
}

func TestExampleHasNoFaults(t *testing.T) {
	report := run(t, nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"], true)
	if wantFaults(t, report); report.FalseNodes != 4 || report.Peers != 2 {
		t.Errorf("got %+v", report)
	}
}

func TestEachFaultIsFound(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"shop": nettest.Turtle(t, `
			:Mill nodeOntology:hasIP "mill" . :Down nodeOntology:hasIP "down" . :Idle nodeOntology:hasIP "idle" .
			:Shop nodeOntology:hasIP "shop" . :own nodeOntology:pointsToServer :Shop .
			:wire nodeOntology:pointsToServer :Mill .
			:ore nodeOntology:pointsToServer :Mill .
			:wier a :Wire; nodeOntology:pointsToServer :Mill .
			:slag nodeOntology:pointsToServer :Mill .
			:zinc nodeOntology:pointsToServer :Down . :tin nodeOntology:pointsToServer :Down .
			:paint nodeOntology:pointsToServer :Nowhere .
			:glue nodeOntology:pointsToServer "mill" .
			[] nodeOntology:pointsToServer :Mill .`),
		"mill": nettest.Turtle(t, `
			:wire :leaves :slag .
			:ore nodeOntology:pointsToServer :Mine . :Mine nodeOntology:hasIP "mine" .`),
		"mine": nettest.Turtle(t, `:ore a :Ore .`),
		"down": nil, "idle": nil,
	}, nettest.Options{})
	network["down"].Stop()
	network["idle"].Stop()
	wantFaults(t, run(t, network["shop"], true),
		`no address: :glue points to the text "mill"`,
		"no address: :paint points to :Nowhere",
		"no answer: down: it cannot be reached",
		"no answer: idle: it cannot be reached",
		"unknown node: _:",
		"unknown node: mill says nothing of :slag",
		"unknown node: mill says nothing of :wier",
	)
}

func TestAMarkThatHidesNothingIsWarnedOf(t *testing.T) {
	a := nettest.Start(t, nettest.Data{"a": nettest.Turtle(t, `
		:Bolt :price 1 ; a :Secret . :Recipe :needs :Heat .
		:price nodeOntology:private true . :Secret nodeOntology:private true . :Recipe nodeOntology:private true .
		:Price nodeOntology:private true .`)}, nettest.Options{})["a"]
	nettest.Same(t, "warnings", run(t, a, true).Warnings, []string{"the private mark on :Price hides nothing: no other triple has that name"})
	nettest.Same(t, "warnings without the private right", run(t, a, false).Warnings, []string{})
}

func TestPeersThatCannotSay(t *testing.T) {
	shop := nettest.Start(t, nettest.Data{
		"shop": nettest.Turtle(t, `
			:Closed nodeOntology:hasIP "closed" . :wire nodeOntology:pointsToServer :Closed .
			:Old nodeOntology:hasIP "old" . :zinc nodeOntology:pointsToServer :Old .
			:Other nodeOntology:hasIP "other" .`),
		"closed": nil, "old": nil, "other": nil,
	}, nettest.Options{Wrap: func(name string, _ http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch name {
			case "closed":
				w.WriteHeader(http.StatusUnauthorized)
			case "old":
				_, _ = io.WriteString(w, "%% types other than recursive mermaid is not implemented")
			case "other":
				http.NotFound(w, r)
			}
		})
	}})["shop"]
	wantFaults(t, run(t, shop, true), "no answer: other", "not checked: closed", "not checked: old")
}

func TestPrivateNamesStayHome(t *testing.T) {
	var leaked, asked atomic.Bool
	shop := nettest.Start(t, nettest.Data{
		"shop": nettest.Turtle(t, `
			:Mill nodeOntology:hasIP "mill" .
			:wire nodeOntology:pointsToServer :Mill .
			:secret1 nodeOntology:pointsToServer :Mill; nodeOntology:private true .
			:secret2 nodeOntology:pointsToServer :Nowhere; nodeOntology:private true .`),
		"mill": nettest.Turtle(t, `:wire a :Wire .`),
	}, nettest.Options{Wrap: func(_ string, server http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			leaked.CompareAndSwap(false, bytes.Contains(body, []byte("secret")))
			asked.CompareAndSwap(false, bytes.Contains(body, []byte("wire")))
			r.Body = io.NopCloser(bytes.NewReader(body))
			server.ServeHTTP(w, r)
		})
	}})["shop"]

	own, public := run(t, shop, true), run(t, shop, false)
	wantFaults(t, own, "no address: :secret2")
	wantFaults(t, public)
	if own.FalseNodes != 3 || own.Private != 1 || public.FalseNodes != 1 || public.Private != 0 {
		t.Errorf("the owner got %+v, and anyone %+v", own, public)
	}
	if leaked.Load() || !asked.Load() {
		t.Errorf("the peer saw a private name: %v; the public one: %v", leaked.Load(), asked.Load())
	}
}

func TestManyNodesTakeFewRequests(t *testing.T) {
	data := nettest.Data{"shop": nettest.Turtle(t, `:Mill nodeOntology:hasIP "mill" .`)}
	for i := range 25_000 {
		node := nettest.Name(fmt.Sprint("part", i))
		data["shop"] = append(data["shop"], rdf.Triple{S: node, P: rdf.PointsToServer, O: nettest.Name("Mill")})
		if i != 12_345 {
			data["mill"] = append(data["mill"], rdf.Triple{S: node, P: rdf.Type, O: nettest.Name("Part")})
		}
	}
	var requests atomic.Int64
	network := nettest.Start(t, data, nettest.Options{Wrap: func(_ string, server http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			server.ServeHTTP(w, r)
		})
	}})
	if wantFaults(t, run(t, network["shop"], true), "unknown node: mill says nothing of :part12345"); requests.Load() > 50 {
		t.Errorf("it took %d requests", requests.Load())
	}
}
