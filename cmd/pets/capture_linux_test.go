package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// capturing sends documents of two events each from several clients, and notes how each was answered.
type capturing struct {
	sent atomic.Int64
	mu   sync.Mutex
	jobs map[int64]string // the Location of each that was acknowledged
	// refused are those that got an answer other than 202.
	refused map[int64]bool
}

// run goes on until each client has met a failure.
func (c *capturing) run(ctx context.Context, url string) {
	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			for goesOn := true; goesOn; {
				goesOn = c.sendOne(ctx, url)
			}
		})
	}
	clients.Wait()
}

func (c *capturing) sendOne(ctx context.Context, url string) (isAcknowledged bool) {
	number := c.sent.Add(1)
	event := func(half string) string {
		return shippingOf(fmt.Sprint("urn:x:", number, half), fmt.Sprint(number), "")
	}
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, url+"/capture", strings.NewReader(documentOf(event("a"), event("b"))))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	c.mu.Lock()
	defer c.mu.Unlock()
	if isAcknowledged = response.StatusCode == http.StatusAccepted; isAcknowledged {
		c.jobs[number] = response.Header.Get("Location")
	} else {
		c.refused[number] = true
	}
	return isAcknowledged
}

// startOn runs a server in a process of its own, after a command of the shell.
func startOn(t *testing.T, program, store, before string) (url string, kill func()) {
	server := exec.CommandContext(t.Context(), "sh", "-c", before+`; exec "$0" serve --listen 127.0.0.1:0 --store "$1"`, program, store)
	log, err := server.StderrPipe()
	if err != nil || server.Start() != nil {
		t.Fatal("it did not start", err)
	}
	address := regexp.MustCompile(`http://127[\d.:]+`)
	for lines := bufio.NewScanner(log); url == "" && lines.Scan(); {
		url = address.FindString(lines.Text())
	}
	if url == "" {
		t.Fatal("it did not serve: ", server.Wait())
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	return url, sync.OnceFunc(func() { _, _ = server.Process.Kill(), server.Wait() })
}

func TestNoAcknowledgedCaptureIsLost(t *testing.T) {
	program, store, random := builtProgram(t), t.TempDir(), rand.New(rand.NewPCG(1, 1))
	c := &capturing{jobs: map[int64]string{}, refused: map[int64]bool{}}
	for kills := 0; kills < 50; {
		before := len(c.jobs)
		url, kill := startOn(t, program, store, ":")
		time.AfterFunc(time.Duration(10+random.IntN(60))*time.Millisecond, kill)
		c.run(t.Context(), url)
		if kill(); len(c.jobs) > before {
			kills++
		}
		if len(c.refused) > 0 {
			t.Fatal("a capture was refused")
		}
	}
	url, kill := startOn(t, program, store, "ulimit -f 16") // blocks, so the disk is full for any but the smallest file
	c.run(t.Context(), url)
	if kill(); len(c.refused) == 0 {
		t.Error("no capture was refused for want of room")
	}

	url, kill = startOn(t, program, store, ":")
	defer kill()
	stored := map[string]bool{}
	for line := range strings.Lines(wantOutput(t, 0, "", "triples", "--server", url, "*", "a", "trace:Event")) {
		stored[strings.Fields(line)[0]] = true
	}
	for number := range c.sent.Load() + 1 {
		has, job := stored[fmt.Sprintf("<urn:x:%da>", number)], c.jobs[number]
		if has != stored[fmt.Sprintf("<urn:x:%db>", number)] || job != "" && !has || c.refused[number] && has {
			t.Errorf("the capture %d has the job %q, and is stored: %t", number, job, has)
		}
		if job != "" && number%10 == 0 {
			if _, _, answer := requestAs(t, "", "GET", url+job, "", "Authorization", ""); !strings.Contains(answer, `"success":true`) {
				t.Errorf("after a restart, %s is %s", job, answer)
			}
		}
	}
	t.Logf("%d of %d were acknowledged, and %d are stored", len(c.jobs), c.sent.Load(), len(stored)/2)
	kill()
	wantOutput(t, 0, "", "check", "--store", store)
}
