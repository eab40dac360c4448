package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"pets/internal/api"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

// cluster is real server processes over one graph.
type cluster struct {
	lab     *lab
	graph   graph
	servers []*server
	client  *http.Client
	buffer  []byte
}

type server struct {
	url  string
	args []string
	pid  int
	stop func()
}

func (l *lab) embedded(g graph, servers int, roundTrip time.Duration) *cluster {
	var sources []string
	for _, file := range l.files(g, servers) {
		sources = append(sources, "--data="+file)
	}
	if roundTrip == 0 {
		return l.cluster(g, sources, nil, nil)
	}
	return l.cluster(g, sources, nil, func(address string) string { return l.relay(address, roundTrip/2, new(atomic.Int64)) })
}

// stored loads a store, and returns the flag that names it.
func (l *lab) stored(label string, triples []rdf.Triple) string {
	file, flag := filepath.Join(l.dir, label+".ttl"), "--store="+filepath.Join(l.dir, label+".store")
	writeTurtle(file, triples)
	l.output(l.pets, "load", flag, file)
	return flag
}

// cluster starts a server for each source flag. Without ties, all are each
// other's peers. They reach each other by the address that way gives, if it is set.
func (l *lab) cluster(g graph, sources []string, ties nettest.Ties, way func(address string) string) *cluster {
	c := &cluster{lab: l, graph: g, buffer: make([]byte, 256<<10), client: &http.Client{
		Transport: &http.Transport{MaxIdleConnsPerHost: 256, ReadBufferSize: 64 << 10},
	}}
	var reserved []net.Listener
	addresses := map[string]string{}
	for i := range sources {
		reserved = append(reserved, must(net.Listen("tcp", "127.0.0.1:0")))
		name, address := nettest.ServerName(i), reserved[i].Addr().String()
		args := []string{"serve", "--log-level=error", "--prefix==" + namespace, "--name", name, "--listen", address, sources[i]}
		c.servers = append(c.servers, &server{url: "http://" + address, args: args})
		if addresses[name] = address; way != nil {
			addresses[name] = way(address)
		}
	}
	for i, s := range c.servers {
		for name, address := range addresses {
			if slices.Contains(ties[nettest.ServerName(i)], name) {
				s.args = append(s.args, "--partner", name+"="+address)
			} else if ties == nil && len(sources) > 1 {
				s.args = append(s.args, "--peer", name+"="+address)
			}
		}
		check(reserved[i].Close())
		c.launch(s)
	}
	return c
}

func (c *cluster) launch(s *server) {
	command := c.lab.command(c.lab.pets, s.args...)
	s.stop = c.lab.start(command)
	s.pid = command.Process.Pid
	c.lab.await("the start of "+s.url, func() bool {
		response, err := c.client.Get(s.url + "/healthz")
		return err == nil && response.Body.Close() == nil
	})
}

// entry is the home of the query's start.
func (c *cluster) entry(query closure) *server {
	return c.servers[nettest.Home(name(query.start), len(c.servers))]
}

// ask copies a result to out, and reports whether it is complete.
func (c *cluster) ask(s *server, query closure, format string, out io.Writer, buffer []byte) (bool, error) {
	response, err := c.client.Post(s.url+"/api/query?format="+format, "text/plain", strings.NewReader(query.pets()))
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return false, fmt.Errorf("%s answered %s", s.url, response.Status)
	}
	_, err = io.CopyBuffer(out, response.Body, buffer)
	return response.Trailer.Get(api.TrailerComplete) == "true", err
}

func (c *cluster) fetch(query closure, format string, out io.Writer) {
	if !must(c.ask(c.entry(query), query, format, out, c.buffer)) {
		check(fmt.Errorf("%s on %d servers is incomplete", query, len(c.servers)))
	}
}

type byteCounter int

func (b *byteCounter) Write(data []byte) (int, error) {
	*b += byteCounter(len(data))
	return len(data), nil
}

// timer checks the matches, and returns a function that times the query to its last byte.
func (c *cluster) timer(query closure, format string) func() time.Duration {
	var matches strings.Builder
	c.fetch(query, "nodes", &matches)
	agree(fmt.Sprintf("PETS on %d servers", len(c.servers)), query, c.graph, strings.Fields(matches.String()))
	return func() time.Duration {
		began := time.Now()
		c.fetch(query, format, new(byteCounter))
		return time.Since(began)
	}
}

// metric reads one figure of a server's /metrics.
func (c *cluster) metric(s *server, name string) float64 {
	response, err := c.client.Get(s.url + "/metrics")
	check(err)
	defer response.Body.Close()
	found := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindSubmatch(must(io.ReadAll(response.Body)))
	if found == nil {
		check(fmt.Errorf("%s has no metric %s", s.url, name))
	}
	return must(strconv.ParseFloat(string(found[1]), 64))
}

// requests returns the most that any of some runs of a query cost the network.
func (c *cluster) requests(query closure, runs int) (peer, store int) {
	count := func() (int, int) {
		return int(c.metric(c.entry(query), "pets_peer_requests_total")), int(c.metric(c.entry(query), "pets_store_requests_total"))
	}
	for range runs {
		peerBefore, storeBefore := count()
		c.fetch(query, "nodes", new(byteCounter))
		peerAfter, storeAfter := count()
		peer, store = max(peer, peerAfter-peerBefore), max(store, storeAfter-storeBefore)
	}
	return peer, store
}

// edges counts the edges of the whole trace.
func (c *cluster) edges(query closure) int {
	var body bytes.Buffer
	var result struct{ Edges []struct{} }
	c.fetch(query, "json", &body)
	check(json.Unmarshal(body.Bytes(), &result))
	return len(result.Edges)
}
