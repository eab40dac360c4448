package grants_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
)

// restless is written to right after it gives a snapshot, which is the worst moment, and between those too.
type restless struct {
	source.Source
	write func()
}

func (r restless) Snapshot(ctx context.Context) (source.Snapshot, error) {
	defer r.write()
	return r.Source.Snapshot(ctx)
}

// restlessly opens sources that go from one to another of the states which their first triples name.
func restlessly(open sourcetest.Opener, states func(first []rdf.Triple) [][]rdf.Triple) sourcetest.Opener {
	return func(t testing.TB, first []rdf.Triple) source.Source {
		data, all := open(t, first), states(first)
		var writing sync.Mutex
		write := func() {
			writing.Lock()
			defer writing.Unlock()
			rewriteSource(t, data, all[rand.IntN(len(all))], nil)
		}
		meanwhile(t, func(int) { write(); time.Sleep(time.Millisecond) })
		// A follower takes a snapshot after each write, so not every snapshot may lead to one.
		var snapshots atomic.Int64
		return restless{data, func() {
			if snapshots.Add(1)%2 == 0 && t.Context().Err() == nil {
				write()
			}
		}}
	}
}

func TestANameThatIsPrivateInEveryStateIsNeverTold(t *testing.T) {
	const plain = "Open p B; Root p Open"
	states := [][]rdf.Triple{sketch.Triples(plain), sketch.Triples(plain + "; Secret p B; Secret private true; Beyond p Secret")}
	for kept, open := range rewritable {
		t.Run(kept, func(t *testing.T) {
			network := nettest.Start(t, nettest.Data{"firm": states[0], "shop": sketch.Triples("B a Lot")}, admitting(t, map[string]callers{
				"firm": {buyer: grant("B", "^p"), "shop": grant("B", "^p")}, "shop": {"firm": "rights: [read]"},
			}, nettest.Options{Partners: tied("firm-shop"), Source: func(t testing.TB, triples []rdf.Triple) source.Source {
				if !slices.Equal(triples, states[0]) {
					return open(t, triples)
				}
				return restlessly(open, func([]rdf.Triple) [][]rdf.Triple { return states })(t, triples)
			}}))
			for _, asker := range [][2]string{{"firm", buyer}, {"firm", "staff"}, {"shop", "staff"}} {
				// Beyond is there only with the secret, so it tells which state an answer was of.
				met := map[bool]int{}
				nettest.Eventually(t, fmt.Sprint(asker, " has met both states"), func() bool {
					for _, target := range strings.Fields(`/api/query?format=json&q=B/(^p)* /api/query?format=mermaid&q=B/^p /api/recall?along=p&thing=B
						/api/triples /api/names?q=e /api/overview`) {
						status, body := get(t, network[asker[0]], target, asker[1])
						if status != 200 || strings.Contains(body, "Secret") {
							t.Fatalf("%v asks %s, and gets %d: %s", asker, target, status, body)
						} else if strings.Contains(body, `"complete":true`) {
							met[strings.Contains(body, "Beyond")]++
						}
					}
					return min(met[true], met[false]) >= 10
				})
			}
		})
	}
}

func TestAReportReadsOneStateOfEachServer(t *testing.T) {
	// The walk goes from the shop to the mill, back, and there again. Each fact tells its server and state, as "mill2".
	firms := map[string]string{
		"shop": `:Bread trace:madeFrom :Flour, :Salt_# ; :origin "#" ; rdfs:label "Bread #" . :Yeast trace:madeFrom :Sugar, :Water_# ; rdfs:label "Yeast #" .`,
		"mill": `:Flour trace:madeFrom :Yeast, :Wheat_# ; :origin "#" ; rdfs:label "Flour #" . :Sugar trace:madeFrom :Beet_# ; :origin "#" .`,
	}
	data, states := nettest.Data{}, map[rdf.Triple][][]rdf.Triple{}
	for firm, text := range firms {
		data[firm] = nettest.Turtle(t, strings.ReplaceAll(text, "#", firm+"0"))
		for state := range 3 {
			states[data[firm][0]] = append(states[data[firm][0]], nettest.Turtle(t, strings.ReplaceAll(text, "#", fmt.Sprint(firm, state))))
		}
	}
	const steps = "trace:madeFrom, trace:contains, origin, rdfs:label"
	ofState := regexp.MustCompile(`(?:shop|mill)\d`)
	for kept, open := range rewritable {
		for how, shown := range map[string][2]string{
			"read":   {"rights: [read]", "rights: [read]"},
			"grants": {"grant: {from: [Bread, Yeast], steps: [" + steps + "]}", "grant: {from: [Flour, Sugar], steps: [" + steps + "]}"},
		} {
			t.Run(kept+"/"+how, func(t *testing.T) {
				shop := nettest.Start(t, data, admitting(t, map[string]callers{"shop": {"mill": shown[0]}, "mill": {"shop": shown[1]}}, nettest.Options{
					Partners: tied("shop-mill"), Source: restlessly(open, func(first []rdf.Triple) [][]rdf.Triple { return states[first[0]] }),
				}))["shop"]
				met := map[string]bool{}
				nettest.Eventually(t, "reports have met every pair of states", func() bool {
					_, body := get(t, shop, "/api/trace?thing=Bread&show=origin", "staff")
					var report struct {
						Complete bool
						Rows     []json.RawMessage
					}
					told := slices.Compact(slices.Sorted(slices.Values(ofState.FindAllString(body, -1))))
					if err := json.Unmarshal([]byte(body), &report); err != nil || !report.Complete || len(report.Rows) != 8 || len(told) != 2 {
						t.Fatalf("a report has facts of %v (%v): %s", told, err, body)
					}
					met[fmt.Sprint(told)] = true
					return len(met) == 9
				})
			})
		}
	}
}
