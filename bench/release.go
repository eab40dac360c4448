package main

import (
	"fmt"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// chainLength is how many hand-overs a deep chain has.
const chainLength = 90

// chainGraph is a line of nodes from c0, each on another of three servers than the one before.
func chainGraph() graph {
	chain, last := graph{name: "chain"}, name("c0")
	for number := 1; len(chain.triples) < chainLength; number++ {
		if next := name(fmt.Sprint("c", number)); nettest.Home(next, 3) != nettest.Home(last, 3) {
			chain.triples, last = append(chain.triples, rdf.Triple{S: last, P: depends, O: next}), next
		}
	}
	return chain
}

// measureRelease times this build and the released one in turns.
func (l *lab) measureRelease() {
	heading("Against the release", "query", "servers", "format", "release", "today", "ratio")
	released := *l
	released.pets, released.cleanups = must(testenv.BuildRelease(".", testenv.SecondRelease)), nil
	released.section(func(released *lab) {
		compare := func(before, now *cluster, query closure, servers any, format string, parts time.Duration) {
			t := medians(turns, inBursts(before.timer(query, format)), inBursts(now.timer(query, format)))
			row(query, servers, "`"+format+"`", t[0]/parts, t[1]/parts, ratio(t[1], t[0]))
		}
		for _, servers := range []int{1, 3} {
			before, now := released.embedded(l.debian, servers, 0), l.embedded(l.debian, servers, 0)
			for _, format := range []string{"nodes", "ndjson", "mermaid"} {
				for _, query := range largeQueries {
					compare(before, now, query, servers, format, 1)
				}
			}
		}
		chain, query := chainGraph(), closure{start: "c0", predicates: []rdf.Term{depends}}
		before := released.embedded(chain, 3, 0)
		compare(before, l.embedded(chain, 3, 0), query, "a hand-over by pointer", "nodes", chainLength)
		compare(before, l.partnered(chain, 3), query, "a hand-over between partners", "nodes", chainLength)
	})
}
