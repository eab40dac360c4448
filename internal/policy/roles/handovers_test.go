package roles_test

import (
	"net/http"
	"strings"
	"testing"
)

func TestAPartnerWithNoRecordOfALotIsAGap(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		n := pair(shows, "1 make W2611A=9; 1 make W7=9; 2 ship mill W2611A=9 W7=9", "3 receive farm W2611-A=9; 4 make F1=9 W2611-A=9").start(t)
		n.recall("farm", "W2611A").gaps("unconfirmed:mill").says("W2611-A")
		n.recall("farm", "W7").gaps("unconfirmed:mill").omits("W2611")
		n.trace("mill", "F1").gaps("unconfirmed:farm").says("W2611A")
	}
}

func TestANearCodeFromAnotherSupplierIsNotTold(t *testing.T) {
	f := pair("chain", "1 make W2611A=9; 2 ship mill W2611A=9", "3 receive rival W2611-A=9")
	f.sales, f.books["rival"] = "farm>mill rival>mill", "1 make W2611-A=9; 2 ship mill W2611-A=9"
	f.start(t).recall("farm", "W2611A").gaps("unconfirmed:mill").omits("W2611-A", "rival")
}

func TestAPartnerThatIsDownIsAGapThoughItsListLacksTheLot(t *testing.T) {
	const sold, bought = "1 make S1=1; 2 make W1=9 S1=1; 3 ship mill W1=9", "4 receive farm W1=9; 5 make F1=9 W1=9"
	for _, books := range []string{bought, ""} {
		n := pair("chain", sold, books).start(t)
		n.Network["mill"].Stop()
		n.recall("farm", "W1").gaps("down:mill")
		if got := n.verdict("farm", iri("W1")+"/^trace:madeFrom"); got != "unknown" {
			t.Errorf("downstream, the verdict is %q", got)
		}
	}
	for _, books := range []string{sold, ""} {
		n := pair("chain", books, bought).start(t)
		n.Network["farm"].Stop()
		n.trace("mill", "F1").gaps("down:farm")
		if got := n.verdict("mill", iri("W1")+"/trace:madeFrom"); got != "unknown" {
			t.Errorf("upstream, the verdict is %q", got)
		}
	}
}

func TestAPartyThatIsNoPartnerIsOutsideAndNoGap(t *testing.T) {
	n := pair("chain", "1 make W1=9; 2 ship mill W1=5; 3 ship deli W1=4", "4 receive farm W1=5; 4 receive saltworks S1=1; 5 make F1=6 W1=5 S1=1; 6 ship cafe F1=6").start(t)
	outside := func(report told) (words []string) {
		for _, party := range report.Outside {
			for _, node := range party.Nodes {
				words = append(words, party.Party+":"+node.LocalName())
			}
		}
		return words
	}
	recall, trace := n.recall("farm", "W1").gaps("").omits("saltworks"), n.trace("mill", "F1").gaps("").omits("deli")
	recall.same("outside", outside(recall), "cafe:F1 deli:W1")
	trace.same("outside", outside(trace), "saltworks:S1")
}

func TestAMistypedRoleOrAnOldBackupIsNoCompleteRecall(t *testing.T) {
	const sold, bought = "1 make W1=9; 2 ship mill W1=9", "3 receive farm W1=9; 4 make F1=9 W1=9"
	pair("chain", sold, "1 make F0=1").start(t).recall("farm", "W1").gaps("unconfirmed:mill")
	for _, slip := range [][]string{{"party: [farm]", "party: [fram]", "farm.example", "fram.example"}, {"role: supplier", "role: customer"}} {
		f := pair("chain", sold, bought)
		f.Edit = atFirm("mill", slip...)
		if got := f.start(t).recall("farm", "W1"); got.Complete && len(got.Rows) < 2 {
			t.Errorf("with %q, the recall is complete without F1", slip)
		}
	}
}

func TestACheckListsAllUnconfirmedHandOvers(t *testing.T) {
	n := pair("own", "1 make W1=9; 1 make W2=9; 1 make W3=9; 2 ship mill W1=9 W2=9; 3 ship mill W3=9", "4 receive farm W1=9 W4=9").start(t)
	for firm, want := range map[string]string{"farm": "W2 W3", "mill": "W4"} {
		_, text := n.Network[firm].Do(t, http.MethodGet, "/api/check", "", "Authorization: Bearer staff")
		told{t: t, what: "the check at " + firm + ", " + text + ",", text: text}.says(strings.Fields(want)...).omits("W1")
	}
}
