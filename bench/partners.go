package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire/partners"
)

// firms starts a server for each entry of data, with nothing but its file and its partners.
func (l *lab) firms(label string, data nettest.Data, ties nettest.Ties, way func(address string) string) *cluster {
	sources := make([]string, len(data))
	for i := range sources {
		file := filepath.Join(l.dir, fmt.Sprintf("%s-%d-of-%d.ttl", label, i, len(data)))
		writeTurtle(file, data[nettest.ServerName(i)])
		sources[i] = "--data=" + file
	}
	c := l.cluster(graph{}, sources, ties, way)
	c.awaitLinks()
	return c
}

// partnered gives each subject's edges to one server by hash, with no pointer.
func (l *lab) partnered(g graph, servers int) *cluster {
	data := nettest.Data{}
	for _, triple := range g.triples {
		home := nettest.ServerName(nettest.Home(triple.S, servers))
		data[home] = append(data[home], triple)
	}
	c := l.firms(g.name+"-partner", data, nettest.Mesh(servers), nil)
	c.graph = g
	return c
}

func (c *cluster) get(url string, into any) {
	response, err := c.client.Get(url)
	check(err)
	defer response.Body.Close()
	check(json.NewDecoder(response.Body).Decode(into))
}

func (c *cluster) partnersOf(s *server) []partners.Status {
	var list struct{ Partners []partners.Status }
	c.get(s.url+"/api/partners", &list)
	return list.Partners
}

func (c *cluster) awaitLinks() {
	for _, s := range c.servers {
		c.lab.await("the links of "+s.url, func() bool {
			return !slices.ContainsFunc(c.partnersOf(s), func(p partners.Status) bool { return p.State != partners.Linked })
		})
	}
}

// measureRecalls runs both networks at once, since the upkeep of the large one weighs on every process of the machine.
func (l *lab) measureRecalls() {
	heading("A recall among firms in four tiers", "firms concerned", "28 servers: requests", "time", "200 servers: requests", "time", "ratio")
	var networks []*cluster
	for _, size := range []int{28, 200} {
		data, ties := nettest.Tiers(size)
		networks = append(networks, l.firms("tiers", data, ties, nil))
	}
	for lot, concerned := range []int{4, 8, 16} {
		var answers [2]nettest.Answer
		recall := func(i int) func() time.Duration {
			url := networks[i].servers[0].url + "/api/query?format=json&q=" + escaped(nettest.Lot(0, lot), "/^", nettest.Name("madeFrom"), "*")
			return func() time.Duration {
				began := time.Now()
				if networks[i].get(url, &answers[i]); len(answers[i].Matches) != concerned || !answers[i].Complete {
					check(fmt.Errorf("a recall that concerns %d firms gave %+v", concerned, answers[i]))
				}
				return time.Since(began)
			}
		}
		t := medians(rounds, recall(0), recall(1))
		row(concerned, answers[0].Stats.PeerRequests, t[0], answers[1].Stats.PeerRequests, t[1], ratio(t[1], t[0]))
	}
}

func escaped(parts ...any) string {
	var text strings.Builder
	for _, part := range parts {
		fmt.Fprint(&text, part)
	}
	return url.QueryEscape(text.String())
}

// lots names so many things, from a number on.
func lots(first, count int) (triples []rdf.Triple) {
	for i := first; i < first+count; i += 2 {
		triples = append(triples, rdf.Triple{S: name(fmt.Sprint("lot", i)), P: depends, O: name(fmt.Sprint("lot", i+1))})
	}
	return triples
}

func (l *lab) measureLists() {
	heading("The lists of names", "what", "measured")
	l.section((*lab).measureLongLists)
	const others, each = 100, 10_000
	data, ties := nettest.Data{"s0": lots(0, each)}, nettest.Ties{}
	for i := 1; i <= others; i++ {
		data[nettest.ServerName(i)] = append(lots(i*each, each-100), lots((i-1)*100, 100)...)
		ties.Join("s0", nettest.ServerName(i))
	}
	c := l.firms("hub", data, ties, nil)
	time.Sleep(10 * time.Second)
	row("a server with 100 partners of 10,000 names", fmt.Sprintf("%.0f MB resident", c.metric(c.servers[0], "process_resident_memory_bytes")/1e6))
}

func (l *lab) measureLongLists() {
	const count = 1_000_000
	var carried atomic.Int64
	sources := []string{l.stored("long0", lots(0, count)), l.stored("long1", lots(count/2, count))}
	began := time.Now()
	c := l.cluster(graph{}, sources, nettest.Mesh(2), func(address string) string { return l.relay(address, 0, &carried) })
	c.awaitLinks()
	row("two stores of a million names each, from their start until they are linked", time.Since(began))
	row("bytes between them, for each name", float64(carried.Swap(0))/(2*count))

	const window = 2 * time.Second
	time.Sleep(window)
	row("bytes between them in 2 s with no write", carried.Swap(0))
	shared := c.partnersOf(c.servers[1])[0].Shared
	response, err := c.client.Post(c.servers[0].url+"/api/triples", "application/n-triples", strings.NewReader(fmt.Sprintln(name("new"), depends, name(fmt.Sprint("lot", count)), ".")))
	check(err)
	response.Body.Close()
	time.Sleep(window)
	if response.StatusCode != http.StatusOK || c.partnersOf(c.servers[1])[0].Shared != shared+1 {
		check(fmt.Errorf("the partner does not know of a write after %v", window))
	}
	row("bytes between them in 2 s with one new triple", carried.Load())
}
