package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/api"
	"pets/internal/testkit/testenv"
)

// yearRun is the three servers of a year, each as its staff asks it.
type yearRun struct {
	*year
	lab   *lab
	firms [3]*cluster
	// figures has a measure and its value on each line; a ratio has its target and its two times before that.
	figures, ratios [][]any
}

// bearer shows a token with each request.
type bearer string

func (b bearer) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("Authorization", "Bearer "+string(b))
	return loopback.RoundTrip(request)
}

var loopback = &http.Transport{MaxIdleConnsPerHost: 16, ReadBufferSize: 64 << 10}

func (l *lab) asking(s *server, token string) *cluster {
	return &cluster{lab: l, servers: []*server{s}, buffer: make([]byte, 256<<10), client: &http.Client{Transport: bearer(token)}}
}

func (l *lab) measureYear() {
	for _, events := range []int{l.events / 10, l.events} {
		l.section(func(l *lab) {
			r := &yearRun{year: l.newYear(events), lab: l}
			perEvent := r.load() / time.Duration(events)
			r.measure(perEvent)
			heading(fmt.Sprintf("A year of %d events, under %d grants", events, yearSuppliers+yearShops), "measure", "figure")
			for _, cells := range r.figures {
				row(cells...)
			}
			heading("Its ratios", "ratio", "target", "this", "that", "measured")
			for _, cells := range r.ratios {
				row(cells...)
			}
		})
	}
}

func (r *yearRun) note(measure string, figure any) {
	r.figures = append(r.figures, []any{measure, figure})
}

func (r *yearRun) compare(what string, target float64, times ...time.Duration) {
	r.ratios = append(r.ratios, []any{what, target, times[0], times[1], ratio(times[0], times[1])})
}

func timed(work func()) time.Duration {
	began := time.Now()
	work()
	return time.Since(began)
}

// load fills the stores, and returns the time that the maker's took.
func (r *yearRun) load() time.Duration {
	load := func(program, store string, firm int) time.Duration {
		return timed(func() { r.lab.output(program, "load", "--store", r.path(store, firm), r.path("files-", firm)) })
	}
	load(r.lab.pets, "store-", supplier)
	load(r.lab.pets, "store-", shops)
	released, took := load(must(testenv.BuildRelease(".", testenv.SecondRelease)), "released-", maker), load(r.lab.pets, "store-", maker)
	check(os.RemoveAll(r.path("released-", maker)))
	r.compare("a load ÷ the last release's", 0.7, took, released)
	return took
}

// serve starts a firm's server with some partners, again if it runs, and returns how long it took to be ready.
func (r *yearRun) serve(firm int, partners ...int) time.Duration {
	names := [3]string{maker: "maker", supplier: "supplier0", shops: "shop0"}
	c, s := r.firms[firm], r.firms[firm].servers[0]
	access := r.accessFile(firm, [3][]string{maker: numbered("supplier", yearSuppliers), shops: {"maker"}}[firm],
		[3][]string{maker: numbered("shop", yearShops), supplier: {"maker"}}[firm])
	s.args = []string{"serve", "--log-level=error", "--name", names[firm], "--listen", strings.TrimPrefix(s.url, "http://"), "--store", r.path("store-", firm), "--access", access}
	if firm == maker {
		s.args = append(s.args, "--max-memory=1GiB")
	}
	for _, partner := range partners {
		s.args = append(s.args, "--partner", names[partner]+"="+r.firms[partner].servers[0].url, "--peer-token", names[partner]+"="+names[firm])
	}
	if s.stop != nil {
		s.stop()
	}
	return timed(func() {
		c.launch(s)
		r.lab.await("the readiness of "+names[firm], func() bool {
			response, err := c.client.Get(s.url + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
		})
	})
}

func walkOf(lot string) string { return "<" + lot + ">/{^trace:madeFrom|^trace:contains}*" }

func reportOf(thing string) string {
	return "/api/recall?" + url.Values{"thing": {thing}, "format": {"json"}}.Encode()
}

// walkTimer holds a recall's things to PostgreSQL's.
func (c *cluster) walkTimer(lot string, peer *postgres) func() time.Duration {
	// The walk also passes the events that packed and made the things, which the table leaves out.
	got := slices.DeleteFunc(c.matches(walkOf(lot), true), func(node string) bool { return strings.HasPrefix(node, "<"+thing("event/")) })
	if want := peer.recall(lot); !slices.Equal(got, want) {
		check(fmt.Errorf("the recall of %s has %d things, and PostgreSQL's has %d others", lot, len(got), len(want)))
	}
	return c.timerOf(queryTarget(walkOf(lot), "nodes", true))
}

// measure asks the maker's server alone, which has all the links between things, and then as one of three.
func (r *yearRun) measure(loadPerEvent time.Duration) {
	for firm := range r.firms {
		free := must(net.Listen("tcp", "127.0.0.1:0"))
		r.firms[firm] = r.lab.asking(&server{url: "http://" + free.Addr().String()}, "staff")
		check(free.Close())
	}
	peer, staff, buyer := r.lab.newPostgres(r.path("links.tsv")), r.firms[maker], r.firms[supplier]
	granted, small := r.lab.asking(staff.servers[0], "supplier0"), yearLot(1)
	r.serve(maker)
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		t := medians(turns, staff.walkTimer(lot, peer), peer.timer(lot), staff.timerOf(reportOf("<"+lot+">")), granted.walkTimer(lot, peer))
		r.compare(fmt.Sprint(things, " things on one server ÷ PostgreSQL"), 0.33, t[0], t[1])
		r.compare("the whole report ÷ that walk", 3, t[2], t[0])
		r.compare("that walk under a grant ÷ with `read`", 1.3, t[3], t[0])
	}
	r.note("a recall by lot number, in another case", staff.timerOf(reportOf("f-1"))())
	underGrant, withRead := granted.walkTimer(small, peer), staff.walkTimer(small, peer)
	r.whileWriting(func() {
		r.compare("the first under a grant ÷ with `read`, during writes", 1.3, medians(turns, underGrant, withRead)...)
	})

	r.serve(supplier, maker)
	r.serve(shops, maker)
	r.note("from a restart until `/readyz` is 200", r.serve(maker, supplier, shops))
	recall := queryTarget(walkOf(small), "nodes", true)
	r.note("from then to a partner's first whole recall", timed(func() {
		r.lab.await("a whole recall", func() bool { return buyer.hasWhole(recall, r.sizes[0]) })
	}))
	time.Sleep(5 * time.Second)
	r.note("the maker's memory at rest, without the page cache", megabytes(ownMemory(staff.servers[0].pid)))
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		r.compare(fmt.Sprint(things, " things on three servers under grants ÷ PostgreSQL"), 1, medians(turns, buyer.walkTimer(lot, peer), peer.timer(lot))...)
	}
	r.measureWrites(recall, loadPerEvent)
	r.measureBackup()
}

func (r *yearRun) measureWrites(recall string, loadPerEvent time.Duration) {
	const rounds, batch = 50, 100
	staff, buyer := r.firms[maker], r.firms[supplier]
	processorTime := func() time.Duration {
		return time.Duration(staff.metric(staff.servers[0], "process_cpu_seconds_total") * float64(time.Second))
	}
	before := processorTime()
	for range rounds {
		check(r.write(1))
		buyer.fetchWhole(recall, io.Discard)
	}
	r.note("the maker's processor time for a pallet's five events, and then a partner's recall", (processorTime()-before)/rounds)

	asked, failed := 0, 0
	rate := r.whileWriting(func() {
		for began := time.Now(); time.Since(began) < 10*time.Second; time.Sleep(retryPause) {
			if asked++; !buyer.hasWhole(recall, r.sizes[0]) {
				failed++
			}
		}
	})
	r.note("a partner's recalls that fail during writes", fmt.Sprintf("%d of %d, at %.0f events a second", failed, asked, rate))
	r.compare("an event captured in batches of 100 ÷ in a load", 3, medians(burst, func() time.Duration {
		return timed(func() { check(r.write(batch / eventsOfAPallet)) }) / batch
	})[0], loadPerEvent)
}

// hasWhole reports whether a list of nodes is complete, and no shorter than it must be.
func (c *cluster) hasWhole(target string, least int) bool {
	response, err := c.client.Get(c.servers[0].url + target)
	check(err)
	defer response.Body.Close()
	return bytes.Count(must(io.ReadAll(response.Body)), []byte("\n")) >= least && response.Trailer.Get(api.TrailerComplete) == "true"
}

func (r *yearRun) write(pallets int) error {
	staff := r.firms[maker]
	response, err := staff.client.Post(staff.servers[0].url+"/capture", "application/json", bytes.NewReader(r.next(pallets)))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); err != nil || response.StatusCode != http.StatusAccepted {
		return fmt.Errorf("a write is answered with %s: %s", response.Status, body)
	}
	return nil
}

// whileWriting sends the maker 200 events a second, in batches of what is due, and returns how many it took a second.
func (r *yearRun) whileWriting(work func()) (rate float64) {
	const interval = time.Second * eventsOfAPallet / 200
	ctx, stop := context.WithCancel(r.lab.ctx)
	defer stop()
	began, written, ended := time.Now(), 0, make(chan error, 1)
	go func() {
		var err error
		for ; ctx.Err() == nil && err == nil; time.Sleep(time.Until(began.Add(interval * time.Duration(written)))) {
			due := int(time.Since(began)/interval) + 1 - written
			err, written = r.write(due), written+due
		}
		ended <- err
	}()
	work()
	stop()
	check(<-ended)
	return float64(written*eventsOfAPallet) / time.Since(began).Seconds()
}

// measureBackup samples the server's memory as the bytes come.
func (r *yearRun) measureBackup() {
	staff := r.firms[maker]
	response, err := staff.client.Get(staff.servers[0].url + "/api/backup")
	check(err)
	defer response.Body.Close()
	most, size := 0, int64(0)
	for more := int64(1); more > 0; size += more {
		most, more = max(most, ownMemory(staff.servers[0].pid)), must(io.Copy(io.Discard, io.LimitReader(response.Body, 1<<20)))
	}
	if response.StatusCode != http.StatusOK {
		r.note("the maker's memory during a backup", "it is refused: "+response.Status)
		return
	}
	r.note("the maker's memory during a backup of "+megabytes(int(size)), megabytes(most))
}

func ownMemory(pid int) (bytes int) {
	found := regexp.MustCompile(`RssAnon:\s*(\d+) kB`).FindSubmatch(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))))
	return must(strconv.Atoi(string(found[1]))) << 10
}

func megabytes(bytes int) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }
