package main

import (
	"cmp"
	"crypto/sha256"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"

	"github.com/xuri/excelize/v2"
)

const harborLogs = "testdata/harbor"

var harborTables = []string{"shipping", "production", "adjustments", "receiving"}

func harborFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(harborLogs, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// folderOf takes pairs of a file's name and its text.
func folderOf(t *testing.T, pairs ...string) string {
	t.Helper()
	folder := t.TempDir()
	for pair := range slices.Chunk(pairs, 2) {
		if err := os.WriteFile(filepath.Join(folder, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func harborWith(t *testing.T, settings string, more ...string) string {
	for _, table := range harborTables {
		more = append(more, table+".csv", harborFile(t, table+".csv"))
	}
	return folderOf(t, append(more, "logs.yaml", settings)...)
}

func sortedCodes(t *testing.T, args ...string) string {
	t.Helper()
	codes := columnsOf(t, "code", args...)
	for i, code := range codes {
		codes[i] = strings.TrimPrefix(code, "(01)"+nutcoGTIN+"(10)")
	}
	slices.Sort(codes)
	return strings.Join(codes, " ")
}

func checkHarbor(t *testing.T, flags ...string) {
	t.Helper()
	for question, want := range map[string]string{
		"recall 0000004721":                          "0000004721 C1105 C1110 C1113",
		"recall Peanut butter from Nutco, lot 2611B": "0000004722 2611B C1113 C1123",
		"recall 0000004711":                          "0000004711 C1105 C1110 C1113 S1116 SILO1",
		"recall 0000004712":                          "0000004712 C1110 C1113 S1116 SILO1",
		"recall 0000004713":                          "0000004713 C1123 SILO1",
		"recall 307":                                 "0000004731 307 C1105 C1110 C1113",
	} {
		if got := sortedCodes(t, append(strings.SplitN(question, " ", 2), flags...)...); got != want {
			t.Errorf("%s: got %s, want %s", question, got, want)
		}
	}
	ask := func(titles string, args ...string) []string {
		return slices.Sorted(slices.Values(columnsOf(t, titles, append(args, flags...)...)))
	}
	sameLines(t, ask("document,to,lot,quantity,unit,returned", "recall", "0000004721", "--by", "shipment"), "IF-2001 | FreshMart | C1105 | 300 | cs | 0",
		"IF-2002 | Bistro | C1105 | 150 | cs | 30", "IF-2003 | FreshMart | C1110 | 400 | cs | 0", "IF-2004 | Corner Deli | C1110 | 100 | cs | 0", "IF-2005 | Bistro | C1113 | 350 | cs | 0")
	sameLines(t, ask("document,lot", "recall", "Peanut butter", "--from", "2026-11-20", "--to", "2026-11-25", "--by", "shipment"), "IF-2005 | C1113", "IF-2007 | C1123")
	sameLines(t, slices.DeleteFunc(ask("code,total", "trace", "C1113"), func(line string) bool { return line[0] != '0' && line[0] != 'C' }),
		"0000004711 | ", "0000004712 | ", "0000004721 | 15", "0000004722 | 300", "0000004731 | 4", "C1110 | 20", "C1113 | 1")
	status, _, stderr := pets(t, append([]string{"recall", "2611A"}, flags...)...)
	if status == 0 || strings.Count(stderr, ", lot ") != 2 || !strings.Contains(stderr, "Wheat flour from Millstone") || !strings.Contains(stderr, "Peanut butter from Nutco") {
		t.Errorf("status %d: %s", status, stderr)
	}
	if tree := outputOf(t, append([]string{"trace", "S1116"}, flags...)...); !strings.Contains(tree, "untraced") {
		t.Error(tree)
	}
}

func TestABakerysLogsAreReadInEveryWay(t *testing.T) {
	settings := filepath.Join(harborLogs, "logs.yaml")
	t.Run("data", func(t *testing.T) { checkHarbor(t, "--data", harborLogs) })
	t.Run("a load for each table", func(t *testing.T) {
		store := filepath.Join(t.TempDir(), "store")
		for _, table := range append(harborTables, harborTables...) {
			outputOf(t, "load", "--store", store, filepath.Join(harborLogs, table+".csv"))
		}
		checkHarbor(t, "--store", store)
	})
	t.Run("loaded through a server", func(t *testing.T) {
		_, flags := serveStaff(t)
		outputOf(t, append([]string{"load", harborLogs}, flags...)...)
		checkHarbor(t, flags...)
	})
	t.Run("uploads", func(t *testing.T) {
		store := filepath.Join(t.TempDir(), "store")
		outputOf(t, "load", "--store", store, writeFile(t, "a.ttl", "<x:a> <x:p> <x:b> ."))
		url := serveInBackground(t, "--store", store, "--logs", settings, "--access", writeFile(t, "access.yaml", accessText("")))
		for i, table := range harborTables {
			post(t, url+"/api/triples"+[]string{"", "?name=" + table + ".csv"}[i%2], harborFile(t, table+".csv"))
		}
		checkHarbor(t, "--server", url, "--token", "staff")
	})
	t.Run("pets map", func(t *testing.T) {
		folder := harborWith(t, "")
		status, drafted, stderr := pets(t, "map", folder, "--firm", "Harbor Foods")
		if status != 0 || !strings.Contains(stderr, "5 November 2026: made 500 cs of PB cookie, lot C1105, from 400 kg of Peanut butter, lot 0000004721") ||
			!strings.Contains(stderr, "vessels: [SILO1]") {
			t.Fatalf("status %d: %s", status, stderr)
		}
		checkHarbor(t, "--data", folder, "--logs", writeFile(t, "told.yaml", drafted+"vessels: [SILO1]\ndates: mdy\n"))
	})
	t.Run("a workbook", func(t *testing.T) {
		book := harborWorkbook(t)
		drafted := outputOf(t, "map", book, "--firm", "Harbor Foods", "--vessel", "SILO1", "--decimal", ",")
		checkHarbor(t, "--data", book, "--logs", writeFile(t, "told.yaml", drafted))
		if triples := outputOf(t, "triples", "--data", book, "--logs", writeFile(t, "told.yaml", drafted)); !strings.Contains(triples, `"3500.125"`) {
			t.Error("a cell's number depends on the decimal mark of texts")
		}
		status, _, stderr := pets(t, "triples", "--data", book, "--logs", writeFile(t, "told.yaml", strings.Replace(drafted, "sheet: shipping", "sheet: sent", 1)))
		if status != exitFailed || !strings.Contains(stderr, `sheet "shipping", row 1`) {
			t.Errorf("status %d: %s", status, stderr)
		}
	})
}

// harborWorkbook has a sheet for each table, with real dates, and the flour's first quantity as a number.
func harborWorkbook(t *testing.T) (path string) {
	book := excelize.NewFile()
	for _, table := range harborTables {
		reader := csv.NewReader(strings.NewReader(harborFile(t, table+".csv")))
		if table == "adjustments" {
			reader.Comma = ';'
		}
		records, err := reader.ReadAll()
		_, _ = book.NewSheet(table)
		for line, record := range records {
			cells := make([]any, len(record))
			for i, text := range record {
				cells[i] = strings.TrimSuffix(strings.Replace(text, ",", "", strings.Count(text, ".")), ".000")
				for _, layout := range []string{"1/2/2006", "02.01.2006", time.DateOnly} {
					if day, err := time.Parse(layout, text); err == nil {
						cells[i] = day
					}
				}
				if text == "3,500.000" {
					cells[i] = 3500.125
				}
			}
			at, _ := excelize.CoordinatesToCellName(1, line+1)
			err = cmp.Or(err, book.SetSheetRow(table, at, &cells))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	path = filepath.Join(t.TempDir(), "month.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestALogWithNoEntryIsRefused(t *testing.T) {
	for _, table := range harborTables {
		status, _, stderr := pets(t, "triples", "--base", firm, "--data", writeFile(t, table+".csv", harborFile(t, table+".csv")))
		if status != exitFailed || !strings.Contains(stderr, "pets map") {
			t.Errorf("%s: status %d: %s", table, status, stderr)
		}
	}
	for _, table := range []string{"Product Lot,Ingredient Lot,Supplier,Qty,Date\nB1,F1,Mill,4,2026-11-05\n", "Lot ID,Customer,Qty,Date\nB1,Deli,4,2026-11-05\n"} {
		outputOf(t, "triples", "--base", firm, "--data", writeFile(t, "lots.csv", table))
	}
}

const (
	nutcoSettings = `firm: Nutco
base: https://nutco.example/
parties: {C-42: "https://harbor.example/"}
logs:
  - {files: made.csv, kind: production, columns: {date: Date, product: Item, gtin: GTIN, lot: Lot, quantity: Kg, unit: {value: kg}, input-product: Nuts, input-lot: Crop}}
  - {files: sent.csv, kind: shipments, columns: {date: Date, product: Item, lot: Lot, quantity: Kg, unit: {value: kg}, party: To}}
`
	nutcoSent     = "Date,Item,Lot,Kg,To\n2026-11-02,N-1,2611A,1000,C-42\n2026-11-02,N-2,2611A,70,Rival\n"
	nutcoGTIN     = "09521001000017"
	harborOfTrade = "base: https://harbor.example/\nparties: {Nutco: 'https://nutco.example/'}\n"
	nutcoEvents   = `{"type": "TransformationEvent", "eventTime": "2026-11-01T08:00:00Z", "inputQuantityList": [{"epcClass": "https://nutco.example/P-7"}],
		"outputQuantityList": [{"epcClass": "https://id.gs1.org/01/09521001000017/10/2611A"}]}`
)

func TestLotsMeetAcrossFirms(t *testing.T) {
	nutco := func(first, second string) string {
		made := "Date,Item,GTIN,Lot,Kg,Nuts,Crop\n2026-11-01,N-1," + first + ",2611A,5000,Peanuts,P-7\n2026-11-01,N-2," + second + ",2611A,900,Almonds,A-3\n"
		return folderOf(t, "logs.yaml", nutcoSettings, "made.csv", made, "sent.csv", nutcoSent)
	}
	settings := harborOfTrade + harborFile(t, "logs.yaml")
	plain := harborWith(t, settings)
	withGTIN := harborWith(t, settings+"  - {files: items.csv, kind: products, columns: {product: Item, gtin: GTIN}}\n", "items.csv", "Item,GTIN\nPeanut butter,"+nutcoGTIN)
	for name, c := range map[string]struct {
		harbor, nutco string
		hasAlmonds    bool
	}{
		"by code, which fits two lots":  {plain, nutco("", ""), true},
		"only the supplier has GTINs":   {plain, nutco(nutcoGTIN, "09521001000024"), true},
		"only the buyer has one":        {withGTIN, nutco("", ""), true},
		"by GTIN":                       {withGTIN, nutco(nutcoGTIN, "09521001000024"), false},
		"EPCIS, by GTIN":                {withGTIN, folderOf(t, "events.json", nutcoEvents), false},
		"EPCIS, by code":                {plain, folderOf(t, "events.json", nutcoEvents, "logs.yaml", "base: https://nutco.example/"), false},
		"a table that has the bare lot": {plain, folderOf(t, "lots.csv", "@prefix : <https://nutco.example/>\nparent,child\n2611A,P-7\n"), false},
	} {
		t.Run(name, func(t *testing.T) {
			urls := servePartners(t, []string{c.harbor, c.nutco}, func(int, int) bool { return true })
			checkHarbor(t, "--server", urls[0])
			sameLines(t, columnsOf(t, "from", "recall", "C1123", "--by", "shipment", "--server", urls[0]), "Harbor Foods")
			for _, flags := range [][2][]string{{{"--server", urls[0]}, {"--server", urls[1]}}, {{"--data", c.harbor, "--data", c.nutco}, {"--data", c.harbor, "--data", c.nutco}}} {
				if got := sortedCodes(t, append([]string{"recall", "P-7"}, flags[1]...)...); got != "0000004721 2611A C1105 C1110 C1113 P-7" {
					t.Errorf("the recall with %s has %s", flags[1][0], got)
				}
				if traced := sortedCodes(t, append([]string{"trace", "C1105"}, flags[0]...)...); !strings.Contains(traced, "P-7") || strings.Contains(traced, "A-3") != c.hasAlmonds {
					t.Errorf("the trace with %s has %s", flags[0][0], traced)
				}
			}
		})
	}
}

func TestALotOfAnotherSpellingIsFollowedWithANote(t *testing.T) {
	folder := harborWith(t, harborFile(t, "logs.yaml"), "shipping-2.csv", strings.SplitAfter(harborFile(t, "shipping.csv"), "\n")[0]+"IF-9,11/25/2026,,Inn,,Cookies,C1123,5,CS,\n")
	sameLines(t, reportOf(t, "recall", "0000004722", "--data", folder).lines(), "0000004722 to Harbor Foods", "C1113 to Bistro", "C1123 to FreshMart",
		"C1123 to Inn ? may hold it: a lot on the way is never made or received, and another of its code is")
}

func TestAPrivateMarkCoversWhatALogNamesAfterIt(t *testing.T) {
	for mark, hidden := range map[string][]string{"Shortbread": {"Shortbread", "S1116"}, "PB_cookie/lot/C1123": {"C1123"}, "party/Bistro": {"Bistro"}, "party/Henny_Farm": {"Henny"}} {
		data := []string{"--base", firm, "--data", harborLogs}
		open := outputOf(t, append([]string{"triples"}, data...)...)
		url := serveInBackground(t, append(data, "--data", writeFile(t, "marks.ttl", "<"+firm+mark+"> "+string(rdf.Private)+" true ."))...)
		shown := outputOf(t, "triples", "--server", url)
		for _, text := range hidden {
			if !strings.Contains(open, text) || strings.Contains(shown, text) {
				t.Errorf("with a mark on %s: %q", mark, slices.DeleteFunc(strings.Split(shown, "\n"), func(line string) bool { return !strings.Contains(line, text) }))
			}
		}
	}
}

func TestAProductIsFoundByItsNumberAndItsName(t *testing.T) {
	store := filepath.Join(t.TempDir(), "store")
	outputOf(t, "load", "--store", store, harborLogs)
	outputOf(t, "load", "--store", store, folderOf(t, "items.csv", "No,Name\n307,Shortbread\n100020,Peanut butter\n",
		"logs.yaml", "firm: Harbor Foods\nlogs: {files: items.csv, kind: products, columns: {product: No, name: Name}}"))
	for _, text := range []string{"100020", "peanut butter"} {
		if got := sortedCodes(t, "recall", text, "--store", store); got != "0000004721 0000004722 C1105 C1110 C1113 C1123 Peanut butter" {
			t.Errorf("%s: %s", text, got)
		}
	}
	if status, _, stderr := pets(t, "recall", "307", "--store", store); status == 0 || !strings.Contains(stderr, "Shortbread") || !strings.Contains(stderr, "eggs") {
		t.Errorf("a product's number that is a lot's code too: %s", stderr)
	}
}

func TestARowWithNoLotMayHoldTheLotsThatWereThereByThen(t *testing.T) {
	header := func(table string) string { return strings.SplitAfter(harborFile(t, table), "\n")[0] }
	folder := harborWith(t, harborFile(t, "logs.yaml"),
		"receiving-2.csv", header("receiving.csv")+",11/16/2026,,,Salt,N1,,Saltco,,9,KG,,\n,11/17/2026,,,Salt,N2,,Saltco,,9,KG,,\n",
		"production-2.csv", header("production.csv")+"MO/9,2026-11-25,Crackers,K1,5,cs,Salt,N0,1,kg\n",
		"shipping-2.csv", header("shipping.csv")+"IF-8,11/22/2026,,Early Inn,,PB cookie,,5,CS,\nIF-9,11/23/2026,,Late Inn,,PB cookie,,5,CS,\n")
	for question, want := range map[string]string{"N1": "N1 S1116 Salt", "N2": "N2", "N2 --any-time": "N2 S1116 Salt", "N0": "K1 N0 S1116 Salt", "N2 N1": "N1 N2 S1116 Salt"} {
		if got := sortedCodes(t, append([]string{"recall", "--data", folder}, strings.Fields(question)...)...); got != want {
			t.Errorf("%s: got %s, want %s", question, got, want)
		}
	}
	sameLines(t, slices.Sorted(slices.Values(columnsOf(t, "to", "recall", "C1123", "--by", "shipment", "--data", folder))), "FreshMart", "Late Inn")
	if lines := reportOf(t, "recall", "N1", "--data", folder).lines(); !strings.HasSuffix(lines[1], noLot) {
		t.Error(lines)
	}
}

func TestLotsMeetUnderTheGrantsOfTheManual(t *testing.T) {
	const shared = "rdfs:label, a, trace:product"
	made := "Date,Item,GTIN,Lot,Kg,Nuts,Crop\n2026-11-01,N-1,,2611A,5000,Peanuts,P-7\n2026-11-01,N-1,,2611Z,900,Peanuts,P-9\n"
	folders := []string{harborWith(t, harborOfTrade+harborFile(t, "logs.yaml")), folderOf(t, "logs.yaml", nutcoSettings, "made.csv", made, "sent.csv", nutcoSent)}
	grants := []string{
		"{from: ['<https://nutco.example/>/^trace:sender/^trace:event'], steps: [^trace:madeFrom, ^trace:contains, trace:event, trace:sender, trace:receiver, " + shared + "]}",
		"{from: ['<https://harbor.example/>/^trace:receiver/^trace:event'], steps: [trace:madeFrom, trace:contains, " + shared + "]}",
	}
	addresses := unusedAddresses(t, 2)
	var flags [2][]string
	for own, other := range []int{1, 0} {
		access := fmt.Sprintf("anonymous: []\ncallers:\n  - {name: staff, hash: 'sha256:%x', rights: [read]}\n  - {name: other, hash: 'sha256:%x', grant: %s}\n"+
			"partners:\n  - {name: other, url: 'http://%s', token: other}\n", sha256.Sum256([]byte("staff")), sha256.Sum256([]byte("other")), grants[own], addresses[other])
		flags[own] = []string{"--token", "staff", "--server", serveInBackground(t, "--listen", addresses[own], "--data", folders[own], "--access", writeFile(t, "access.yaml", access))}
	}
	codes := func(server int, args ...string) (codes string) {
		for _, row := range reportOf(t, append(args, flags[server]...)...).Rows {
			codes += row.Code + " "
		}
		return codes
	}
	nettest.Eventually(t, "the supplier's recall reaches the bakery", func() bool { return strings.Contains(codes(1, "recall", "P-7"), "C1113") })
	nettest.Eventually(t, "the bakery's trace reaches the supplier", func() bool { return strings.Contains(codes(0, "trace", "C1105"), "P-7") })
	if all := codes(1, "recall", "P-7") + codes(0, "trace", "C1105"); strings.Contains(all, "C1123") || strings.Contains(all, "P-9") {
		t.Error(all)
	}
}
