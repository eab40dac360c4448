package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
)

func backdate(t *testing.T, age time.Duration, paths ...string) {
	t.Helper()
	for _, path := range paths {
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
	}
}

func awaitFeeds(t *testing.T, url, fragment string) {
	t.Helper()
	nettest.Eventually(t, "the feeds have "+fragment, func() bool { return strings.Contains(feedsAt(t, "--server", url)+";", fragment) })
}

func TestAWatchedFileIsFollowedAndItsFailureIsAGap(t *testing.T) {
	t.Parallel()
	folder := folderOf(t, "logs.yaml", logsOfAMill, "ship.csv", shipHeader+shipmentsOf(1, 8), "notes.zip", "")
	log := filepath.Join(folder, "ship.csv")
	server := startLogged(t, "--store", t.TempDir(), "--watch", folder)
	recall := func(lot string) []string {
		return []string{"recall", "--server", server.url, "--format", "json", "--feeds", lot}
	}
	wantOutput(t, 0, `"feeds":["ship.csv"]`, recall("F8")...)
	server.await(t, "feed=ship.csv")

	replace(t, log, shipHeader+strings.Replace(shipmentsOf(1, 8), "Shop 8", "Bakery", 1))
	server.await(t, "loaded.*feed=ship.csv")
	if report := wantOutput(t, 0, "Bakery", recall("F8")...); strings.Contains(report, "Shop 8") {
		t.Errorf("the corrected row is still there: %s", report)
	}

	for _, broken := range []string{shipHeader + shipmentsOf(1, 1), "Date,Lot\n"} {
		replace(t, log, broken)
		server.await(t, "not loaded.*feed=ship.csv")
		awaitFeeds(t, server.url, ",error,stale")
		if report := wantOutput(t, exitIncomplete, `"code":"stale"`, recall("F8")...); !strings.Contains(report, "Bakery") {
			t.Errorf("the old data is gone: %s", report)
		}
		wantOutput(t, exitIncomplete, "stale", recall("F9")...)
		wantOutput(t, exitIncomplete, "stale", "query", "--server", server.url, "Flour/^trace:product")
	}
	replace(t, log, shipHeader+shipmentsOf(1, 9))
	nettest.Eventually(t, "the feed is mended", func() bool { return !strings.Contains(feedsAt(t, "--server", server.url), "stale") })
	wantOutput(t, 0, "Shop 9", recall("F9")...)

	replace(t, filepath.Join(folder, "logs.yaml"), strings.Replace(logsOfAMill, "mill.example", "new.example", 1))
	nettest.Eventually(t, "the log is read again", func() bool {
		return !strings.Contains(wantOutput(t, 0, "", "triples", "--server", server.url), "mill.example")
	})

	if err := os.Remove(log); err != nil {
		t.Fatal(err)
	}
	awaitFeeds(t, server.url, ",missing;")
	wantOutput(t, 0, "Shop 9", recall("F9")...)
}

func TestAWatchedEventReturnsWhenItsWithdrawalIsTakenBack(t *testing.T) {
	t.Parallel()
	other := shippingOf("urn:uuid:2", "2", "")
	folder := folderOf(t, "a.json", documentOf(shippingOf("urn:uuid:1", "1", "")), "b.json", documentOf(other, shippingOf("urn:uuid:1", "1", declaredWrong)))
	url := serveInBackground(t, "--store", t.TempDir(), "--watch", folder)
	awaitEvents := func(count int) {
		nettest.Eventually(t, fmt.Sprint("there are events: ", count), func() bool {
			return strings.Count(wantOutput(t, 0, "", "triples", "--server", url, "*", "a", "trace:Event"), "\n") == count
		})
	}
	awaitFeeds(t, url, "b.json")
	awaitEvents(1)
	replace(t, filepath.Join(folder, "b.json"), documentOf(other))
	awaitEvents(2)
}

func TestWatchedLogsAreReadAsOneLoadIs(t *testing.T) {
	t.Parallel()
	settings := harborFile(t, "logs.yaml") + "  - {files: suppliers.csv, kind: parties, columns: {party: Name, gln: GLN}}\n"
	folder := harborWith(t, settings, "suppliers.csv", "Name,GLN\nBistro,4012345000009\n")
	url := serveInBackground(t, "--store", t.TempDir(), "--watch", folder)
	checkHarbor(t, "--server", url)
	wantOutput(t, 0, "/417/4012345000009>", "triples", "--server", url, "*", "trace:receiver", "*")
}

func TestAPartnerIsToldOfALateFeedAndNotItsName(t *testing.T) {
	t.Parallel()
	const bought = "@prefix : <urn:x:> . :Bike <urn:pets:trace:madeFrom> <https://mill.example/Flour/lot/F1> ."
	for age, wantStatus := range map[time.Duration]int{23 * time.Hour: 0, 26 * time.Hour: exitIncomplete} {
		folder := folderOf(t, "logs.yaml", "every: 24h\n"+logsOfAMill, "ship-secret.csv", shipHeader+shipmentsOf(1, 2))
		backdate(t, age, filepath.Join(folder, "ship-secret.csv"))
		mill := serveInBackground(t, "--name", "mill", "--store", t.TempDir(), "--watch", folder, "--access", writeFile(t, "access.yaml",
			fmt.Sprintf("callers:\n  - {name: shop, hash: %q, rights: [read]}\n", access.Hash("shop"))))
		shop := serveInBackground(t, "--name", "shop", "--data", writeFile(t, "shop.ttl", bought), "--partner", "mill="+mill, "--peer-token", "mill=shop")
		report := wantOutput(t, wantStatus, `"freshness":[{"server":"mill","loaded":"`+time.Now().Add(-age).UTC().Format("2006")+"-", "trace", "--server", shop, "--format", "json", "Bike")
		if strings.Contains(report, `"code":"stale","reason":"stale","server":"mill"`) != (wantStatus != 0) || strings.Contains(report, "secret") || strings.Contains(report, "last loaded") {
			t.Errorf("after %v: %s", age, report)
		}
	}
}

func TestDataThatFailsToReloadIsStale(t *testing.T) {
	t.Parallel()
	data := writeFile(t, "sales.ttl", sales)
	url := serveInBackground(t, "--data", data)
	for _, step := range []struct {
		text   string
		status int
	}{{sales + ":cut", exitIncomplete}, {sales, 0}} {
		replace(t, data, step.text)
		nettest.Eventually(t, fmt.Sprint("the status is ", step.status), func() bool {
			status, stdout, _ := pets(t, "query", "--server", url, "Bike/soldTo")
			return status == step.status && strings.Contains(stdout, "Shop")
		})
	}
}
