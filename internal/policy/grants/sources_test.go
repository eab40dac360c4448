package grants_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/store"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/storetest"
	"pets/internal/wire"
)

const (
	firstSale = `Bike soldTo Shop; Bike from Tube; Bike from _:weld; _:weld from Gas; Trike soldTo Rival; Trike from Rod; Tube from Hush; Hush private true`
	laterSale = "Trike soldTo Shop; Rod from Ore"
)

var bare = rdf.Prefixes{"": nettest.Namespace}

// followsAWrite has a partner ask, so that the names it is told must follow too.
func followsAWrite(t *testing.T, own source.Source, write func([]rdf.Triple), lag time.Duration) {
	network := nettest.Start(t, sketched(map[string]string{"shop": "Order from Bike; Order from Trike", "maker": ""}),
		admitting(t, map[string]callers{"maker": {"shop": grant("Shop/^soldTo", "from")}, "shop": {"maker": nothing}}, nettest.Options{
			Partners: tied("shop-maker"),
			Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
				if name == "maker" {
					server.Data, server.Partners.Refresh = own, time.Second
				}
			},
		}))
	want(t, network["maker"].Ask(t, "Bike/from/from", "token=shop"), "Gas")
	want(t, network["maker"].Ask(t, "Trike/from+", "token=shop"), "")
	write(sketch.Triples(laterSale))
	time.Sleep(lag)
	want(t, network["maker"].Ask(t, "Trike/from+", "token=shop"), "Rod Ore")
	nettest.Eventually(t, "the partner finds the new sale", func() bool {
		return slices.Contains(network["shop"].Ask(t, "Order/from+", asStaff).Matches, nettest.Name("Ore"))
	})
}

func TestAViewFollowsAWrite(t *testing.T) {
	t.Run("in memory", func(t *testing.T) {
		t.Parallel()
		live := source.NewLive(memory.New(sketch.Triples(firstSale), nil))
		followsAWrite(t, live, func(more []rdf.Triple) {
			live.Replace(memory.New(append(more, sketch.Triples(firstSale)...), nil))
		}, 0)
	})
	t.Run("on disk", func(t *testing.T) {
		t.Parallel()
		disk := storetest.OpenDisk(t, sketch.Triples(firstSale)).(*store.Disk)
		followsAWrite(t, disk, func(more []rdf.Triple) { storetest.Change(t, disk, more, nil) }, 0)
	})
	t.Run("in Virtuoso", func(t *testing.T) {
		t.Parallel()
		url := storetest.StartVirtuoso(t, 200).Endpoint(t, sketch.Triples(firstSale))
		followsAWrite(t, storetest.Connect(t, graphdb.Config{URL: url}), func(more []rdf.Triple) {
			storetest.Load(t, storetest.Connect(t, graphdb.Config{URL: url, User: "dba", Password: "dba"}), more, graphdb.LoadOptions{})
		}, grants.Lag)
	})
}

// database is a source that can fail, and may infer.
type database struct {
	*memory.Data
	down, statedOnly atomic.Bool
}

func (d *database) Snapshot(context.Context) (source.Snapshot, error) { return d, nil }
func (d *database) Clone() source.Snapshot                            { return d }
func (d *database) Revision() source.Revision                         { return source.Unversioned }
func (d *database) StopInference()                                    { d.statedOnly.Store(true) }

func (d *database) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	if d.down.Load() {
		return nil, errors.New("no answer about Rival")
	}
	return d.Data.Match(ctx, pattern, limit)
}

func TestAViewThatCannotBeMadeIsRefused(t *testing.T) {
	var logs nettest.Tap
	own := &database{Data: memory.New(sketch.Triples(firstSale), nil)}
	own.down.Store(true)
	maker := nettest.Start(t, nettest.Data{"maker": nil}, admitting(t, map[string]callers{"maker": {"shop": grant("Shop/^soldTo", "from"), "idle": grant("Shopp", "from")}},
		nettest.Options{Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) {
			server.Data, server.Engine.Logger = own, slog.New(slog.NewTextHandler(&logs, nil))
		}}))["maker"]
	if status, body := get(t, maker, "/api/triples", "shop"); status != http.StatusServiceUnavailable || strings.Contains(body, "Rival") || !strings.Contains(logs.Take(), "Rival") {
		t.Errorf("%d %s", status, body)
	}
	own.down.Store(false)
	for _, caller := range []string{"shop", "idle"} {
		nettest.Eventually(t, "the view is made", func() bool { status, _ := get(t, maker, "/api/triples", caller); return status == http.StatusOK })
	}
	if logged := logs.Take(); !strings.Contains(logged, `from \"Shopp\" matches nothing`) || !own.statedOnly.Load() {
		t.Errorf("inference is on, or no warning is in\n%s", logged)
	}
}

func TestMistakesAreRefusedWithTheirLine(t *testing.T) {
	data := memory.New(sketch.Triples(firstSale), bare)
	head := "callers:\n  - name: shop\n    hash: " + access.Hash("x") + "\n    grant:\n"
	for rest, message := range map[string]string{
		"      from: [Shop]\n      stepz: [from]": "line 6: field stepz is unknown; a grant has",
		"      steps: [from]":                     "line 5: caller 1 (shop): its grant has no from",
		"":                                        "line 4: caller 1 (shop): its grant has no from",
		"      from: Shop":                        "line 5: in place of the value `Shop` there must be a list",
		"      from:\n        - Shop\n        - Shop/{soldTo":                               `line 7: from "Shop/{soldTo": expected`,
		"      from:\n        - Shop\n        -":                                            `line 6: from ""`,
		"      from: [gone:Shop]":                                                           `line 5: from "gone:Shop": `,
		"      from: [Shop[a]]":                                                             "line ",
		"      from: [Shop]\n      steps:\n        - from\n        - a/b":                   "line 8: a step is one predicate",
		"      from: [Shop]\n      steps: [from*]":                                          "line 6: a step is one predicate",
		"      from: [Shop]\n      steps: [.]":                                              "line 6: a step is one predicate",
		"      from: [Shop]\n      steps: ['']":                                             "line 6: a step is one predicate",
		"      from: [Shop]\n      answers: verdict":                                        "line 6: caller 1 (shop): answers is edges or verdicts",
		"      from: [Shop]\n      answers:":                                                "line 6: caller 1 (shop): answers is edges or verdicts",
		"      from: [Shop]\n      until: 2027-02-30":                                       "line 6: caller 1 (shop): until is a date",
		"      from: [Shop]\n      until:":                                                  "line 6: caller 1 (shop): until is a date",
		"      from: [Shop]\n      from: [Rival]":                                           "line 6: mapping key",
		"      from: [Shop]\n    rights: [all]":                                             `line 6: caller 1 (shop): there is no right "all"`,
		"      from: [Shop]\npartners:\n  - {name: a}\n  - {name: a}":                       "line 8: each partner needs a name of its own",
		"      from: [Shop]\npartners:\n  - {name: a, address: x}":                          "line 7: field address is unknown; a partner has",
		"      from: [Shop]\n  - {name: mill, grant: {from: []}}":                           "line 6: caller 2 (mill): its hash must be",
		"      from: [Shop]\n  - {name: shop, grant: {from: []}}\npartners: [{name: shop}]": "line 6: caller 2 (shop): an entry above has the same name and another grant",
	} {
		policy, err := access.Parse([]byte(head + rest + "\n"))
		if err == nil {
			err = grants.Check(t.Context(), policy, data, nil)
		}
		if err == nil || !strings.HasPrefix(err.Error(), message) {
			t.Errorf("%q: got %v, want %s", rest, err, message)
		}
	}
}

func TestRightsBeyondAGrantGetAWarning(t *testing.T) {
	for rights, warning := range map[string]string{"read": "hides nothing", "write": "reaches all the data", "private": ""} {
		got := fmt.Sprint(callers{"shop": "rights: [" + rights + "], " + nothing}.policy(t).Warnings)
		if !strings.Contains(got, warning) || (warning == "") != (got == "[]") {
			t.Errorf("with %s: %s", rights, got)
		}
	}
}
