package report_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

const (
	plainRecall = "^trace:madeFrom, ^trace:contains, trace:product, rdfs:label, a, trace:event, trace:sender, trace:receiver, " +
		"epcis:eventTime, epcis:bizStep, epcis:bizLocation, epcis:readPoint, trace:lot, ^trace:lot, trace:nearTwin, ^trace:nearTwin, owl:sameAs, ^owl:sameAs"
	fullRecall = plainRecall + ", trace:emptied, epcis:action, epcis:parentID, epcis:childEPCs, epcis:childQuantityList, ^epcis:epcClass, epcis:quantity, epcis:uom, " +
		"^epcis:inputQuantityList, ^epcis:outputQuantityList, epcis:disposition, trace:recordedBy, trace:shippedIn, epcis:bizTransactionList, epcis:bizTransaction, " +
		"epcis:destinationList, epcis:sourceOrDestination, epcis:sourceOrDestinationType"
)

// farmAndMill has a mill that grants the farm some steps from its wheat.
func farmAndMill(t *testing.T, steps string) nettest.Network {
	t.Helper()
	policy, err := access.Parse(fmt.Appendf(nil, "callers:\n  - {name: farm, hash: %q, grant: {from: [Wheat], steps: [%s]}}", access.Hash("farm-token"), steps))
	if err != nil {
		t.Fatal(err)
	}
	return nettest.Start(t, nettest.Data{
		"farm": epcis(t, "1 shipping Wheat=9kg from:Farm to:Mill"),
		"mill": epcis(t, `2 receiving Wheat=9kg from:Farm to:Mill; 3 making Flour=8kg < Wheat=9kg; 4 packing Crate Flour=5kg Secret=1kg; 5 shipping Crate from:Mill to:Shop doc:DN;
			6 unpacking Crate Secret=1kg; 7 unpacking Crate Flour=5kg; 8 packing Crate Secret=1kg; 9 shipping Crate from:Mill to:Other; 10 unpacking Crate`),
	}, nettest.Options{
		Partners: nettest.Ties{"farm": {"mill"}, "mill": {"farm"}},
		Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
			if config.Prefixes["epcis"] = rdf.NamespaceEPCIS; name == "mill" {
				config.Access = policy
			} else {
				config.Partners.List[0].Token = "farm-token"
			}
		},
	})
}

func TestARecallsGrantShowsItsGoodsQuantitiesAndNoOtherGoods(t *testing.T) {
	network := farmAndMill(t, fullRecall)
	got := askMoves(t, network["farm"], "recall", "Wheat")
	equal(t, "lines", got.lines(), "Wheat 9kg Farm>Mill; Flour 5kg Mill>Shop DN")
	equal(t, "books", got.books(), "Wheat Farm kg: shipped 9, left -9, flagged; Wheat Mill kg: received 9, used 9, left 0; Flour Mill kg: made 8, shipped 5, left 3")
	equal(t, "complete, warnings", fmt.Sprint(got.Complete, got.Warnings), "true []")
	view := network["mill"].Ask(t, "Wheat/{.|^.}*", "token=farm-token")
	if shown := fmt.Sprint(view.Matches); strings.Contains(shown, string(nettest.Name("Secret"))) || !strings.Contains(shown, string(nettest.Name("Flour"))) {
		t.Errorf("the farm is shown %s", shown)
	}
}

func TestWhatAGrantWithholdsIsNotTakenForNone(t *testing.T) {
	const unknown = "made null, received null, used null, shipped null, returned null, scrapped null, left null"
	for lacked, want := range map[string]string{
		strings.TrimPrefix(fullRecall, plainRecall): "Flour null Mill>Shop back null; Flour null Mill>Other back null",
		", epcis:uom":         "Flour null Mill>Shop DN; Flour null Mill>Other",
		", epcis:quantity":    "Flour null Mill>Shop DN; Flour null Mill>Other",
		", ^epcis:epcClass":   "Flour null Mill>Shop DN; Flour null Mill>Other",
		", epcis:disposition": "Flour 5kg Mill>Shop DN back null",
	} {
		got := askMoves(t, farmAndMill(t, strings.Replace(fullRecall, lacked, "", 1))["farm"], "recall", "Wheat")
		equal(t, "without "+lacked, got.lines(), "Wheat 9kg Farm>Mill; "+want)
		equal(t, fmt.Sprint("complete, with ", got.Errors), got.Complete, "true")
		holds(t, fmt.Sprint(got.Warnings), "not granted by mill")
		holds(t, got.books(), unknown)
		holds(t, fmt.Sprint(got.Balance), "withheld by mill")
	}
}
