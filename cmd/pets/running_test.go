package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
)

const sales = `@prefix : <urn:x:> . :Bike :soldTo :Shop ; :from :Tube ; :price 9 . :Trike :soldTo :Rival ; :from :Rod . `

// accessText admits staff, whose token is its name as everyone's is, and some callers that may trace what Shop bought.
func accessText(steps string, granted ...string) string {
	text := fmt.Sprintf("callers:\n  - {name: staff, hash: %q, rights: [read, private, write]}\n", access.Hash("staff"))
	for _, name := range granted {
		text += fmt.Sprintf("  - name: %s\n    hash: %s\n    grant: {from: [Shop/^soldTo], steps: [%s]}\n", name, access.Hash(name), steps)
	}
	return text
}

// running is a server whose log a test can wait for.
type running struct {
	url  string
	logs nettest.Tap
	seen string
}

func startLogged(t *testing.T, args ...string) *running {
	r := new(running)
	ctx, stop := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { run(ctx, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...), nil, &r.logs, &r.logs) })
	t.Cleanup(func() { stop(); serving.Wait() })
	r.url = r.await(t, `url=(\S+)\s`)[1]
	return r
}

// await returns the first match since the last one.
func (r *running) await(t *testing.T, pattern string) (found []string) {
	t.Helper()
	nettest.Eventually(t, "the log has "+pattern, func() bool {
		r.seen += r.logs.Take()
		found = regexp.MustCompile(pattern).FindStringSubmatch(r.seen)
		return found != nil
	})
	_, r.seen, _ = strings.Cut(r.seen, found[0])
	return found
}

func replace(t *testing.T, path, content string) {
	t.Helper()
	if err := os.Rename(writeFile(t, "next", content), path); err != nil {
		t.Fatal(err)
	}
}

// underLoad does some work again and again, from several goroutines, until stop is called.
func underLoad(work func()) (stop func() (rounds int64)) {
	var stopped atomic.Bool
	var rounds atomic.Int64
	var workers sync.WaitGroup
	for range 3 {
		workers.Go(func() {
			for !stopped.Load() {
				work()
				rounds.Add(1)
			}
		})
	}
	return func() int64 { stopped.Store(true); workers.Wait(); return rounds.Load() }
}

func TestReloadingLosesNoQuery(t *testing.T) {
	data, file := writeFile(t, "maker.ttl", sales), writeFile(t, "access.yaml", accessText("from", "shop", "guest"))
	maker := startLogged(t, "--name", "maker", "--data", data, "--access", file, "--partner", "shop")
	shopFile := writeFile(t, "access.yaml", "anonymous: [read]")
	shop := startLogged(t, "--name", "shop", "--data", writeFile(t, "shop.ttl", "@prefix : <urn:x:> . :Order :from :Bike ."), "--access", shopFile)
	replace(t, shopFile, "anonymous: [read]\npartners: [{name: maker, url: '"+maker.url+"', token: shop}]")
	shop.await(t, "a partner is linked")
	maker.await(t, "a partner is linked")
	ask := func(server *running, token, query string) string {
		status, stdout, stderr := pets(t, "query", "--server", server.url, "--token", token, "--format", "nodes", query)
		return fmt.Sprint(status, " ", stdout, stderr)
	}
	var hasFailed atomic.Bool // a reload of the data
	stop := underLoad(func() {
		for _, got := range []string{ask(shop, "", "Order/from/from"), ask(maker, "shop", "Bike/from")} {
			if isStale := strings.HasPrefix(got, "3 <urn:x:Tube>\n") && strings.Contains(got, "stale"); got != "0 <urn:x:Tube>\n" && (!isStale || !hasFailed.Load()) {
				t.Errorf("a query got %s", got)
			}
		}
	})
	replace(t, file, accessText("from, price", "shop"))
	maker.await(t, "msg=reloaded part=.access")
	if price, guest := ask(shop, "", "Bike/price"), ask(maker, "guest", "Bike"); !strings.HasPrefix(price, `0 "9"`) || !strings.Contains(guest, "does not know the token") {
		t.Errorf("after a new access file: %s and %s", price, guest)
	}
	replace(t, file, accessText("from, {", "shop"))
	maker.await(t, "old files stay in force.*access.yaml: line ")
	hasFailed.Store(true)
	replace(t, data, sales+":Tube :from")
	maker.await(t, "old files stay in force.*maker.ttl")
	replace(t, data, sales+":Tube :from :Ore .")
	maker.await(t, "msg=reloaded part=data")
	replace(t, file, accessText("from", "shop"))
	for range 5 {
		self, _ := os.FindProcess(os.Getpid())
		if err := self.Signal(syscall.SIGHUP); err != nil {
			t.Fatal(err)
		}
		maker.await(t, "msg=reloaded part=data")
	}
	if got := ask(shop, "", "Order/from/from/from"); got != "0 <urn:x:Ore>\n" {
		t.Errorf("after new data: %s", got)
	}
	t.Logf("%d queries ran meanwhile", 2*stop())

	replace(t, file, accessText("from"))
	shop.await(t, "a partner is not linked")
	if got := ask(shop, "", "Order/from+"); strings.Contains(got, "Tube") || !strings.HasPrefix(got, "3 ") {
		t.Errorf("with a revoked token: %s", got)
	}
}

func TestANewCertificateIsServed(t *testing.T) {
	certificate, key := freshCA(t)
	server := startLogged(t, "--data", writeFile(t, "a.ttl", sales), "--tls-cert", certificate, "--tls-key", key)
	newCertificate, newKey := freshCA(t)
	if status, _, _ := pets(t, "triples", "--server", server.url, "--tls-ca", newCertificate); status == exitComplete {
		t.Fatal("the two certificates are the same")
	}
	for from, to := range map[string]string{newCertificate: certificate, newKey: key} {
		content, _ := os.ReadFile(from)
		replace(t, to, string(content))
	}
	server.await(t, "msg=reloaded part=certificate")
	outputOf(t, "triples", "--server", server.url, "--tls-ca", newCertificate)
}

func TestABackupHoldsEveryAcknowledgedWrite(t *testing.T) {
	file := writeFile(t, "access.yaml", "anonymous: [read]\n"+accessText(""))
	server := serveInBackground(t, "--store", t.TempDir(), "--access", file)
	asStaff := []string{"--server", server, "--token", "staff"}
	odd := sales + `:Bike nodeOntology:private true ; :note [ :text "two\nlines # \u202e"@en ] .`
	outputOf(t, append([]string{"load", writeFile(t, "a.ttl", "@prefix nodeOntology: <http://example.org/NodeOntology#> . "+odd)}, asStaff...)...)
	var begun atomic.Int64
	var acknowledged sync.Map
	stop := underLoad(func() {
		lot := begun.Add(1)
		pair := writeFile(t, "pair.nt", fmt.Sprintf("<urn:x:lot%d> <urn:x:in> <urn:x:a> .\n<urn:x:lot%[1]d> <urn:x:out> <urn:x:b> .\n", lot))
		status, _, _ := pets(t, append([]string{"load", pair}, asStaff...)...)
		acknowledged.Store(lot, status == exitComplete)
	})
	defer stop()
	for round, name := range []string{"copy.ttl.gz", "backup.db", "copy"} {
		nettest.Eventually(t, "more is written", func() bool { return begun.Load() > int64(10*round+10) })
		var before []any
		acknowledged.Range(func(lot, done any) bool { before = append(before, lot); return done.(bool) })
		copied, restored := filepath.Join(t.TempDir(), name), t.TempDir()
		outputOf(t, append([]string{"backup", copied}, asStaff...)...)
		outputOf(t, "check", "--data", copied)
		outputOf(t, "load", "--store", restored, copied)
		outputOf(t, "check", "--store", restored)
		triples := outputOf(t, "triples", "--store", restored)
		for _, lot := range before {
			if !strings.Contains(triples, fmt.Sprintf("lot%d> <urn:x:out>", lot)) {
				t.Errorf("%s lacks write %d", name, lot)
			}
		}
		if strings.Count(triples, ":in>") != strings.Count(triples, ":out>") {
			t.Errorf("%s has half of a write", name)
		}
		if note := outputOf(t, "query", "--store", restored, "--private", "--format", "nodes", "Bike/note/text"); !strings.HasPrefix(note, `"two\nlines # \u202E"@en`) {
			t.Errorf("%s restores %s", name, note)
		}
		whole, _ := os.ReadFile(copied)
		for _, size := range []int{len(whole) / 2, len(whole) - 1} {
			if status, _, _ := pets(t, "load", "--store", t.TempDir(), writeFile(t, name, string(whole[:size]))); status != exitFailed {
				t.Errorf("%s, cut to %d of %d bytes, loads", name, size, len(whole))
			}
		}
	}
	old := writeFile(t, "copy", "an older copy")
	status, _, stderr := pets(t, "backup", "--server", server, old)
	if kept, _ := os.ReadFile(old); status != exitFailed || !strings.Contains(stderr, "the right private") || string(kept) != "an older copy" {
		t.Errorf("without the right: status %d, %s", status, stderr)
	}
}

func TestTheAuditFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "audit.ndjson")
	folder := t.TempDir()
	outputOf(t, "load", "--store", folder, writeFile(t, "a.ttl", sales))
	maker := serveInBackground(t, "--store", folder, "--access", writeFile(t, "access.yaml", accessText("from", "shop")), "--audit", path)
	pets(t, "query", "--server", maker, "--token", "shop", "Bike/{from|price}")
	pets(t, "triples", "--server", maker, "--token", "shop")
	pets(t, "add", "--server", maker, "--token", "staff", "Tube", "from", "Ore")
	pets(t, "add", "--server", maker, "--token", "shop", "Tube", "from", "Sand")
	pets(t, "query", "--server", maker, "--token", "guess", "Bike")
	outputOf(t, "query", "--data", writeFile(t, "b.ttl", "@prefix : <urn:x:> . :Order :from :Bike ."), "--partner", "maker="+maker, "--peer-token", "maker=shop", "Order/from+")
	for _, want := range []string{
		"shop POST /api/query 200 Bike/{from|price} id=true denied=true edges=1 ",
		"shop GET /api/triples 200 .* triples=1 ",
		"staff POST /api/triples 200 .* triples=1 ",
		"shop POST /api/triples 403 .*lacks the right write",
		" POST /api/query 401 .*does not know the token",
		"shop NAMES /api/link 200 .* names=3 ",
		`shop BATCH /api/link 200 .*<urn:x:from>\+ id=true denied=false edges=2 .*\[<urn:x:Bike>\]`,
	} {
		nettest.Eventually(t, "the audit file has "+want, func() bool { return regexp.MustCompile("(?m)^" + want).MatchString(auditLines(t, path)) })
	}
}

func auditLines(t *testing.T, path string) (lines string) {
	text, _ := os.ReadFile(path)
	for line := range bytes.Lines(text) {
		var e audit.Entry
		if err := json.Unmarshal(line, &e); err != nil || e.Time.IsZero() || bytes.Contains(line, []byte("guess")) {
			t.Fatalf("%v: %s", err, line)
		}
		lines += fmt.Sprintf("%s %s %s %d %s id=%v denied=%v edges=%d triples=%d names=%d %v %s\n",
			e.Caller, e.Method, e.Route, e.Status, e.Text, e.Query.ID() != 0, e.Denied, e.Edges, e.Triples, e.Names, e.Nodes, e.Refusal)
	}
	return lines
}

func TestLookingAtAGrantBeforeSharing(t *testing.T) {
	data := writeFile(t, "a.ttl", sales)
	good := writeFile(t, "access.yaml", accessText("from", "shop"))
	idle := writeFile(t, "idle.yaml", strings.Replace(accessText("from", "shop"), "Shop/", "Shopp/", 1))
	bad := writeFile(t, "bad.yaml", accessText("gone:from", "shop"))
	for _, call := range []struct {
		args           []string
		status         int
		stdout, stderr string
	}{
		{[]string{"grant", "shop", "--access", good}, 0, "<urn:x:Bike> <urn:x:from> <urn:x:Tube> .\n", "shop sees 1 triple, and may begin at 1 node\n  :Bike\n"},
		{[]string{"grant", "shop", "--access", idle}, 0, "", `idle.yaml: line 5: from "Shopp/^soldTo" matches nothing`},
		{[]string{"grant", "shopp", "--access", good}, 1, "", "it has shop, staff"},
		{[]string{"grant", "shop", "--access", bad}, 1, "", "bad.yaml: line 5: "},
		{[]string{"serve", "--listen", "127.0.0.1:0", "--access", bad}, 1, "", "bad.yaml: line 5: "},
		{[]string{"serve", "--access", writeFile(t, "url.yaml", "partners:\n  - {name: a, url: 'ftp://a'}")}, 1, "", "url.yaml: line 2: partner a"},
	} {
		if status, stdout, stderr := pets(t, append(call.args, "--data", data)...); status != call.status || stdout != call.stdout || !strings.Contains(stderr, call.stderr) {
			t.Errorf("%v: status %d\n%s%s", call.args, status, stdout, stderr)
		}
	}
}
