package main

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/rdf"
)

const (
	clients    = 200
	phases     = 6
	phaseTime  = 10 * time.Second
	deadPhase  = 2 // in which one server is down
	retryPause = 100 * time.Millisecond
)

type tally struct{ right, incomplete, unanswered, wrong atomic.Int64 }

// measureOverload has many clients ask all three servers for a minute, while one
// server is killed and started again.
func (l *lab) measureOverload() {
	heading(fmt.Sprintf("%d clients on three servers", clients),
		"seconds", "server s1", "right", "marked incomplete", "no answer", "wrong", "resident MB of s0, s1, s2")
	c := l.embedded(l.debian, 3, 0)
	queries := []closure{smallQuery, largeQueries[0], {start: "libqt5core5a", predicates: []rdf.Term{depends}, backward: true}}
	var answers []map[rdf.Term]int
	for _, query := range queries {
		answers = append(answers, query.handOvers(l.debian, 1))
	}

	var counts tally
	var running sync.WaitGroup
	ctx, stop := context.WithTimeout(l.ctx, phases*phaseTime+time.Minute)
	defer stop()
	for client := range clients {
		running.Go(func() {
			for turn := client; ctx.Err() == nil; turn++ {
				which := turn % len(queries)
				c.judge(c.servers[client%len(c.servers)], queries[which], answers[which], &counts)
			}
		})
	}
	var wrong int64
	for phase := range phases {
		state := c.disturb(phase)
		time.Sleep(phaseTime)
		wrongNow := counts.wrong.Swap(0)
		wrong += wrongNow
		row(int(phaseTime.Seconds())*(phase+1), state, counts.right.Swap(0), counts.incomplete.Swap(0), counts.unanswered.Swap(0), wrongNow, c.memory(phase))
	}
	stop()
	running.Wait()
	if wrong += counts.wrong.Load(); wrong > 0 {
		check(fmt.Errorf("%d answers were wrong", wrong))
	}
}

func (c *cluster) disturb(phase int) (state string) {
	switch phase {
	case deadPhase:
		c.servers[1].stop()
		return "killed"
	case deadPhase + 1:
		c.launch(c.servers[1])
		return "restarted"
	default:
		return "up"
	}
}

func (c *cluster) memory(phase int) string {
	sizes := make([]string, len(c.servers))
	for i, s := range c.servers {
		if sizes[i] = "–"; i != 1 || phase != deadPhase {
			sizes[i] = fmt.Sprintf("%.0f", c.metric(s, "process_resident_memory_bytes")/1e6)
		}
	}
	return strings.Join(sizes, ", ")
}

// judge counts an answer as wrong if it has a false or repeated match, or claims
// to be complete and is not.
func (c *cluster) judge(s *server, query closure, want map[rdf.Term]int, counts *tally) {
	var body strings.Builder
	complete, err := c.ask(s, query, "nodes", &body, nil)
	if err != nil {
		counts.unanswered.Add(1)
		time.Sleep(retryPause)
		return
	}
	matches, sound := strings.Fields(body.String()), map[string]bool{}
	for _, match := range matches {
		if _, isMatch := want[rdf.Term(match)]; isMatch {
			sound[match] = true
		}
	}
	switch {
	case len(sound) != len(matches) || complete && len(sound) != len(want):
		counts.wrong.Add(1)
	case complete:
		counts.right.Add(1)
	default:
		counts.incomplete.Add(1)
	}
}
