package grants_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

// A shop buys from a maker, which buys from a mill, which buys from a mine.
var chain = map[string]string{
	"shop":  "Order from Bike",
	"maker": "Bike soldTo Shop; Bike from Tube; Trike soldTo Rival; Trike from Tube; Bike price 9",
	"mill":  "Tube soldTo Maker; Tube from Ore; Tube price 5; Tube origin Sheffield",
	"mine":  "Ore soldTo Mill; Ore from Pit; Pit origin Kiruna",
}

func startChain(t *testing.T, options nettest.Options, changes map[string]callers) nettest.Network {
	files := map[string]callers{
		"shop":  {"maker": nothing},
		"maker": {"shop": grant("Shop/^soldTo", "from, origin"), "mill": nothing},
		"mill":  {"maker": grant("Maker/^soldTo", "from, origin, price"), "mine": nothing},
		"mine":  {"mill": "rights: [read]"},
	}
	for server, changed := range changes {
		for caller, entry := range changed {
			if files[server][caller] = entry; entry == "" {
				delete(files[server], caller)
			}
		}
	}
	if options.Partners == nil {
		options.Partners = tied("shop-maker", "maker-mill", "mill-mine")
	}
	return nettest.Start(t, sketched(chain), admitting(t, files, options))
}

func TestStepsOnlyShrinkAlongAChain(t *testing.T) {
	network := startChain(t, nettest.Options{}, nil)
	shop := network["shop"]
	want(t, shop.Ask(t, "Order/from*/origin", asStaff), "Sheffield Kiruna")
	want(t, network["maker"].Ask(t, "Tube/price", asStaff), `"5"^^<http://www.w3.org/2001/XMLSchema#integer`)
	for query, step := range map[string]string{"Order/from*/price": "#price>", "Order/from*[price > 1]": "#price>", "Bike/^from/from": "step ^<"} {
		answer := shop.Ask(t, query, asStaff)
		if first := answer.Errors[0]; first.Kind != "denied" || first.Server != "maker" || !strings.Contains(first.Message, step) || strings.Contains(fmt.Sprint(answer), `"5"`) {
			t.Errorf("%s: %+v", query, answer)
		}
	}
	wild := shop.Ask(t, "Bike/.+", asStaff)
	if want(t, wild, "Tube Ore Pit Sheffield Kiruna"); !warns(wild, "only those that are granted") {
		t.Errorf("a wildcard passes for whole: %q", wild.Warnings)
	}
	want(t, network["maker"].Ask(t, "Trike/from+", "token=shop"), "")
	want(t, network["maker"].Ask(t, "Unheard/price", "token=shop"), "", "denied maker")
}

func TestACustomerNeedNotOpenItsOwnBooks(t *testing.T) {
	closed := map[string]callers{"shop": {"maker": ""}, "maker": {"mill": ""}, "mill": {"mine": ""}}
	t.Run("if both list each other", func(t *testing.T) {
		network := startChain(t, nettest.Options{}, closed)
		// A supplier whose own dial is refused takes the customer's link a moment later.
		var answer nettest.Answer
		nettest.Eventually(t, "the trace is whole", func() bool {
			answer = network["shop"].Ask(t, "Order/from+[!origin]", asStaff)
			return answer.Complete
		})
		want(t, answer, "Bike Ore")
		own := network["mill"].Ask(t, "Tube/from+", asStaff)
		if want(t, own, "Ore Pit"); !warns(own, "partner maker lets server mill see nothing") {
			t.Errorf("warnings %q", own.Warnings)
		}
		if recall := network["mill"].Ask(t, "Tube/^from+", asStaff); recall.Complete {
			t.Error("a recall that a customer refuses passes for whole")
		}
	})
	t.Run("if only the customer lists its supplier", func(t *testing.T) {
		oneSided := nettest.Ties{"shop": {"maker"}, "maker": {"mill"}, "mill": {"mine"}}
		want(t, startChain(t, nettest.Options{Partners: oneSided}, closed)["shop"].Ask(t, "Order/from+[!origin]", asStaff), "Bike Ore")
	})
}

func TestAWalkFollowsPointersUnderAGrant(t *testing.T) {
	data := sketched(map[string]string{
		"a": `Bike soldTo Shop; Bike from Tube; Tube => B; B hasIP "b"; Trike from Rod; Rod => C; C hasIP "c"`,
		"b": "Tube from Ore; Tube price 5", "c": "Rod from Secret",
	})
	a := nettest.Start(t, data, admitting(t, map[string]callers{"a": {"shop": grant("Shop/^soldTo", "from")}, "b": {"a": "rights: [read]"}}, nettest.Options{}))["a"]
	want(t, a.Ask(t, "Bike/.+", "token=shop"), "Tube Ore")
	want(t, a.Ask(t, "Rod/from", "token=shop"), "")
	if _, listed := get(t, a, "/api/triples", "shop"); strings.Count(listed, "\n") != 1 {
		t.Errorf("it lists\n%s", listed)
	}
}

func TestVerdicts(t *testing.T) {
	taps := nettest.Proxies{}
	network := startChain(t, nettest.Options{Through: taps.Through}, map[string]callers{"mill": {"maker": grant("Maker/^soldTo", "from, origin", onlyVerdicts)}})
	questions := map[string]string{"from*[origin = Kiruna]": "yes", "from*/origin": "yes", "from*[origin = Narvik]": "no", "from*[price]": "unknown"}
	ask := func() {
		for steps, word := range questions {
			for _, asker := range [][3]string{{"shop", "Order", "staff"}, {"maker", "Tube", "staff"}, {"mill", "Tube", "maker"}} {
				if got := verdict(t, network[asker[0]], asker[1]+"/"+steps, asker[2]); got != word {
					t.Errorf("%s, asked of %s: %s, want %s", steps, asker[0], got, word)
				}
			}
		}
	}
	ask()
	want(t, network["shop"].Ask(t, "Order/from+", asStaff), "Bike Tube", "denied mill")
	mill := network["mill"]
	for _, query := range []string{"Tube/from", "SELECT triple WHERE { ?subject }", "MATCH ALL p = (Tube)-[from]->(?x)"} {
		want(t, mill.Ask(t, query, "token=maker"), "", "denied mill")
	}
	for _, target := range strings.Fields("/api/triples /api/overview /api/names?q=e /api/trace?thing=Tube /api/recall?thing=Ore /api/check /metrics") {
		if status, body := get(t, mill, target, "maker"); status != http.StatusForbidden {
			t.Errorf("%s: %d %s", target, status, body)
		}
	}

	network["mine"].Stop()
	questions = map[string]string{"from*[origin = Narvik]": "unknown"}
	ask()
	response, _ := mill.Query(t, "Tube/from*[origin = Narvik]", "format=verdict", "token=maker")
	heard := strings.ReplaceAll(taps.Take("maker"), nettest.Namespace, "") + strings.Join(response.Trailer.Values("Pets-Note"), " ")
	behind := []string{"Ore", "Pit", "Sheffield", "mine", taps[[2]string{"mill", "mine"}].Address()}
	if at := slices.IndexFunc(behind, func(name string) bool { return strings.Contains(heard, name) }); at >= 0 || !strings.Contains(heard, "Narvik") {
		t.Errorf("the maker heard name %d of %q, or the tap heard nothing", at, behind)
	}
}

func TestAVerdictIsOfAPathAndSaysWhenItIsCut(t *testing.T) {
	shop := startChain(t, nettest.Options{}, nil)["shop"]
	if _, word := shop.Query(t, "Order/from*[origin = Kiruna]", "format=verdict", "ttl=2", asStaff); word != "unknown\n" {
		t.Errorf("cut by its TTL: %q", word)
	}
	if word := verdict(t, shop, "SELECT triple WHERE { ?subject }", "staff"); word != "unknown" {
		t.Errorf("SELECT: %q", word)
	}
}

func TestMarksHoldInsideAView(t *testing.T) {
	data := sketched(map[string]string{"a": "Cake soldTo Shop; Cake from Stir; Stir from Flour; Stir a Step; Step private true; soldTo private true"})
	a := nettest.Start(t, data, admitting(t, map[string]callers{"a": {
		"shop": grant("Shop/^soldTo", "from"), "auditor": "rights: [private], " + grant("Shop/^soldTo", "from"),
	}}, nettest.Options{}))["a"]
	want(t, a.Ask(t, "Cake/from+", "token=shop"), "Flour")
	want(t, a.Ask(t, "Cake/from+", "token=auditor"), "Stir Flour")
	if guess := a.Ask(t, "Stir/from", "token=shop"); len(guess.Edges) > 0 || !warns(guess, "no server knows") {
		t.Errorf("a right guess gets %+v", guess)
	}
	if status, _ := get(t, a, "/api/backup", "auditor"); status != http.StatusForbidden {
		t.Errorf("a backup under a grant: %d", status)
	}
}

func TestAnExpiredGrantIsRefused(t *testing.T) {
	network := startChain(t, nettest.Options{}, map[string]callers{"mill": {
		"late": grant("Maker/^soldTo", "from", "until: 2020-06-30"), "timely": grant("Maker/^soldTo", "from", "until: 2999-06-30"),
	}})
	want(t, network["mill"].Ask(t, "Tube/from", "token=timely"), "Ore")
	if status, body := get(t, network["mill"], "/api/triples", "late"); status != http.StatusForbidden || !strings.Contains(body, "expired at 2020-07-01T00:00:00Z") {
		t.Errorf("%d %s", status, body)
	}
}

func TestAWalkUnderAGrantIsNotHandedToAReleasedServer(t *testing.T) {
	var packets atomic.Int64
	// It is told by the header that it lacks.
	released := func(name string, server http.Handler) http.Handler {
		if name != "b" {
			return server
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			recorder := httptest.NewRecorder()
			server.ServeHTTP(recorder, r)
			if r.URL.Path == wire.Route {
				packets.Add(1)
			}
			maps.Copy(w.Header(), recorder.Header())
			w.Header().Del("Pets-Extension")
			_, _ = w.Write(recorder.Body.Bytes())
		})
	}
	data := sketched(map[string]string{"a": `Bike soldTo Shop; Bike from Tube; Tube => B; B hasIP "b"`, "b": "Tube from Ore"})
	files := map[string]callers{"a": {"shop": grant("Shop/^soldTo", "from")}, "b": {"a": "rights: [read]"}}
	a := nettest.Start(t, data, admitting(t, files, nettest.Options{Wrap: released}))["a"]
	if want(t, a.Ask(t, "Bike/from+", "token=shop"), "Tube", "denied b"); packets.Load() > 0 {
		t.Error("it was sent a packet")
	}
	want(t, a.Ask(t, "Bike/from+", asStaff), "Tube Ore")
}
