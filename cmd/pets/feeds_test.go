package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/api"
	"pets/internal/policy/access"
)

const (
	logsOfAMill = `firm: Mill
base: https://mill.example/
logs:
  - files: ship*.csv
    kind: shipments
    columns: {date: Date, party: Customer, product: Item, lot: Lot, quantity: Qty}
  - files: serials*.csv
    kind: shipments
    columns: {date: Date, party: Customer, product: Item, lot: Lot, serial: Serial}
  - files: receive*.csv
    kind: receipts
    columns: {date: Date, party: Vendor, party-lot: Theirs, product: Item, lot: Lot}
  - files: stock*.csv
    kind: movements
    columns: {date: Date, type: Type, order: Order, product: Item, lot: Lot, quantity: Qty}
    types: {In: made, Out: used}
`
	shipHeader = "Date,Customer,Item,Lot,Qty\n"
)

// shipmentsOf has a row for each day of March from one to another.
func shipmentsOf(first, last int) (rows string) {
	for day := first; day <= last; day++ {
		rows += fmt.Sprintf("2026-03-%02d,Shop %d,Flour,F%d,10\n", day, day, day)
	}
	return rows
}

func wantOutput(t *testing.T, wantStatus int, fragment string, args ...string) string {
	t.Helper()
	status, stdout, stderr := pets(t, args...)
	if status != wantStatus || !strings.Contains(stdout+stderr, fragment) {
		t.Fatalf("pets %s: status %d, want %d and %q in:\n%s%s", strings.Join(args, " "), status, wantStatus, fragment, stdout, stderr)
	}
	return stdout
}

func feedsAt(t *testing.T, target ...string) (summary string) {
	t.Helper()
	var list api.FeedList
	if err := json.Unmarshal([]byte(wantOutput(t, 0, "", append([]string{"feeds", "--format", "json"}, target...)...)), &list); err != nil {
		t.Fatal(err)
	}
	for _, feed := range list.Feeds {
		summary += fmt.Sprintf("%s=%d%s%s%s ", feed.Name, feed.Triples,
			map[bool]string{true: ",error"}[feed.Error != ""], map[bool]string{true: ",missing"}[feed.Missing], map[bool]string{true: ",stale"}[feed.Stale])
	}
	return strings.TrimSpace(summary)
}

// onStoreAndServer runs a test with the flags of each kind of target.
func onStoreAndServer(t *testing.T, test func(t *testing.T, on func(args ...string) []string)) {
	for _, kind := range []string{"--store", "--server"} {
		t.Run(kind, func(t *testing.T) {
			place := t.TempDir()
			if kind == "--server" {
				place = serveInBackground(t, "--store", place)
			}
			test(t, func(args ...string) []string { return append(args, kind, place) })
		})
	}
}

func TestAFeedIsReplacedAndRemoved(t *testing.T) {
	onStoreAndServer(t, func(t *testing.T, on func(...string) []string) {
		file := func(text string) string { return writeFile(t, "data.ttl", "@prefix : <urn:x:> . "+text) }
		wantOutput(t, 0, "added 1 triple", on("load", file(":a :p :shared ."))...)
		wantOutput(t, 0, "added 6 triples", on("load", "--feed", "erp/b ü%41", "--replace", file(":a :p :shared, :wrong, :b, :c, [:q 1] ."))...)
		wantOutput(t, 0, "added 1 triple, removed 2 triples", on("load", "--feed", "erp/b ü%41", "--replace", file(":a :p :right, :b, :c, [:q 1] ."))...)
		if all := wantOutput(t, 0, "shared", on("triples")...); strings.Contains(all, "wrong") {
			t.Errorf("the store has %s", all)
		}
		wantOutput(t, 1, "4 of the 5 triples", on("load", "--feed", "erp/b ü%41", "--replace", file(":a :p :b ."))...)
		wantOutput(t, 0, "removed 4 triples", on("load", "--feed", "erp/b ü%41", "--replace", "--force", file(":a :p :b ."))...)
		if got := feedsAt(t, on()...); got != "default=1 erp/b ü%41=1" {
			t.Errorf("the feeds are %s", got)
		}
		wantOutput(t, 0, "1 triple", on("feeds", "remove", "erp/b ü%41")...)
		wantOutput(t, 1, "no such feed", on("feeds", "remove", "erp/b ü%41")...)
		wantOutput(t, 2, "needs --feed", on("load", "--replace", file(""))...)
		wantOutput(t, 2, "cannot name a feed", on("load", "--feed", "", file(""))...)
		if all := wantOutput(t, 0, "", on("triples")...); all != "<urn:x:a> <urn:x:p> <urn:x:shared> .\n" {
			t.Errorf("the store has %s", all)
		}
	})
}

// The oracle is one load of all the rows that should be left.
func TestALogOfTheLastDaysKeepsItsEarlierRows(t *testing.T) {
	const (
		receiveHeader, stockHeader = "Date,Vendor,Theirs,Item,Lot\n", "Date,Type,Order,Item,Lot,Qty\n"
		received                   = "2026-03-05,Farm,W5,Wheat,R5\n2026-03-06,Farm,W6,Wheat,R6\n2026-03-07,Farm,W7,Wheat,R7\n"
		made                       = "2026-03-05,In,O1,Flour,F1,9\n2026-03-06,Out,O2,Wheat,R6,1\n2026-03-06,In,O2,Flour,F2,1\n"
	)
	for name, log := range map[string]struct{ file, header, earlier, was, is string }{
		"a wrong lot and customer": {"ship.csv", shipHeader, shipmentsOf(1, 4), shipmentsOf(5, 9) + "2026-03-09,Typo,Flor,X9,1\n", shipmentsOf(5, 12)},
		"a supplier's wrong lot":   {"receive.csv", receiveHeader, "2026-03-01,Other,W1,Wheat,R6\n", strings.Replace(received, "W6", "W9", 1), received},
		"a later row with no lot":  {"ship.csv", shipHeader, shipmentsOf(1, 4), "2026-03-05,A,Flour,,1\n", "2026-03-05,A,Flour,,1\n" + shipmentsOf(6, 6)},
		"a code of two products":   {"ship.csv", shipHeader, "2026-03-01,A,Bran,F5,1\n", shipmentsOf(5, 6), shipmentsOf(5, 7)},
		"serials of a lot":         {"serials.csv", "Date,Customer,Item,Lot,Serial\n", "2026-03-01,A,Pump,L1,S1\n", "2026-03-05,A,Pump,L2,S2\n", "2026-03-05,A,Pump,L2,S2\n2026-03-06,A,Pump,L2,S3\n"},
		"an order on both sides":   {"stock.csv", stockHeader, "2026-03-02,Out,O1,Wheat,R1,4\n", made + "2026-03-05,Out,O1,Wheat,R9,5\n", made + "2026-03-05,Out,O1,Wheat,R5,5\n"},
	} {
		t.Run(name, func(t *testing.T) {
			export := func(rows string) string {
				return filepath.Join(folderOf(t, "logs.yaml", logsOfAMill, log.file, log.header+rows), log.file)
			}
			onStoreAndServer(t, func(t *testing.T, on func(...string) []string) {
				wantOutput(t, 0, "added", on("load", "--feed", "log", "--replace", export(log.earlier+log.was))...)
				for range 2 {
					wantOutput(t, 0, "from before 2026-03-05", on("load", "--feed", "log", "--replace", export(log.is))...)
					got := strings.Split(wantOutput(t, 0, "", on("triples")...), "\n")
					want := strings.Split(wantOutput(t, 0, "", "triples", "--data", export(log.earlier+log.is)), "\n")
					for _, line := range slices.Concat(got, want) {
						if slices.Contains(got, line) != slices.Contains(want, line) {
							t.Errorf("wanted %t: %s", slices.Contains(want, line), line)
						}
					}
				}
				wantOutput(t, 0, "removed", on("load", "--feed", "log", "--replace", "--force", export(log.is))...)
				if got, want := wantOutput(t, 0, "", on("triples")...), wantOutput(t, 0, "", "triples", "--data", export(log.is)); got != want {
					t.Errorf("after --force the store has\n%s\nwant\n%s", got, want)
				}
			})
		})
	}
}

func TestABackdatedRowCostsALogNoDays(t *testing.T) {
	export := func(rows string) string {
		return filepath.Join(folderOf(t, "logs.yaml", logsOfAMill, "ship.csv", shipHeader+rows), "ship.csv")
	}
	const backdated = "2026-03-02,Late,Flour,F2,1\n"
	store := t.TempDir()
	wantOutput(t, 0, "added", "load", "--store", store, "--feed", "log", "--replace", export(shipmentsOf(1, 20)))
	wantOutput(t, 0, "from before 2026-03-06", "load", "--store", store, "--feed", "log", "--replace", export(shipmentsOf(6, 21)+backdated))
	if got, want := wantOutput(t, 0, "", "triples", "--store", store), wantOutput(t, 0, "", "triples", "--data", export(shipmentsOf(1, 21)+backdated)); got != want {
		t.Errorf("the store has %d triples, want %d", strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}

func TestLogsOfOneFeedEachHaveTheirOwnFirstDate(t *testing.T) {
	onStoreAndServer(t, func(t *testing.T, on func(...string) []string) {
		export := func(first int) string {
			return folderOf(t, "logs.yaml", logsOfAMill, "ship.csv", shipHeader+shipmentsOf(first, 9), "receive.csv", "Date,Vendor,Theirs,Item,Lot\n2026-03-01,Farm,W1,Wheat,R1\n")
		}
		wantOutput(t, 0, "added", on("load", "--feed", "erp", "--replace", export(2))...)
		wantOutput(t, 0, "removed 0 triples, kept", on("load", "--feed", "erp", "--replace", export(5))...)
	})
}

func TestABaseLeavesBareNamesAlone(t *testing.T) {
	onStoreAndServer(t, func(t *testing.T, on func(...string) []string) {
		wantOutput(t, 0, "added", on("load", "--base", "https://us.example/", writeFile(t, "a.csv", "parent,child\nBike,Frame\n"))...)
		wantOutput(t, 0, "added", on("load", "--base", "https://them.example/", writeFile(t, "b.csv", "parent,child\nTube,Steel\n"))...)
		wantOutput(t, 0, "<https://us.example/Frame>", on("triples", "Bike", "*", "*")...)
		wantOutput(t, 0, "<https://them.example/Steel>", on("triples", "https://them.example/Tube", "*", "*")...)
		wantOutput(t, 0, "another namespace", on("load", "--prefix", "=https://them.example/", writeFile(t, "c.ttl", ""))...)
	})
}

func TestOnlyTheRightPrivateTakesAMarkOutOfAFeed(t *testing.T) {
	file := writeFile(t, "access.yaml", accessText("")+fmt.Sprintf("  - {name: job, hash: %q, rights: [write]}\n", access.Hash("job")))
	url := serveInBackground(t, "--store", t.TempDir(), "--access", file)
	load := func(token, text string) []string {
		return []string{"load", "--server", url, "--token", token, "--feed", "f", "--replace", writeFile(t, "f.ttl", sales+text)}
	}
	const mark = ":Rival <http://example.org/NodeOntology#private> true ."
	wantOutput(t, 0, "added", load("job", mark+" :a :b :c .")...)
	wantOutput(t, 0, "removed 1 triple", load("job", mark)...)
	wantOutput(t, 1, "right private", load("job", "")...)
	wantOutput(t, 1, "right private", "feeds", "remove", "f", "--server", url, "--token", "job")
	wantOutput(t, 0, "removed 1 triple", load("staff", "")...)
}

func TestTheBaseOfACallerThatCannotReadLeavesBareNamesAlone(t *testing.T) {
	file := writeFile(t, "access.yaml", accessText("")+fmt.Sprintf("  - {name: job, hash: %q, rights: [write]}\n", access.Hash("job")))
	url := serveInBackground(t, "--store", t.TempDir(), "--access", file)
	for _, base := range []string{"https://us.example/", "https://them.example/"} {
		wantOutput(t, 0, "added", "load", "--server", url, "--token", "job", "--base", base, writeFile(t, "a.csv", "parent,child\nBike,Frame\n"))
	}
	wantOutput(t, 0, "<https://us.example/Frame>", "triples", "--server", url, "--token", "staff", "Bike", "*", "*")
}

func TestABackupThatAnEditorHasSavedKeepsItsFeeds(t *testing.T) {
	store := t.TempDir()
	wantOutput(t, 0, "added 1 triple", "load", "--store", store, writeFile(t, "copy.ttl", "\uFEFF# A backup of a PETS server with its feeds, which pets load restores.\r\n"+
		"# feed {\"name\":\"a\"}\r\n<urn:a> <urn:b> <urn:c> . \r\n# It holds 1 triples.\r\n\r\n"))
	if got := feedsAt(t, "--store", store); got != "a=1" {
		t.Errorf("the feeds are %s", got)
	}
}

func TestABackupRestoresItsFeeds(t *testing.T) {
	from := []string{"--server", serveInBackground(t, "--store", t.TempDir(), "--access", writeFile(t, "access.yaml", accessText(""))), "--token", "staff"}
	logs := folderOf(t, "logs.yaml", "every: 24h\n"+logsOfAMill, "ship.csv", shipHeader+shipmentsOf(1, 3))
	for _, args := range [][]string{{writeFile(t, "a.ttl", sales+`:a :b [:c "x\n# feed"] .`)}, {"--feed", "b", writeFile(t, "b.ttl", sales)}, {"--feed", "log", logs}, {"--feed", "none", writeFile(t, "c.ttl", "")}} {
		wantOutput(t, 0, "added", slices.Concat([]string{"load"}, args, from)...)
	}
	copied := filepath.Join(t.TempDir(), "copy.ttl.gz")
	wantOutput(t, 0, "copied", append([]string{"backup", copied}, from...)...)
	whole, err := os.ReadFile(copied)
	if err != nil {
		t.Fatal(err)
	}
	onStoreAndServer(t, func(t *testing.T, on func(...string) []string) {
		wantOutput(t, 1, "not whole", on("load", writeFile(t, "cut.ttl.gz", string(whole[:len(whole)-30])))...)
		wantOutput(t, 0, "added", on("load", copied)...)
		for _, question := range [][]string{{"feeds", "--format", "json"}, {"triples"}, {"triples", "Bike", "*", "*"}} {
			if got, want := wantOutput(t, 0, "", on(question...)...), wantOutput(t, 0, "", append(question, from...)...); got != want {
				t.Errorf("%v gives\n%s\nwant\n%s", question, got, want)
			}
		}
		wantOutput(t, 0, `"every":"24h`, on("feeds", "--format", "json")...)
	})
}

func TestAShortUploadThatBreaksOffAddsNothing(t *testing.T) {
	url := serveInBackground(t, "--store", t.TempDir())
	connection, err := net.Dial("tcp", strings.TrimPrefix(url, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	fmt.Fprint(connection, "POST /api/triples HTTP/1.1\r\nHost: localhost\r\nContent-Length: 500\r\n\r\n<urn:a> <urn:b> <urn:c> .\n")
	if err := connection.(*net.TCPConn).CloseWrite(); err != nil {
		t.Fatal(err)
	}
	if answer, _ := io.ReadAll(connection); !strings.Contains(string(answer), "broke off") || feedsAt(t, "--server", url) != "" {
		t.Errorf("the answer is %s", answer)
	}
}
