package main

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/api"
	"pets/internal/api/client"
	"pets/internal/node/admin"
)

// withLogs is a home with a firm's exports, and no word on how to read them.
func withLogs(t *testing.T, name string, args ...string) *site {
	f := newHome(t, name, args...)
	if err := os.CopyFS(filepath.Join(f.home, dataFolder), os.DirFS("../../exampledata/firms/"+name)); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAHomeReadsOnlyTheLogsThatLeaveNoQuestion(t *testing.T) {
	const unclear = "Date,Customer,Product,Lot,Quantity\n03/04/2026,Deli,PB cookie,C1113,5\n"
	f := withLogs(t, "harbor").put("data/parts.csv", "parent,child\nBike,Tube\n").start()
	if got := f.does("recall", "F-9"); !strings.Contains(got, "C1113") || !strings.Contains(f.file("data/logs.yaml"), "vessels: SILO1") || strings.Contains(f.file("data/logs.yaml"), "parts") {
		t.Errorf("%s\n%s", got, f.file("data/logs.yaml"))
	}
	if got := f.does("map"); !strings.Contains(got, "base: https://harbor.example/") || !strings.Contains(got, "kind: receipts") {
		t.Error(got)
	}
	f.put("data/sales.csv", unclear).await(t, "not loaded.*sales.csv")
	f.refuses("incomplete", "recall", "F-9")
	f.put("data/sales.csv", strings.Replace(unclear, "03/04/2026", "2026-11-20", 1)).await(t, "msg=loaded.*sales.csv")
	f.does("recall", "F-9")

	_, own, _ := strings.Cut(f.file("data/logs.yaml"), "\n")
	f.put("data/logs.yaml", own).put("data/more.csv", f.file("data/sales.csv")).await(t, "not loaded.*more.csv")
	if f.file("data/logs.yaml") != own {
		t.Errorf("it wrote in settings that are not its own:\n%s", f.file("data/logs.yaml"))
	}
}

func (f *site) send(route, name, mends, content string, answer any) error {
	server, _ := client.New(f.url, tokenIn(f.does("link")), nil)
	parameters := url.Values{"mends": {mends}, "stored": {map[bool]string{true: "true", false: "false"}[content == ""]}}
	response, err := server.Do(f.t.Context(), http.MethodPost, route+"/"+url.PathEscape(name), parameters, "", strings.NewReader(content))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	return json.NewDecoder(response.Body).Decode(answer)
}

func TestAFileThatIsSentChangesOnlyWhatItShould(t *testing.T) {
	const settings = "# ours\nfirm: Harbor\nlogs:\n  - files: out*.csv # from the ERP\n    kind: shipments\n    every: 9000h\n    columns: {date: Day, party: To, product: Item, lot: Code}\n"
	const shipped = "Day,To,Item,Code,Other\n2026-11-20,Deli,Jam,J1,K1\n"
	f := newHome(t, "harbor").put("data/logs.yaml", settings).start()
	var loaded admin.Loaded
	for name, content := range map[string]string{
		"../access.yaml": sales, "a/../../b.ttl": sales, "/b.ttl": sales, ".hidden.ttl": sales, "a/logs.yaml": "logs: []", "a\n.ttl": sales, "cut.ttl": sales + ":a :b", "notes.docx": "x", "absent.csv": "",
	} {
		if err := f.send(api.RouteFiles, name, "", content, &loaded); !isRefusedAs(err, admin.Invalid) && !isRefusedAs(err, admin.Missing) {
			t.Errorf("%q: %v", name, err)
		}
	}
	for _, mends := range []string{"{", `{"zone": "Mars"}`, `{"tables": [{"kind": "poems"}]}`, `{"tables": [{"kind": ""}]}`, `{"tables": [{"kind": "shipments", "columns": {"lot": ["Gone"]}}]}`} {
		if err := f.send(api.RouteFiles, "out1.csv", mends, shipped, &loaded); !isRefusedAs(err, admin.Invalid) {
			t.Errorf("%s: %v", mends, err)
		}
	}
	var reading admin.Reading
	if err := f.send(api.RouteReadings, "out1.csv", "", shipped, &reading); err != nil || reading.Events != 1 || !strings.Contains(reading.Tables[0].Rows[0], "lot J1, to Deli") {
		t.Errorf("%+v, %v", reading, err)
	}
	if left, _ := os.ReadDir(filepath.Join(f.home, dataFolder)); len(left) != 1 || f.file("data/logs.yaml") != settings {
		t.Fatalf("the folder has %v, and\n%s", left, f.file("data/logs.yaml"))
	}

	if err := f.send(api.RouteFiles, "2026/out1.csv", "", shipped, &loaded); err != nil || loaded.Triples == 0 || f.file("data/logs.yaml") != settings {
		t.Fatalf("%+v, %v", loaded, err)
	}
	f.does("recall", "J1")
	mends := `{"tables": [{"kind": "shipments", "columns": {"date": ["Day"], "party": ["To"], "product": ["Item"], "lot": ["Other"]}}]}`
	if err := f.send(api.RouteFiles, "2026/out1.csv", mends, "", &loaded); err != nil || loaded.Error != "" {
		t.Fatalf("%+v, %v", loaded, err)
	}
	f.does("recall", "K1")
	// One whose columns have changed gets an entry of its own.
	if err := f.send(api.RouteFiles, "out2.csv", "", "Date,Customer,Product,Lot,Quantity\n2026-11-21,Deli,Jam,J2,5\n", &loaded); err != nil || loaded.Error != "" {
		t.Fatalf("%+v, %v", loaded, err)
	}
	f.does("recall", "J2", "K1")
	for _, want := range []string{"# ours", "# from the ERP", "every: 9000h", "lot: Other", "files: out2.csv"} {
		if !strings.Contains(f.file("data/logs.yaml"), want) {
			t.Errorf("no %q in\n%s", want, f.file("data/logs.yaml"))
		}
	}
	if !strings.Contains(f.file(homeAuditFile), `"route":"/api/admin/files/out2.csv"`) {
		t.Error(f.file(homeAuditFile))
	}
}
