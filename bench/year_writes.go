package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"pets/internal/testkit/testenv"
)

func (r *yearRun) measureLoad() {
	released := r.load(must(testenv.BuildRelease(".", testenv.SecondRelease)), r.path("loading"), r.path("files-", maker))
	r.compare("a load ÷ the last release's", 0.7, r.keepLoaded(maker), released)
}

func (r *yearRun) measureWrites() {
	const rounds = 50
	if !r.isLinked {
		r.link()
	}
	r.awaitRecall()
	staff, buyer := r.firms[maker], r.firms[supplier]
	processorTime := func() time.Duration {
		return time.Duration(staff.metric(staff.servers[0], "process_cpu_seconds_total") * float64(time.Second))
	}
	before := processorTime()
	for range rounds {
		check(r.write(1))
		buyer.fetchWhole(smallRecall, io.Discard)
	}
	r.note("the maker's processor time for a pallet's five events, and then a partner's recall", (processorTime()-before)/rounds)

	asked, failed := 0, 0
	rate := r.whileWriting(func() {
		for began := time.Now(); time.Since(began) < 10*time.Second; time.Sleep(retryPause) {
			if asked++; !buyer.hasWhole(smallRecall, r.sizes[0]) {
				failed++
			}
		}
	})
	r.note("a partner's recalls that fail during writes", fmt.Sprintf("%d of %d, at %.0f events a second", failed, asked, rate))
}

// measureCapture takes for a bulk load that of the first file into an empty store, which is the fastest.
func (r *yearRun) measureCapture() {
	const batch = 100
	r.staff()
	loaded := r.load(r.lab.pets, r.path("loading"), r.path("files-", maker, "/0.json")) / time.Duration(min(r.size, eventsInAFile))
	check(os.RemoveAll(r.path("loading")))
	r.compare("an event captured in batches of 100 ÷ in a load", 3, medians(5*burst, func() time.Duration {
		return timed(func() { check(r.write(batch / eventsOfAPallet)) }) / batch
	})[0], loaded)
}

func (r *yearRun) write(pallets int) error { return r.firms[maker].capture(r.next(pallets)) }

func (c *cluster) capture(document []byte) error {
	response, err := c.client.Post(c.servers[0].url+"/capture", "application/json", bytes.NewReader(document))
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
	staff := r.staff()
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
