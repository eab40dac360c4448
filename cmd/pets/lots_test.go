package main

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	breadLot = "Product,Product Lot,Ingredient,Ingredient Lot\nBread,0611,Flour,F-88\n"
	icingLot = "Product,Product Lot,Ingredient,Ingredient Lot\nIcing,0611,Sugar,S-3\nCake,C-5,Icing,0611\n"
)

func post(t *testing.T, url, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer staff")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s, %v: %s", response.Status, err, answer)
	}
}

// serveStaff returns the flags that reach a server of a new store as its staff.
func serveStaff(t *testing.T) (url string, flags []string) {
	t.Helper()
	store := filepath.Join(t.TempDir(), "store")
	outputOf(t, "load", "--store", store, writeFile(t, "a.ttl", "<x:a> <x:p> <x:b> ."))
	url = serveInBackground(t, "--store", store, "--access", writeFile(t, "access.yaml", accessText("")))
	return url, []string{"--server", url, "--token", "staff"}
}

func TestALaterLoadsLotGetsTheLongerName(t *testing.T) {
	load := func(where []string) func(string) {
		return func(table string) {
			outputOf(t, append([]string{"load", "--base", firm, writeFile(t, "a.csv", table)}, where...)...)
		}
	}
	check := func(where []string, add func(table string)) {
		for _, table := range []string{breadLot, icingLot, breadLot, icingLot} {
			add(table)
		}
		sameLines(t, columnsOf(t, "code", append([]string{"recall", "F-88"}, where...)...), "F-88", "0611")
		sameLines(t, columnsOf(t, "code", append([]string{"recall", "S-3"}, where...)...), "S-3", "Icing/0611", "C-5")
	}
	store := []string{"--store", filepath.Join(t.TempDir(), "store")}
	check(store, load(store))
	_, server := serveStaff(t)
	check(server, load(server))
	url, server := serveStaff(t)
	check(server, func(table string) { post(t, url+"/api/triples?base="+firm, table) })
}

func TestAPrivateMarkCoversWhatATableNamesAfterIt(t *testing.T) {
	const sold = "Product Lot,Ingredient Lot,Vendor Name,Customer\nC-5,N-1,Nutco,Corner Deli\n"
	for mark, hidden := range map[string]string{"0611": "0611", "Icing": "Icing", "Ingredient": "Sugar", "Customer": "Deli", "N-1": "N-1"} {
		data := []string{
			"--base", firm, "--prefix", "Nutco=x:nutco/", "--data", writeFile(t, "a.csv", breadLot), "--data", writeFile(t, "b.csv", icingLot), "--data", writeFile(t, "c.csv", sold),
		}
		if open := outputOf(t, append([]string{"triples"}, data...)...); !strings.Contains(open, hidden) {
			t.Fatalf("no %s in %s", hidden, open)
		}
		url := serveInBackground(t, append(data, "--data", writeFile(t, "marks.csv", "id,nodeOntology:private\n"+mark+",true"))...)
		if shown := outputOf(t, "triples", "--server", url); strings.Contains(shown, hidden) || !strings.Contains(shown, "C-5") {
			t.Errorf("with a mark on %s:\n%s", mark, shown)
		}
	}
}

func TestALookalikeInAnotherTableIsToldOf(t *testing.T) {
	for _, other := range []string{"parent,child\nBun,f-88\n", "parent,child\nBag,611\n", "subject,predicate,object\nBun,trace:madeFrom,F-88.\n", "subject,predicate,object\nＦ-88,kg,2\n"} {
		_, _, stderr := pets(t, "triples", "--base", firm, "--data", writeFile(t, "a.csv", breadLot), "--data", writeFile(t, "b.csv", other))
		if !strings.Contains(stderr, "b.csv:2: ") {
			t.Errorf("%q gives %q", other, stderr)
		}
	}
}

func TestACellThatListsLotsLeadsToEach(t *testing.T) {
	for _, list := range []string{"F-87, F-88", "F-87;F-88;", "F-88 & F-87", "F-87 / F-88", "F-87\nF-88"} {
		table := writeFile(t, "a.csv", breadLot+"Bun,\"B1 and B2\",Flour,\""+list+"\"\nBag,G1,Bun,B2\nRoll,R1,Flour,F-87\nPie,P1,Flour,F-8/88\n")
		got := columnsOf(t, "code", "recall", "F-88", "--base", firm, "--data", table)
		if len(got) != 7 || !slices.Contains(got, "B1") || !slices.Contains(got, "G1") {
			t.Errorf("%q is in %q", list, got)
		}
		if got = columnsOf(t, "code", "recall", "F-87, F-88", "--base", firm, "--data", table); !slices.Contains(got, "0611") || !slices.Contains(got, "R1") {
			t.Errorf("beside %q, both are in %q", list, got)
		}
	}
}

func TestASecondLoadOfCustomersHasNoWarning(t *testing.T) {
	load := []string{"load", "--base", firm, "--store", filepath.Join(t.TempDir(), "store"), "testdata/tables/customer-column.csv"}
	outputOf(t, load...)
	if _, stdout, stderr := pets(t, load...); stderr != "" || !strings.HasPrefix(stdout, "added 0") {
		t.Error(stdout, stderr)
	}
}

func TestAnUploadChoosesItsSheet(t *testing.T) {
	workbook, err := os.ReadFile("testdata/workbooks/hidden.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	url, server := serveStaff(t)
	post(t, url+"/api/triples?sheet=Old&base="+firm, string(workbook))
	sameLines(t, columnsOf(t, "code", append([]string{"trace", "Table"}, server...)...), "Table", "OldLeg")
	post(t, url+"/api/triples?sheet=Old&sheet=S1&base="+firm, string(workbook))
	sameLines(t, columnsOf(t, "code", append([]string{"trace", "Table"}, server...)...), "Table", "Leg", "OldLeg")
}

func TestATableSavedAsTextIsNotLeftOutSilently(t *testing.T) {
	for text, isTable := range map[string]bool{"parent,child\nBun,F-88\n": true, "Erzeugnis\tZutat\nBun\tF-88\n": true, "Exported on Monday, by hand.\nAsk first.\n": false} {
		folder := filepath.Dir(writeFile(t, "a.csv", breadLot))
		replace(t, filepath.Join(folder, "more.txt"), text)
		warnings := reportOf(t, "recall", "F-88", "--base", firm, "--data", folder).Warnings
		if strings.Contains(strings.Join(warnings, " "), "more.txt") != isTable {
			t.Errorf("%q gives %q", text, warnings)
		}
	}
}

func TestEveryReportNamesWhatWasLeftOut(t *testing.T) {
	folder := filepath.Dir(writeFile(t, "a.ttl", sales+":Bike <urn:pets:trace:madeFrom> :Tube ."))
	server := startLogged(t, "--base", firm, "--data", folder, "--data", "testdata/workbooks/hidden.xlsx",
		"--access", writeFile(t, "access.yaml", accessText("'trace:madeFrom'", "shop")))
	report := func(token string) string {
		_, stdout, stderr := pets(t, "trace", "<urn:x:Bike>", "--server", server.url, "--token", token, "--format", "json")
		return stdout + stderr
	}
	if got := report("staff"); !strings.Contains(got, `left out sheet \"Old\" of hidden.xlsx, so`) {
		t.Error(got)
	}
	replace(t, filepath.Join(folder, "rival.json"), "{}")
	server.await(t, "msg=reloaded part=data")
	if got := report("staff"); !strings.Contains(got, "left out rival.json, sheet") || strings.Contains(got, folder) {
		t.Error(got)
	}
	if got := report("shop"); !strings.Contains(got, "left out some of its files") || strings.Contains(got, "rival") || strings.Contains(got, "Old") {
		t.Error(got)
	}
}
