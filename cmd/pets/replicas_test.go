package main

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pets/internal/api"
	"pets/internal/node/cases"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/pgtest"
)

// replica is a home whose server is a process, so that it can be killed.
type replica struct {
	*site
	program string
}

func (r replica) launch() {
	server := exec.Command(r.program, "serve", "--home", r.home)
	r.running = new(running)
	if server.Stderr = &r.logs; server.Start() != nil {
		r.t.Fatal("the server does not start")
	}
	r.stop = sync.OnceFunc(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	r.t.Cleanup(r.stop)
	r.logIfFailed()
	r.url = r.await(r.t, `msg=listening.* url=(\S+)\s`)[1]
}

func (f *site) logIfFailed() {
	run := f.running
	f.t.Cleanup(func() {
		if lines := strings.Split(run.seen+run.logs.Take(), "\n"); f.t.Failed() {
			lines = slices.DeleteFunc(lines, func(line string) bool {
				return strings.Contains(line, " query=") || strings.Contains(line, "msg=write")
			})
			f.t.Logf("%s:\n%s", f.home, strings.Join(lines[max(len(lines)-15, 0):], "\n"))
		}
	})
}

// harborOfReplicas is a firm of three replicas, with a supplier, and a customer that takes no connections.
type harborOfReplicas struct {
	*testing.T
	database    *pgtest.Server
	replicas    []replica
	url, token  string // of the balancer
	nutco, shop *site
	// posted counts what the webhook was told, by its ID.
	posted sync.Map
}

func newHarborOfReplicas(t *testing.T) *harborOfReplicas {
	h, program := &harborOfReplicas{T: t, database: pgtest.New(t)}, builtProgram(t)
	var addresses []string
	for range 3 {
		free, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		addresses = append(addresses, free.Addr().String())
		free.Close()
	}
	h.url = "http://" + nettest.NewBalancer(t, addresses...)
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		count, _ := h.posted.LoadOrStore(r.Header.Get("Webhook-Id"), new(atomic.Int64))
		count.(*atomic.Int64).Add(1)
	}))
	t.Cleanup(hook.Close)
	for i, address := range addresses {
		r := replica{newHome(t, "harbor", "--listen", address, "--url", h.url, "--store", h.database.URLVia(h.database.Address()),
			"--pass-on", "auto", "--case-webhook", hook.URL), program}
		if i == 0 {
			h.token = strings.TrimSpace(r.file(tokenFile))
		}
		r.put(tokenFile, h.token)
		r.launch()
		h.replicas = append(h.replicas, r)
	}
	h.nutco, h.shop = newHome(t, "nutco").start(), newHome(t, "shop", "--url", "none").start()
	h.nutco.logIfFailed()
	h.shop.logIfFailed()
	return h
}

func lotNamed(code string) string { return "https://id.gs1.org/01/09521000000018/10/" + code }

func handOver(step, hour, from, to, code string) string {
	return fmt.Sprintf(`{"type": "ObjectEvent", "action": "OBSERVE", "bizStep": %q, "eventTime": "2026-03-01T%s:00:00Z", "eventTimeZoneOffset": "+00:00",
		"quantityList": [{"epcClass": %q, "quantity": 10, "uom": "CS"}], "sourceList": [{"type": "owning_party", "source": "https://%s.example/"}],
		"destinationList": [{"type": "owning_party", "destination": "https://%s.example/"}]}`, step, hour, lotNamed(code), from, to)
}

// captures reports whether events were acknowledged.
func captures(url, token string, events ...string) bool {
	request, _ := http.NewRequest(http.MethodPost, url+"/capture", strings.NewReader(documentOf(events...)))
	request.Header, request.Close = http.Header{"Authorization": {"Bearer " + token}, "Content-Type": {"application/json"}}, true
	response, err := http.DefaultClient.Do(request)
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusAccepted
}

func (h *harborOfReplicas) mustCapture(at *site, events ...string) {
	if !captures(at.url, strings.TrimSpace(at.file(tokenFile)), events...) {
		h.Errorf("%s takes no capture", at.home)
	}
}

// sells has the shop book a new lot, and then harbor, which made it of the lot NUT.
func (h *harborOfReplicas) sells(url, code string) (isAcknowledged bool) {
	h.mustCapture(h.shop, handOver("receiving", "13", "harbor", "shop", code))
	return captures(url, h.token, handOver("shipping", "12", "harbor", "shop", code), fmt.Sprintf(`{"type": "TransformationEvent", "eventTime": "2026-03-01T11:00:00Z",
		"eventTimeZoneOffset": "+00:00", "inputQuantityList": [{"epcClass": %q}], "outputQuantityList": [{"epcClass": %q}]}`, lotNamed("NUT"), lotNamed(code)))
}

// finds reports whether an answer is complete, and then wants some lots in it.
func (h *harborOfReplicas) finds(at *site, kind, start string, codes ...string) bool {
	status, output, _ := pets(h.T, kind, "<"+lotNamed(start)+">", "--format", "json", "--home", at.home)
	for _, code := range codes {
		if status == exitComplete && !strings.Contains(output, lotNamed(code)) {
			h.Errorf("the %s of %s at %s is complete without %s:\n%s", kind, start, at.home, code, output)
			break
		}
	}
	return status == exitComplete
}

func (h *harborOfReplicas) awaitLinks() {
	for _, r := range h.replicas {
		r.awaitPartner("nutco", "linked")
		r.awaitPartner("shop", "linked")
	}
}

func TestThreeReplicasStandForOneServer(t *testing.T) {
	h := newHarborOfReplicas(t)
	h.checkJoining()
	h.checkRights()
	h.checkStaleFiles()

	h.mustCapture(h.nutco, handOver("shipping", "09", "nutco", "harbor", "NUT"))
	h.mustCapture(h.replicas[0].site, handOver("receiving", "10", "nutco", "harbor", "NUT"))
	var sold []string
	for i := range 6 { // The partner follows the list of one replica, whichever takes the write.
		code := fmt.Sprintf("A%03d", i)
		if sold = append(sold, code); !h.sells(h.replicas[i%3].url, code) || !h.finds(h.shop, "trace", code, "NUT") || !h.finds(h.replicas[(i+1)%3].site, "recall", "NUT", sold...) {
			t.Fatalf("the sale of %s is refused, or an answer is incomplete", code)
		}
	}
	h.nutco.does("case", "open", "NUT", "--reason", "Salmonella")
	h.nutco.does("case", "notify", "1")
	h.checkCase(sold)
	h.checkWebhook()
	sold = h.checkKills(sold)
	h.replicas[1].does("case", "reply", "1", "--status", "affected", "--held", "4cs")
	h.checkCase(sold)
	h.nutco.awaitCase("harbor link affected 4 cs 1 told")
	for _, at := range []*site{h.replicas[0].site, h.replicas[1].site, h.replicas[2].site} {
		nettest.Eventually(t, "a whole recall", func() bool { return h.finds(at, "recall", "NUT", sold...) })
	}
	h.checkDatabaseAway()
}

func (h *harborOfReplicas) checkJoining() {
	for i, partner := range []struct {
		*site
		name, role string
	}{{h.nutco, "nutco", "supplier"}, {h.shop, "shop", "customer"}} {
		code := h.replicas[2-i].does("invite", partner.name, "--as", partner.role, "--party", "https://"+partner.name+".example/", "--shows", "chain")
		partner.does("join", code, "--party", "https://harbor.example/")
	}
	h.awaitLinks()
}

func (h *harborOfReplicas) checkRights() {
	for i, r := range h.replicas {
		token := tokenIn(r.does("people", "add", fmt.Sprint("clerk", i)))
		wantEverywhere := func(want int) {
			for _, other := range h.replicas {
				if status, _, _ := requestAs(h.T, token, http.MethodGet, other.url+"/api/feeds", ""); status != want {
					h.Errorf("a clerk gets %d, not %d", status, want)
				}
			}
		}
		wantEverywhere(http.StatusOK)
		h.replicas[(i+1)%3].does("people", "remove", fmt.Sprint("clerk", i))
		wantEverywhere(http.StatusUnauthorized)
	}
}

func (h *harborOfReplicas) checkStaleFiles() {
	for _, step := range []struct {
		text   string
		status int
	}{{"<urn:a> <urn:b> .", exitIncomplete}, {"<urn:a> <urn:b> <urn:c> .", exitComplete}} {
		h.replicas[0].put("data/parts.nt", step.text)
		nettest.Eventually(h.T, "one replica's file decides another's answer", func() bool {
			status, _, _ := pets(h.T, "query", "<urn:a>/<urn:b>", "--home", h.replicas[1].home)
			return status == step.status
		})
	}
}

func caseAt(f *site) (c cases.Detail) {
	_, output, _ := pets(f.t, "case", "show", "1", "--format", "json", "--home", f.home)
	_ = json.Unmarshal([]byte(output), &c) // there may be none yet
	return c
}

// checkCase wants one notice at harbor, and one at the shop, with each lot once.
func (h *harborOfReplicas) checkCase(sold []string) {
	var told []string
	nettest.Eventually(h.T, "the shop is told of every sale", func() bool {
		pets(h.T, "case", "notify", "1", "--home", h.replicas[2].home) // later sales may wait for that
		told = nil
		for _, notice := range caseAt(h.shop).Received {
			for _, delivery := range notice.Deliveries {
				told = append(told, delivery.Lot)
			}
		}
		return !slices.ContainsFunc(sold, func(code string) bool { return !slices.Contains(told, code) })
	})
	if slices.Sort(told); len(slices.Compact(slices.Clone(told))) != len(told) {
		h.Errorf("the shop is told of %v", told)
	}
	for _, at := range []*site{h.replicas[0].site, h.replicas[1].site, h.replicas[2].site, h.shop} {
		var list api.CaseList
		if err := json.Unmarshal([]byte(at.does("case", "list", "--format", "json")), &list); err != nil || len(list.Cases) != 1 || len(caseAt(at).Received) != 1 {
			h.Errorf("%s has %+v: %v", at.home, list, err)
		}
	}
}

// checkWebhook comes before the kills, after which an event may be posted again under its ID.
func (h *harborOfReplicas) checkWebhook() {
	h.database.Await(h.T, "SELECT count(*) = 0 FROM pets.records WHERE position('event' IN key) > 0")
	events := 0
	for id, count := range h.posted.Range {
		if events++; count.(*atomic.Int64).Load() != 1 {
			h.Errorf("the event %s was posted %d times", id, count.(*atomic.Int64).Load())
		}
	}
	if events == 0 {
		h.Error("the webhook was told nothing")
	}
}

// checkKills kills each replica in turn, while sales come through the balancer and everyone asks about them.
func (h *harborOfReplicas) checkKills(sold []string) []string {
	var count, complete atomic.Int64
	var selling sync.Mutex
	stop := underLoad(func() {
		code := fmt.Sprintf("B%03d", count.Add(1))
		if !h.sells(h.url, code) {
			return
		}
		selling.Lock()
		sold = append(sold, code)
		known := sold
		selling.Unlock()
		if h.finds(h.shop, "trace", code, "NUT") && h.finds(h.replicas[len(known)%3].site, "recall", "NUT", known...) {
			complete.Add(1)
		}
	})
	defer stop()
	goesOn := func() {
		before := complete.Load()
		nettest.Eventually(h.T, "sales and complete answers go on", func() bool { return complete.Load() > before+2 })
	}
	for _, r := range h.replicas {
		r.stop()
		goesOn()
		r.launch()
		h.awaitLinks()
	}
	stop()
	h.Logf("%d sales were tried during the kills, and %d were acknowledged in all", count.Load(), len(sold))
	return sold
}

func (h *harborOfReplicas) checkDatabaseAway() {
	h.database.Crash()
	r := h.replicas[0]
	for _, call := range [][2]string{{http.MethodGet, "/readyz"}, {http.MethodGet, "/api/recall?thing=NUT"}, {http.MethodPost, "/api/triples"}} {
		status, _, answer := requestAs(h.T, h.token, call[0], r.url+call[1], "<urn:a> <urn:b> <urn:d> .")
		if status != http.StatusServiceUnavailable || strings.Contains(answer, h.database.Password) {
			h.Errorf("%s: %d %s", call, status, answer)
		}
	}
	if h.finds(h.shop, "trace", "A000") {
		h.Error("a partner's trace is complete")
	}
	if err := h.database.Resume(); err != nil {
		h.Fatal(err)
	}
	nettest.Eventually(h.T, "a whole trace", func() bool { return h.finds(h.shop, "trace", "A000", "NUT") })
	for _, r := range h.replicas {
		if logged := r.seen + r.logs.Take() + r.file(homeAuditFile); strings.Contains(logged, h.database.Password) {
			h.Errorf("the password is in\n%s", logged)
		}
	}
}
