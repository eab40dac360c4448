package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"pets/internal/api"
	"pets/internal/testkit/nettest"
)

const (
	openCases    = 100
	lotsInStock  = 2000
	shopsPerLot  = 5
	writingSpell = 5 * time.Second
)

// caseRun is a maker that is written to, and its partner, a depot.
type caseRun struct {
	*cluster
	ledger ledger
	writes int
}

// measureCases times writes in spells with no open case and with a hundred, in turns, since the store grows.
func (l *lab) measureCases() {
	r := &caseRun{}
	var stores []string
	for firm := range 2 {
		folder := filepath.Join(l.dir, fmt.Sprint("cases-", firm))
		check(os.RemoveAll(folder))
		stores = append(stores, "--store="+folder)
	}
	ties := nettest.Ties{}
	ties.Join(nettest.ServerName(0), nettest.ServerName(1))
	r.cluster = l.cluster(graph{}, stores, ties, nil)
	for lot := range lotsInStock {
		r.ledger.record(maker, lot*600, "Transformation", "inputQuantityList", quantityOf(thing("flour/%d", lot), 400), "outputQuantityList", quantityOf(thing("bread/%d", lot), 600))
		for shop := range shopsPerLot {
			r.ship(maker, lot, "shipping", thing("shop/%d", (lot+shop)%40))
		}
		r.ship(maker, lot, "shipping", thing("depot"))
		r.ship(depot, lot, "receiving", thing("depot"))
	}
	r.send(maker)
	r.send(depot)

	var ids []string
	spell := func(cases, firstLot int) func() time.Duration {
		return func() time.Duration {
			for ; len(ids) > cases; ids = ids[1:] {
				r.post("/"+ids[0]+"/close", nil)
			}
			for len(ids) < cases {
				ids = append(ids, r.post("", url.Values{"thing": {"<" + thing("flour/%d", len(ids)) + ">"}, "reason": {"Glass"}}))
			}
			time.Sleep(time.Second)
			return r.timeWrites(firstLot)
		}
	}
	times := medians(3, spell(0, openCases), spell(openCases, openCases), spell(openCases, 0))
	heading("Writes with a hundred open cases", "each write ships", "no case", "100 cases", "ratio, at most 1.2")
	row("a lot of no case", times[0], times[1], ratio(times[1], times[0]))
	row("a lot of some case", times[0], times[2], ratio(times[2], times[0]))
}

func (r *caseRun) ship(firm, lot int, step, receiver string) {
	r.ledger.record(firm, lot*600+60+r.writes, "Object", "action", "OBSERVE", "bizStep", step, "quantityList", quantityOf(thing("bread/%d", lot), 1),
		"destinationList", []map[string]string{{"type": "owning_party", "destination": receiver}})
}

func (r *caseRun) send(firm int) {
	one := *r.cluster
	one.servers = r.servers[firm:]
	check(one.capture(must(json.Marshal(epcisDocument(r.ledger.events[firm])))))
	r.ledger.taken[firm], r.ledger.events[firm] = r.ledger.taken[firm]+len(r.ledger.events[firm]), nil
}

// timeWrites captures one event after another, each of the next of a hundred lots, and returns the mean time of one.
func (r *caseRun) timeWrites(firstLot int) time.Duration {
	began, before := time.Now(), r.writes
	for ; time.Since(began) < writingSpell; r.writes++ {
		r.ship(maker, firstLot+r.writes%openCases, "shipping", thing("shop/%d", r.writes%40))
		r.send(maker)
	}
	return time.Since(began) / time.Duration(r.writes-before)
}

// post returns the ID of the case that answers.
func (r *caseRun) post(route string, form url.Values) string {
	response, err := r.client.PostForm(r.servers[0].url+api.RouteCases+route, form)
	check(err)
	defer response.Body.Close()
	var answer struct{ ID, Extent string }
	if body := must(io.ReadAll(response.Body)); response.StatusCode >= http.StatusBadRequest || json.Unmarshal(body, &answer) != nil || answer.Extent == "" {
		check(fmt.Errorf("a case is answered with %s: %.300s", response.Status, body))
	}
	return answer.ID
}
