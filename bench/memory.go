package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"hash/maphash"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/api"
)

// heavyRequests are the costliest of each language, option and format.
func heavyRequests() (targets []string) {
	query := func(text, options string) {
		targets = append(targets, "/api/query?q="+url.QueryEscape(text)+"&"+options)
	}
	const everything = ":libc6/(^:depends|^:recommends)*"
	query(everything, "format=json")
	query(everything, "format=mermaid")
	query(everything, "format=ndjson&prune")
	query(":libc6"+strings.Repeat("/(:depends|^:depends)", 6), "format=csv&prune")
	query("MATCH ANY SHORTEST p = (?x)-[:depends+]->(:libc6)", "format=json")
	query("MATCH ANY SHORTEST p = (?x)-[:depends+]->(?y)", "format=ndjson")
	query("SELECT triple WHERE { ?subject }", "format=turtle")
	return append(targets, "/api/recall?format=csv&along=:depends&thing=:libc6")
}

// answer is a result, whatever the order of its lines.
type answer struct {
	digest   uint64
	complete bool
}

var digestSeed = maphash.MakeSeed()

// digest reads an answer to its end.
func (c *cluster) digest(target string) (got answer, status int, err error) {
	response, err := c.client.Get(target)
	if err != nil {
		return got, 0, err
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	lines.Buffer(make([]byte, 64<<10), 64<<20)
	for lines.Scan() {
		if line := lines.Bytes(); !bytes.Contains(line, []byte(`"id":`)) && !bytes.Contains(line, []byte(`"stats":`)) {
			got.digest += maphash.Bytes(digestSeed, line)
		}
	}
	got.complete = response.Trailer.Get(api.TrailerComplete)+response.Header.Get(api.TrailerComplete) == "true"
	return got, response.StatusCode, lines.Err()
}

// crowd is clients that hold each answer to the one that a server gave at rest.
type crowd struct {
	*cluster
	targets []string
	atRest  []answer

	right, incomplete, refused, broken, wrong atomic.Int64
}

func (c *cluster) newCrowd(requests ...string) *crowd {
	w := &crowd{cluster: c}
	for _, s := range c.servers {
		for _, request := range requests {
			got, status, err := c.digest(s.url + request)
			if check(err); status != http.StatusOK {
				check(fmt.Errorf("%s is answered with %d at rest", request, status))
			}
			w.targets, w.atRest = append(w.targets, s.url+request), append(w.atRest, got)
		}
	}
	return w
}

func (w *crowd) ask(turn int) (whole bool) {
	switch got, status, err := w.digest(w.targets[turn%len(w.targets)]); {
	case err != nil:
		w.broken.Add(1)
		fmt.Fprintln(os.Stderr, "bench:", err)
	case status == http.StatusServiceUnavailable:
		w.refused.Add(1)
	case status == http.StatusOK && got == w.atRest[turn%len(w.targets)]:
		w.right.Add(1)
		return true
	case status == http.StatusOK && !got.complete:
		w.incomplete.Add(1)
	default:
		w.wrong.Add(1)
	}
	return false
}

func (w *crowd) row(who string) {
	row(who, w.right.Load(), w.incomplete.Load(), w.refused.Load(), w.broken.Load(), w.wrong.Load())
}

// measureMemory has many clients ask two servers for far more than fits their
// memory, while one more asks a small query.
func (l *lab) measureMemory() { l.crowdOut(clients, 1<<30) }

// measureTightMemory is that on a small machine.
func (l *lab) measureTightMemory() { l.crowdOut(30, 256<<20) }

func (l *lab) crowdOut(clients, memoryLimit int) {
	c := l.embedded(l.debian, 2, 0)
	c.timer(smallQuery, "nodes") // holds it to a plain search
	heavy, small := c.newCrowd(heavyRequests()...), c.newCrowd("/api/query?format=nodes&q="+url.QueryEscape(smallQuery.pets()))
	for _, s := range c.servers {
		s.stop()
		s.args = append(s.args, fmt.Sprint("--max-memory=", memoryLimit))
		c.launch(s)
	}

	ctx, stop := context.WithTimeout(l.ctx, time.Minute)
	defer stop()
	var running sync.WaitGroup
	for client := range clients {
		running.Go(func() {
			for turn := client; ctx.Err() == nil; turn++ {
				if !heavy.ask(turn) {
					time.Sleep(time.Second) // as Retry-After asks
				}
			}
		})
	}
	var waits []time.Duration
	for turn := 0; ctx.Err() == nil; turn++ {
		began := time.Now()
		small.ask(turn)
		waits = append(waits, time.Since(began))
		time.Sleep(retryPause / 10)
	}
	running.Wait()

	heading(fmt.Sprintf("%d clients on two servers with `--max-memory %dMiB`", clients, memoryLimit>>20), "queries", "right", "marked incomplete", "refused", "broken off", "wrong")
	heavy.row("heavy")
	small.row("small")
	slices.Sort(waits)
	fmt.Printf("\nThe small query took %s at the median, and %s at most.\n", spell(waits[len(waits)/2]), spell(waits[len(waits)-1]))
	var most int
	for i, s := range c.servers {
		peak := peakResident(s.pid)
		most = max(most, peak)
		fmt.Printf("Server s%d was resident in at most %d MiB.\n", i, peak>>20)
	}
	if most > memoryLimit || heavy.wrong.Load()+heavy.broken.Load() > 0 || small.right.Load() < int64(len(waits)) {
		check(fmt.Errorf("a server passed its limit, gave a wrong or broken answer, or kept the small query out"))
	}
}

// peakResident asks Linux, which misses no moment as sampling would.
func peakResident(pid int) (bytes int) {
	found := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))))
	return must(strconv.Atoi(string(found[1]))) << 10
}
