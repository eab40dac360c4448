package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/pgtest"
)

// palletsOf makes a lot into pallets of 12 cases, and ships each.
func palletsOf(code string, pallets int) string {
	var events []string
	for i := range pallets {
		var names []string
		for j := range 12 {
			names = append(names, fmt.Sprintf("urn:x:%s:case:%d:%d", code, i, j))
		}
		cases, _ := json.Marshal(names)
		at := func(hour int) string {
			return fmt.Sprintf(`"eventTime": "2026-03-01T%d:00:00Z", "eventTimeZoneOffset": "+00:00"`, hour)
		}
		events = append(events,
			fmt.Sprintf(`{"type": "TransformationEvent", %s, "inputQuantityList": [{"epcClass": %q}], "outputEPCList": %s}`, at(10), lotNamed(code), cases),
			fmt.Sprintf(`{"type": "AggregationEvent", %s, "action": "ADD", "parentID": "urn:x:%s:pallet:%d", "childEPCs": %s}`, at(11), code, i, cases),
			fmt.Sprintf(`{"type": "ObjectEvent", %s, "action": "OBSERVE", "bizStep": "shipping", "epcList": ["urn:x:%s:pallet:%d"],
				"destinationList": [{"type": "owning_party", "destination": "urn:x:shop"}]}`, at(12), code, i))
	}
	return documentOf(events...)
}

func TestAStoreInPostgreSQL(t *testing.T) {
	database := pgtest.New(t)
	t.Run("a recall's statements do not grow with its things", func(t *testing.T) {
		url, folder, counts := database.NewURL(), t.TempDir(), []int(nil)
		for code, pallets := range map[string]int{"FEW": 40, "MANY": 240} {
			file := writeFile(t, code+".json", palletsOf(code, pallets))
			outputOf(t, "load", "--store", url, "--feed", code, file)
			outputOf(t, "load", "--store", folder, "--feed", code, file)
		}
		for _, code := range []string{"FEW", "MANY"} {
			var got string
			statements, err := database.Statements(func() { got = outputOf(t, "recall", code, "--feeds", "--format", "csv", "--store", url) })
			if want := outputOf(t, "recall", code, "--feeds", "--format", "csv", "--store", folder); err != nil || got != want || strings.Count(got, "\n") < 40*13 {
				t.Fatalf("got %.500s and %v, want %.500s", got, err, want)
			}
			counts = append(counts, len(statements))
		}
		if t.Log(counts); counts[0] == 0 || counts[1] > counts[0]*3/2 {
			t.Errorf("six times the things take %d statements, and not %d", counts[1], counts[0])
		}
	})
	t.Run("a firm moves there and back", func(t *testing.T) { checkMoving(t, database.NewURL()) })
	t.Run("a password is not told, and names no folder", func(t *testing.T) {
		t.Chdir(t.TempDir())
		wrong := strings.Replace(database.URLVia(database.Address()), database.Password, "hunter2", 1)
		for url, want := range map[string]string{wrong: "refused the login", "x" + wrong: "begins with postgres://", "user=pets password=hunter2": "takes a folder"} {
			status, stdout, stderr := pets(t, "serve", "--listen", "127.0.0.1:0", "--store", url)
			if made, _ := os.ReadDir("."); status == exitComplete || !strings.Contains(stderr, want) || strings.Contains(stdout+stderr, "hunter2") || len(made) > 0 {
				t.Errorf("status %d, the files %v, and %s%s", status, made, stdout, stderr)
			}
		}
	})
}

func checkMoving(t *testing.T, url string) {
	firm := newHome(t, "harbor").put("data/pallets.json", palletsOf("NUT", 3)).put("data/sales.ttl", sales).start()
	firm.does("load", "--feed", "more", writeFile(t, "more.ttl", sales+":Tube :from :Ore ."))
	firm.does("case", "open", "NUT", "--reason", "Salmonella")
	firm.does("case", "notify", "1")
	held := func() string {
		c := caseAt(firm)
		if len(c.Notices) == 0 {
			t.Fatalf("the case is %+v", c)
		}
		triples := slices.Sorted(strings.Lines(firm.does("triples") + "\n"))
		return fmt.Sprintf("%s\n%s\n%+v\n%s\n%s", firm.does("feeds"), firm.does("case", "list"), c, firm.does("recall", "NUT", "--feeds", "--format", "csv"), triples)
	}
	for i, store := range []string{url, filepath.Join(t.TempDir(), "back")} {
		// Each store adds a feed and a case of its own.
		firm.does("load", "--feed", fmt.Sprint("day", i), writeFile(t, "day.json", palletsOf(fmt.Sprint("DAY", i), 1)))
		firm.does("case", "open", fmt.Sprint("DAY", i), "--reason", "Glass")
		before, copied := held(), filepath.Join(t.TempDir(), "copy")
		firm.does("backup", copied)
		firm.stop()
		outputOf(t, "load", "--store", store, copied)
		if firm.start("--store", store); held() != before {
			t.Errorf("move %d: got\n%.2500s\nwant\n%.2500s", i, held(), before)
		}
	}
}
