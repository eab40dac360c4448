package main

import (
	"strings"
	"testing"

	"pets/internal/wire/joining"
)

func TestThreeFirmsGoFromNothingToARecall(t *testing.T) {
	pinned, closed := []string{"--tls", "self"}, []string{"--url", "none"}
	for name, flags := range map[string][3][]string{"over HTTP": {}, "over TLS, and the middle takes no connections": {pinned, closed, pinned}} {
		t.Run(name, func(t *testing.T) {
			nutco, harbor, bistro := withLogs(t, "nutco", flags[0]...), withLogs(t, "harbor", flags[1]...), withLogs(t, "bistro", flags[2]...)
			code := harbor.start().does("invite", "nutco", "--as", "supplier", "--party", "Nutco", "--shows", "chain")
			if answer := nutco.start().does("join", code, "--party", "Harbor", "--shows", "chain"); joining.IsAnswer(answer) {
				harbor.does("join", answer)
			}
			harbor.does("join", bistro.start().does("invite", "harbor", "--as", "supplier", "--shows", "chain"), "--party", "Bistro", "--shows", "chain")
			for f, partners := range map[*site][]string{nutco: {"harbor"}, harbor: {"nutco", "bistro"}, bistro: {"harbor"}} {
				for _, partner := range partners {
					f.awaitPartner(partner, "linked")
				}
			}
			recall, trace := nutco.does("recall", "2611A"), bistro.does("trace", "S1110")
			for got, lots := range map[string]string{recall: "2611A 4721 C1105 S1110 [bistro] Deli", trace: "S1110 C1105 4721 2611A N-77 [nutco] F-9"} {
				for lot := range strings.FieldsSeq(lots) {
					if !strings.Contains(got, lot) {
						t.Errorf("no %s in\n%s", lot, got)
					}
				}
			}
			if both := recall + trace; strings.Contains(both, "C1113") || strings.Contains(both, "2611B") || strings.Contains(trace, "Deli") {
				t.Errorf("too much in\n%s", both)
			}
		})
	}
}
