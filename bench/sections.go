package main

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"time"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source/memory"
)

const rounds = 31

func (l *lab) measureQueries() {
	compareHeading("Matches (`format=nodes`)")
	l.compare(l.debian, append(l.oxigraphs(l.debian), l.kuzu(l.debian)), append([]closure{smallQuery}, largeQueries...)...)
}

func (l *lab) measureShapes() {
	compareHeading("A tree of 100,000 nodes and a ladder of 60 levels")
	tree, ladder := treeGraph(100_000), ladderGraph(60)
	l.compare(tree, append(l.oxigraphs(tree), l.kuzu(tree)), closure{start: "t0", predicates: []rdf.Term{depends}})
	// Kuzu follows no path of more than 30 steps.
	l.compare(ladder, l.oxigraphs(ladder), closure{start: "L0_0", predicates: []rdf.Term{depends}})
}

func compareHeading(title string) {
	ours := []string{"one server", "one, `--store`", "three, pointers", "three, `--partner`", "their requests"}
	heading(title, slices.Concat([]string{"query", "matches"}, rivalNames, ours)...)
}

// compare gives each time of PETS with its ratio to that of the fastest rival.
func (l *lab) compare(g graph, rivals []rival, queries ...closure) {
	ours := []*cluster{l.embedded(g, 1, 0), l.cluster(g, []string{l.stored(g.name, g.triples)}, nil, nil), l.embedded(g, 3, 0), l.partnered(g, 3)}
	for _, query := range queries {
		var timers []func() time.Duration
		for _, rival := range rivals {
			timers = append(timers, rival.timer(query, g))
		}
		for _, c := range ours {
			timers = append(timers, inBursts(c.timer(query, "nodes")))
		}
		times := medians(turns, timers...)
		theirs := slices.Repeat([]any{"–"}, len(rivalNames))
		for i, r := range rivals {
			theirs[slices.Index(rivalNames, r.name)] = times[i]
		}
		cells := append([]any{query, len(query.handOvers(g, 1))}, theirs...)
		for _, took := range times[len(rivals):] {
			cells = append(cells, fmt.Sprintf("%s, **%.2f**", spell(took), ratio(took, slices.Min(times[:len(rivals)]))))
		}
		byPointers, _ := ours[2].requests(query, 5)
		byPartners, _ := ours[3].requests(query, 5)
		row(append(cells, fmt.Sprint(byPointers, ", ", byPartners))...)
	}
}

func (l *lab) measureFormats() {
	heading("The whole trace", "query", "servers", "edges", "`nodes`", "`ndjson`", "÷ `nodes`", "`mermaid`", "÷ `nodes`", "bytes of `ndjson` ÷ `nodes`")
	for _, servers := range []int{1, 3} {
		c := l.embedded(l.debian, servers, 0)
		for _, query := range largeQueries {
			t := medians(rounds, c.timer(query, "nodes"), c.timer(query, "ndjson"), c.timer(query, "mermaid"))
			var nodes, ndjson byteCounter
			c.fetch(query, "nodes", &nodes)
			c.fetch(query, "ndjson", &ndjson)
			row(query, servers, c.edges(query), t[0], t[1], ratio(t[1], t[0]), t[2], ratio(t[2], t[0]), int(ndjson/nodes))
		}
	}
}

func (l *lab) measureLatency() {
	const roundTrip = 20 * time.Millisecond
	heading("Three servers, 20 ms of round trip between them", "query", "hand-overs on the longest route", "time", "÷ (hand-overs × round trip)")
	c := l.embedded(l.debian, 3, roundTrip)
	for _, query := range largeQueries {
		handOvers := slices.Max(slices.Collect(maps.Values(query.handOvers(l.debian, 3))))
		took := medians(11, c.timer(query, "nodes"))[0]
		row(query, handOvers, took, ratio(took, time.Duration(handOvers)*roundTrip))
	}
}

func (l *lab) measureLoading() {
	heading("Loading the Turtle file", "the faster Oxigraph", "`pets serve`, from start to ready", "times faster", "heap, bytes a triple", "whole process, bytes a triple")
	file := l.files(l.debian, 1)[0]
	var resident float64
	t := medians(5, func() (took time.Duration) {
		l.section(func(l *lab) {
			took = slices.MinFunc(l.oxigraphs(l.debian), func(a, b rival) int { return cmp.Compare(a.loadTime, b.loadTime) }).loadTime
		})
		return took
	}, func() (took time.Duration) {
		l.section(func(l *lab) {
			began := time.Now()
			c := l.embedded(l.debian, 1, 0)
			took, resident = time.Since(began), c.metric(c.servers[0], "process_resident_memory_bytes")
		})
		return took
	})
	row(t[0], t[1], ratio(t[0], t[1]), heapOf(file)/len(l.debian.triples), int(resident)/len(l.debian.triples))
}

func heapOf(file string) int {
	inUse := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the first leaves pooled buffers
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	before, builder := inUse(), memory.NewBuilder()
	memory := builder.Build(must(ingest.ReadPaths([]string{file}, ingest.Options{}, builder.Add)))
	defer runtime.KeepAlive(memory)
	return inUse() - before
}

func (l *lab) measureScale() {
	heading("Ten times the graph and the answer", "query", "servers", "time", "peer requests", "tenfold: time", "peer requests", "growth")
	large := l.debian.tenfold()
	for _, servers := range []int{1, 3, 10, 30} {
		l.section(func(l *lab) {
			rounds := rounds
			if servers > 3 {
				rounds = 3 // a round takes many seconds
			}
			small, big := l.embedded(l.debian, servers, 0), l.embedded(large, servers, 0)
			for _, query := range largeQueries {
				t := medians(rounds, small.timer(query, "nodes"), big.timer(query, "nodes"))
				smallRequests, _ := small.requests(query, 1)
				bigRequests, _ := big.requests(query, 1)
				row(query, servers, t[0], smallRequests, t[1], bigRequests, ratio(t[1], t[0]))
			}
		})
	}
}

func (l *lab) measureSPARQL() {
	heading("Three SPARQL endpoints, no cache", "query", "Comunica", "its requests", "PETS", "SPARQL requests", "peer requests", "times faster")
	var endpoints, sources []string
	for _, file := range l.files(l.debian, 3) {
		endpoint := l.oxigraph(file).url + "/sparql"
		endpoints, sources = append(endpoints, endpoint), append(sources, "--sparql="+endpoint)
	}
	c := l.cluster(l.debian, sources, nil, nil)
	for _, query := range []closure{smallQuery, largeQueries[0]} {
		took := medians(11, c.timer(query, "nodes"))[0]
		peerRequests, storeRequests := c.requests(query, 5)
		rival := l.comunica(query, endpoints)
		row(query, rival.took(), rival.Requests, took, storeRequests, peerRequests, fmt.Sprintf("%.0f", ratio(rival.took(), took)))
	}
}
