package logs_test

import (
	"os"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/logs"
)

// The tables have the headings that those systems and templates give, and made-up rows.
func TestADraftIsRightOrAsks(t *testing.T) {
	for name, c := range map[string]struct{ asks, events string }{
		"sap-mb51": {"supplier's own code",
			"05Z 200010:C1105 500 cs < 100020:P21 400 kg; 10Z 200010:C1110 600 cs <; receiving 03Z 100020:P21 1000 kg Nutco; shipping 17Z 200010:C1105 150 cs Bistro"},
		"sap-german": {"supplier's own code", "05Z 200010:C1105 500 kar < 100020:P21 400 kg; receiving 03Z 100020:P21 1000 kg Nutco; shipping 17Z 200010:C1105 150 kar Bistro"},
		"odoo-moves": {"the party", "05T16:30:00Z FG10:C1105 500 units < RM20:P21 400 kg; receiving 03T08:12:40Z RM20:P21 1000 kg; shipping 17T06:00:00Z FG10:C1105 150 units; " +
			"storing 04T10:00:00Z RM20:P21 400 kg"},
		"erpnext-stock-ledger": {"the party", "05T16:30:00Z FG10:C1105 500 box < RM20:P21 400 kg; receiving 03T08:12:40.12Z RM20:P21 1000 kg; shipping 17T06:00:00Z FG10:C1105 150 box; " +
			"storing 04T10:00:00Z RM20:P21 -400 kg; storing 04T10:00:00Z RM20:P21 400 kg"},
		"business-central":  {"the party", "05Z FG10:C1105 500 < RM20:P21 400; receiving 03Z RM20:P21 1000; shipping 17Z FG10:C1105 150"},
		"sage-traceability": {"supplier's own code", "receiving 03Z Peanut_butter:P21 1000 Nutco; return 19Z Peanut_butter:P21 30 Bistro; shipping 17Z Peanut_butter:P21 150 Bistro"},
		"batch-record":      {"the quantity", "05Z PB_cookie:C1105 < Peanut_butter:P21 400 kg, Shell_eggs:307 100 kg"},
		"netsuite-search":   {"decimals or thousands", ""},
		"export-lines":      {"What kind of log", ""},
	} {
		table, err := os.ReadFile("testdata/" + name + ".csv")
		var notes, drafted strings.Builder
		draft, _ := logs.NewDraft(map[string][]string{"firm": {"H"}, "base": {base}}, &notes)
		if err == nil {
			err = ingest.EachTable([]string{"testdata/" + name + ".csv"}, ingest.Options{}, draft.Add)
		}
		if err != nil || draft.Write(&drafted) != nil || !strings.Contains(notes.String(), c.asks) {
			t.Fatalf("%s: %v: %s", name, err, &notes)
		}
		g := &graph{}
		if err := g.add(t, files{"logs.yaml": drafted.String(), name + ".csv": string(table)}); (err != nil) != (c.events == "") {
			t.Errorf("%s: %v", name, err)
		}
		same(t, name, g.events(), c.events)
	}
}
