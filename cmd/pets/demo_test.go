package main

import (
	"encoding/json"
	"strings"
	"testing"

	"pets/cmd/pets/demo"
	"pets/internal/testkit/simtest"
)

func TestTheFoodDemoPrintsALinkThatSignsIn(t *testing.T) {
	link := background(t, `Server farm .* (http\S+)/#token=(\S+)`, "demo", "food", "--listen", "127.0.0.1:0")
	wantOutput(t, exitComplete, "kitchen", "partners", "--server", link[1], "--token", link[2])
}

func TestNoEverydayReportOfTheFoodDemoIsRed(t *testing.T) {
	urls := startExample(t, "food")
	for firm, lots := range map[string]string{
		"farm": "T-0811 T-0812 B-0812", "spices": "K-7 M-31", "cannery": "T-0811 N-12 P-101 P-102", "kitchen": "B-0812 M-31 P-101 S-201 S-202",
		"market": "S-201", "basket": "S-202",
	} {
		for lot := range strings.FieldsSeq(lots) {
			for _, kind := range []string{"trace", "recall"} {
				_, text, stderr := pets(t, kind, lot, "--format", "json", "--server", urls.Replace("$"+strings.ToUpper(firm)), "--token", demo.StaffToken(firm))
				var report simtest.Report
				if err := json.Unmarshal([]byte(text), &report); err != nil || len(report.Rows) == 0 {
					t.Errorf("the %s of %s at %s: %v: %s", kind, lot, firm, err, stderr)
				}
				for _, gap := range report.Gaps {
					if gap.Code != "withheld" || gap.Server != "spices" {
						t.Errorf("the %s of %s at %s has the gap %+v", kind, lot, firm, gap)
					}
				}
				if rival := map[string]string{"market": "basket", "basket": "market"}[firm]; rival != "" && strings.Contains(strings.ToLower(text), rival) {
					t.Errorf("the %s of %s at %s names its rival: %s", kind, lot, firm, text)
				}
			}
		}
	}
	for lot, want := range map[string]string{"T-0811": "S-201", "(01)09521001000017(10)T-0811": "S-201", "K-7": "S-201", "T-0812": "no supplier finds it"} {
		if _, stdout, stderr := pets(t, "recall", lot, "--server", urls.Replace("$MARKET")); !strings.Contains(stdout+stderr, want) || strings.Contains(stdout+stderr, "S-202") {
			t.Errorf("the market asks for %s: %s%s", lot, stdout, stderr)
		}
	}
}
