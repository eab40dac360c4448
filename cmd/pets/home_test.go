package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"pets/internal/testkit/nettest"
)

// site is a home with its running server.
type site struct {
	*running
	t    *testing.T
	home string
	stop func()
}

func newHome(t *testing.T, name string, args ...string) *site {
	t.Helper()
	f := &site{t: t, home: filepath.Join(t.TempDir(), name)}
	outputOf(t, append([]string{"init", f.home, "--base", "https://" + name + ".example/", "--listen", "127.0.0.1:0"}, args...)...)
	return f
}

func (f *site) put(name, content string) *site {
	f.t.Helper()
	replace(f.t, filepath.Join(f.home, name), content)
	return f
}

func (f *site) file(name string) string {
	text, _ := os.ReadFile(filepath.Join(f.home, name))
	return string(text)
}

func (f *site) start(args ...string) *site {
	f.t.Helper()
	f.running = new(running)
	ctx, stop := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { run(ctx, append([]string{"serve", "--home", f.home}, args...), nil, &f.logs, &f.logs) })
	logs := &f.logs
	f.stop = func() {
		stop()
		serving.Wait()
		if _, stack, has := strings.Cut(logs.Take(), "panic"); has {
			f.t.Errorf("the server of %s had a panic: %s", f.home, strings.ReplaceAll(stack, `\n`, "\n"))
		}
	}
	f.t.Cleanup(f.stop)
	f.url = f.await(f.t, `msg=listening.* url=(\S+)\s`)[1]
	return f
}

// restart keeps the address.
func (f *site) restart() *site {
	f.stop()
	return f.start("--listen", f.url[strings.LastIndexByte(f.url, '/')+1:])
}

func (f *site) does(args ...string) string {
	f.t.Helper()
	return strings.TrimSpace(outputOf(f.t, append(args, "--home", f.home)...))
}

func (f *site) refuses(because string, args ...string) {
	f.t.Helper()
	if status, stdout, stderr := pets(f.t, append(args, "--home", f.home)...); status == exitComplete || !strings.Contains(stderr, because) {
		f.t.Errorf("pets %.60q: status %d, and no word of %q in\n%s%s", args, status, because, stdout, stderr)
	}
}

func (f *site) awaitPartner(name, state string) {
	f.t.Helper()
	nettest.Eventually(f.t, name+" is "+state, func() bool {
		return strings.Contains(strings.Join(strings.Fields(f.does("partners")), " "), " "+name+" "+state)
	})
}

func tokenIn(link string) string {
	_, token, _ := strings.Cut(strings.TrimSpace(link), "#token=")
	return token
}

func TestAHomeHoldsAllOfAServer(t *testing.T) {
	home := filepath.Join(t.TempDir(), "maker")
	link := outputOf(t, "init", home, "--max-rate", "500")
	f := (&site{t: t, home: home}).put("data/sales.ttl", sales)
	f.refuses("is not running", "feeds")
	f.refuses("is a home already", "init")
	f.start("--listen", "127.0.0.1:0")
	if !strings.HasPrefix(link, "http://127.0.0.1:8080/#token=pets_") || f.does("link") != f.url+"/#token="+tokenIn(link) {
		t.Errorf("the links are %s and %s", link, f.does("link"))
	}
	for _, call := range [][]string{
		{"feeds", "sales.ttl"}, {"query", "Bike/from", "Tube"}, {"triples", "Rod"}, {"trace", "Bike", "--along", "from", "2 things, complete"}, {"health", "ok"},
		{"explain", "Bike/from", "from"}, {"check", "no faults"}, {"add", "Tube", "from", "Ore", "1"}, {"backup", filepath.Join(home, "copy"), "copied 6"}, {"partners", "no partners"}, {"people", "admin"},
	} {
		if got := f.does(call[: len(call)-1 : len(call)-1]...); !strings.Contains(got, call[len(call)-1]) {
			t.Errorf("%v: %s", call, got)
		}
	}
	if status, _, stderr := pets(t, "triples", "--server", f.url); status != exitFailed || !strings.Contains(stderr, "needs a token") {
		t.Errorf("with no token: %s", stderr)
	}
	f.refuses("--server does not go with --home", "triples", "--server", f.url)

	t.Setenv("PETS_HOME", home)
	if got := outputOf(t, "triples", "--data", writeFile(t, "a.ttl", "<urn:a> <urn:b> <urn:c> .")); strings.Contains(got, "Rod") || !strings.Contains(outputOf(t, "triples"), "Rod") {
		t.Errorf("PETS_HOME outranks --data, or does nothing: %s", got)
	}
	if status, _, _ := pets(t, "triples", "--server", f.url); status == exitComplete {
		t.Error("the home's token went to a server that was named")
	}
	for _, name := range []string{tokenFile, homeAccessFile, homeAuditFile, settingsFile} {
		if info, err := os.Stat(filepath.Join(home, name)); err != nil || info.Mode().Perm()&0o077 != 0 && os.PathSeparator == '/' {
			t.Errorf("%s: %v %v", name, info, err)
		}
	}
	f.put(tokenFile, "another token of some length").await(t, "msg=reloaded part=.access")
	f.refuses("does not know the token", "triples", "--token", tokenIn(link))
	f.does("triples")
	f.stop()
	f.refuses("is not running", "triples")
}

func TestTheSettingsTakeAnyFlag(t *testing.T) {
	f := newHome(t, "maker").put("parts.ttl", sales).put("more.ttl", "<urn:x:Tube> <urn:x:from> <urn:x:Ore> .").put("a.token", "secret")
	f.put(settingsFile, "name: 007\nlisten: 127.0.0.1:0\ndata: [parts.ttl, more.ttl]\nprefix: {x: 'urn:x:'}\nalong: gone\nmax-rate: 1\npeer: [a=127.0.0.1:1]\npeer-token: {a: '@a.token'}\n")
	t.Setenv("PETS_MAX_RATE", "1000")
	f.start("--along", "x:from")
	for range 5 {
		if got := f.does("trace", "x:Bike"); !strings.Contains(got, "[007]") || !strings.Contains(got, "Ore") {
			t.Fatal(got)
		}
	}
	f.stop()
	t.Setenv("PETS_MAX_RATE", "")
	for text, want := range map[string]string{
		"listen: 127.0.0.1:0\nlissen: a": "line 2: lissen: pets serve has no such flag", "max-rate: many": `line 1: max-rate: "many" is not a whole number`,
		"name: [a, b]": "takes one value", "name: a\nname: b": "line 2: name is there twice", "name:": "needs a value", "- name": "each line is", "name: [": "pets.yaml: line 1",
		"home: other": "no such flag", "name: a\n---\nname: b": "second document", "tls: on": "--tls is auto, self or off", "url: harbor.example": "--url is an address",
		"listen: 127.0.0.1:0\ntls: self\nurl: http://127.0.0.1": "speaks HTTPS",
	} {
		f.put(settingsFile, text).refuses(want, "serve")
	}
	(&site{t: t, home: t.TempDir()}).refuses("is no home", "serve")
}

func TestInitKeepsThePathsThatItIsGiven(t *testing.T) {
	t.Chdir(t.TempDir())
	link := outputOf(t, "init", "harbor", "--listen", ":8443", "--url", "https://pets.harbor.example:8443/", "--access", "rights.yaml", "--peer-token", "a=@a.token", "--peer-token", "b=c")
	f, here := &site{t: t, home: "harbor"}, func(name string) string { path, _ := filepath.Abs(name); return path }
	for _, want := range []string{"name: harbor", "access: " + here("rights.yaml"), "- a=@" + here("a.token"), "- b=c", ".invalid/"} {
		if !strings.Contains(f.file(settingsFile), want) {
			t.Errorf("no %s in\n%s", want, f.file(settingsFile))
		}
	}
	if _, err := pinOfFile(filepath.Join("harbor", certificateFile)); err != nil || !strings.HasPrefix(link, "https://pets.harbor.example:8443/#token=") {
		t.Errorf("off loopback: %s, %v", link, err)
	}
	for _, wrong := range [][]string{{"--base", "harbor"}, {"--listen", "8443"}, {"--name", "a/b"}} {
		status, _, _ := pets(t, append([]string{"init", "wrong"}, wrong...)...)
		if _, err := os.Stat("wrong"); status != exitWrongCall || err == nil {
			t.Errorf("%v: status %d, %v", wrong, status, err)
		}
	}
}

func TestPeopleComeAndGo(t *testing.T) {
	f := newHome(t, "maker").put("data/sales.ttl", sales).put(homeAccessFile, "# mine\nanonymous: [admin] # too much\n"+accessText("from", "shop")).start()
	reader, deputy := tokenIn(f.does("people", "add", "quality team")), tokenIn(f.does("people", "add", "deputy", "--rights", "admin"))
	as := func(token string, args ...string) string {
		status, stdout, stderr := pets(t, append(args, "--server", f.url, "--token", token)...)
		return fmt.Sprint(status, stdout, stderr)
	}
	nettest.Same(t, "an anonymous administrator", []string{as("", "people")}, []string{"1pets: this needs a token with the right admin\n"})
	f.put(homeAccessFile, strings.Replace(f.file(homeAccessFile), "[admin] #", "[] #", 1)).await(t, "msg=reloaded part=.access")
	f.does("people", "remove", "shop")
	for got, want := range map[string]string{
		as(reader, "triples"): "Tube", as(reader, "people", "add", "friend"): "lacks the right admin", as(reader, "invite", "a", "--as", "both"): "lacks the right admin",
		as("shop", "triples"): "does not know the token", as(deputy, "people", "remove", "quality team"): "revoked", as(reader, "query", "Bike"): "does not know the token",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
	f.refuses("already the name", "people", "add", "staff")
	f.refuses("is no name", "people", "add", "a\nb")
	f.refuses("there is no right", "people", "add", "a", "--rights", "all")
	f.refuses("its home", "people", "remove", "admin")
	f.refuses("there is no person", "people", "remove", "nobody")
	if text := f.file(homeAccessFile); !strings.Contains(text, "# mine\nanonymous: [] # too much") || !strings.Contains(text, "{name: staff") || strings.Contains(text, deputy) {
		t.Errorf("the access file is\n%s", text)
	}
	lines := auditLines(t, filepath.Join(f.home, homeAuditFile))
	for _, want := range []string{"admin POST /api/admin/people 200 admit deputy: rights=admin", "deputy DELETE /api/admin/people/quality team 200", "quality team POST /api/admin/people 403"} {
		if !strings.Contains(lines, want) || strings.Contains(lines, deputy) {
			t.Errorf("no %q in the audit file, or a token:\n%s", want, lines)
		}
	}
	f.put(homeAccessFile, "callers: [").refuses("until this is mended", "people", "add", "late")
}
