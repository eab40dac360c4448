package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// withLogs gives a home some logs, and the logs.yaml that pets map makes of them.
func (f *site) withLogs(firm string, files map[string]string) *site {
	for name, text := range files {
		f.put("data/"+name, text)
	}
	return f.put("data/logs.yaml", outputOf(f.t, "map", filepath.Join(f.home, "data"), "--firm", firm))
}

// awaitCase waits until pets case show has some texts, whatever the spaces between their words.
func (f *site) awaitCase(texts ...string) {
	f.t.Helper()
	var shown string
	defer func() {
		if f.t.Failed() {
			f.t.Log(shown)
		}
	}()
	for _, text := range texts {
		nettest.Eventually(f.t, "case 1 shows "+text, func() bool {
			_, shown, _ = pets(f.t, "case", "show", "1", "--home", f.home)
			return strings.Contains(strings.Join(strings.Fields(shown), " "), text)
		})
	}
}

func TestACaseOnTheCommandLine(t *testing.T) {
	events := make(chan string, 100)
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		events <- r.Header.Get("Webhook-Signature") + string(body)
	}))
	t.Cleanup(hook.Close)
	exports := map[string]string{}
	for _, name := range []string{"receiving.csv", "production.csv", "shipping.csv"} {
		text, _ := os.ReadFile(filepath.Join(testenv.Root(t), "exampledata", "exports", name))
		exports[name] = string(text)
	}
	const shipped = "Document Number,Date,Customer,Item,Lot Number,Quantity,Units\nN-1,2026-11-02,Harbor,Peanut butter,2611A,1000,kg\n"
	nutco := newHome(t, "nutco").withLogs("Nutco", map[string]string{"shipping.csv": shipped}).start()
	harbor := newHome(t, "harbor").withLogs("Harbor Foods", exports)
	harbor.put("pets.yaml", harbor.file("pets.yaml")+"pass-on: auto\ncase-contact: Quality, 555 0100\ncase-webhook: "+hook.URL+"\n").start()
	nutco.does("join", harbor.does("invite", "nutco", "--as", "supplier", "--party", "Nutco"), "--party", "Harbor")
	nutco.awaitPartner("harbor", "linked")

	nutco.refuses("needs a --reason", "case", "open", "2611A")
	nutco.refuses("no server knows", "case", "open", "9999", "--reason", "Salmonella")
	if id := nutco.does("case", "open", "2611A", "--reason", "Salmonella", "--severity", "class I", "--mock"); id != "1" {
		t.Fatalf("the case's id is %q", id)
	}
	nutco.awaitCase("MOCK RECALL", "not told to harbor: 1,000 kg of Peanut butter, lot 2611A")
	nutco.does("case", "notify", "1")
	harbor.awaitCase("state open", "notice from nutco: Salmonella", "C1110", "Bistro letter letter", "FreshMart letter letter")
	if event := <-events; !strings.HasPrefix(event, "v1,") || !strings.Contains(event, `"type":"notice"`) || !strings.HasPrefix(harbor.file("keys/case-webhook-secret"), "whsec_") {
		t.Errorf("the webhook got %s", event)
	}

	folder := t.TempDir()
	files := strings.Split(harbor.does("case", "letters", "1", "--out", folder), "\n")
	if letter, _ := os.ReadFile(files[0]); len(files) != 2 || !strings.Contains(string(letter), "150 cs of Cookies, lot C1105") || !strings.Contains(string(letter), "555 0100") {
		t.Errorf("the letters are %q:\n%s", files, letter)
	}
	harbor.refuses("no comma", "case", "reply", "1", "--status", "affected", "--held", "1,5kg")
	harbor.does("case", "reply", "1", "--status", "affected", "--held", "150kg", "--note", "On hold")
	harbor.restart().does("case", "reply", "1", "--for", "Bistro", "--status", "done", "--held", "120cs")
	nutco.awaitCase("harbor link affected 150 kg 2 told, 1 answered; 120 cs held On hold", "accounted for 100%")

	nutco.put("data/shipping.csv", shipped+"N-2,2026-11-09,Corner Deli,Peanut butter,2611A,5,kg\n")
	nutco.awaitCase("came 5 kg of Peanut butter, lot 2611A from Nutco to Corner Deli")
	if told := nutco.does("case", "notify", "1"); !strings.HasPrefix(told, "mock case 1: news for Corner Deli\n") {
		t.Error(told)
	}
	nutco.does("case", "close", "1")
	harbor.awaitCase("state closed", "receivers 2 told, 1 answered; 120 cs held")
	var list struct {
		Cases []struct{ ID, State, Reason, From string }
	}
	if err := json.Unmarshal([]byte(harbor.does("case", "list", "--format", "json")), &list); err != nil || fmt.Sprint(list.Cases) != "[{1 closed Salmonella nutco}]" {
		t.Errorf("the list is %v, %v", list, err)
	}
}

func TestTheFoodDemoInvitesToAMockRecall(t *testing.T) {
	link := background(t, `(http\S+)/\?recall=(\S+)#token=(\S+)`, "demo", "food", "--listen", "127.0.0.1:0")
	outputOf(t, "case", "open", link[2], "--reason", "A drill", "--mock", "--server", link[1], "--token", link[3])
	wantOutput(t, exitComplete, "mock case 1: news for Millrace Inn, cannery", "case", "notify", "1", "--server", link[1], "--token", link[3])
}
