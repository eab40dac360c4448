package main

import (
	"bytes"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"pets/internal/api"
	"pets/internal/testkit/nettest"
)

var recallPath = "<" + thing("lot/0") + ">/{^trace:madeFrom|^trace:contains}*"

func (l *lab) firmsOf(d *ledger, servers int) *cluster {
	c := l.cluster(graph{}, l.sources(d, servers), nettest.Mesh(servers), nil)
	c.awaitLinks()
	return c
}

// fetchWhole copies the first server's answer, which must be complete.
func (c *cluster) fetchWhole(target string, out io.Writer) {
	response, err := c.client.Get(c.servers[0].url + target)
	check(err)
	defer response.Body.Close()
	must(io.CopyBuffer(out, response.Body, c.buffer))
	if response.Header.Get(api.TrailerComplete)+response.Trailer.Get(api.TrailerComplete) != "true" {
		check(fmt.Errorf("%s is incomplete: %s", target, response.Status))
	}
}

func (c *cluster) timerOf(target string) func() time.Duration {
	return inBursts(func() time.Duration {
		began := time.Now()
		c.fetchWhole(target, new(byteCounter))
		return time.Since(began)
	})
}

func queryTarget(path, format string, inTime bool) string {
	return api.RouteQuery + "?" + url.Values{"q": {path}, "format": {format}, "in-time": {fmt.Sprint(inTime)}}.Encode()
}

func (c *cluster) matches(path string, inTime bool) []string {
	var body bytes.Buffer
	c.fetchWhole(queryTarget(path, "nodes", inTime), &body)
	return slices.Sorted(strings.FieldsSeq(body.String()))
}

func (l *lab) measureTime() {
	l.section((*lab).measurePallets)
	l.section((*lab).measurePool)
}

// measurePallets has data in which time rules nothing out, so that both walks give the same things.
func (l *lab) measurePallets() {
	heading("A walk in time, and a plain one", "matches", "servers", "format", "plain", "in time", "ratio")
	for _, things := range []int{1000, 50_000} {
		for _, servers := range []int{1, 3} {
			l.section(func(l *lab) {
				c := l.firmsOf(palletLedger(things), servers)
				matches := c.matches(recallPath, true)
				if len(matches) < things || !slices.Equal(matches, c.matches(recallPath, false)) {
					check(fmt.Errorf("the walk in time has %d matches, which are not those of the plain one", len(matches)))
				}
				for _, format := range []string{"nodes", "mermaid"} {
					t := medians(turns, c.timerOf(queryTarget(recallPath, format, false)), c.timerOf(queryTarget(recallPath, format, true)))
					row(len(matches), servers, "`"+format+"`", t[0], t[1], ratio(t[1], t[0]))
				}
			})
		}
	}
}

func (l *lab) measurePool() {
	heading("One lot's recall, in a pool of 200 crates", "servers", "90 days: requests to peers, to the store", "time", "900 days: requests", "time", "ratio")
	target := "/api/recall?" + url.Values{"thing": {"<" + thing("lot/0") + ">"}, "format": {"json"}}.Encode()
	for _, servers := range []int{1, 3} {
		l.section(func(l *lab) {
			var timers []func() time.Duration
			var requests []string
			for _, days := range []int{90, 900} {
				c := l.firmsOf(poolLedger(days), servers)
				if receivers := c.matches(recallPath+"/trace:event/trace:receiver", true); len(receivers) != 1 {
					check(fmt.Errorf("the lot went to one shop, and its recall has %v", receivers))
				}
				timers, requests = append(timers, c.timerOf(target)), append(requests, c.mostRequests(target))
			}
			t := medians(turns, timers...)
			row(servers, requests[0], t[0], requests[1], t[1], ratio(t[1], t[0]))
		})
	}
}

func (c *cluster) mostRequests(target string) string {
	var peer, store int
	for range turns {
		var answer nettest.Answer
		c.get(c.servers[0].url+target, &answer)
		peer, store = max(peer, answer.Stats.PeerRequests), max(store, answer.Stats.StoreRequests)
	}
	return fmt.Sprintf("%d, %d", peer, store)
}
