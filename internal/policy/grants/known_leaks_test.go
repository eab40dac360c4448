package grants_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/witness"
)

// A buyer should learn nothing of a firm that is not on the way to what it bought. A hand-written grant cannot say
// that: it shows a node, and with it what any partner says of that node. Each test here shows such a leak, and has
// its opposite under a role in policy/roles.

const bakerySteps = `trace:madeFrom, a, rdfs:label, trace:product, trace:event, "<https://ref.gs1.org/epcis/eventTime>"`

// bakery sells B1 to the buyer. Its partner, which has some data, has no part in B1.
func bakery(t *testing.T, partner, data, grantToBakery string) nettest.Network {
	const own = `:B1 :soldTo :Buyer ; trace:madeFrom :Baking ; trace:product :Rye . :Baking a :Transformation ; trace:madeFrom :Flour1 .`
	return nettest.Start(t, nettest.Data{"bakery": nettest.Turtle(t, own), partner: nettest.Turtle(t, data)}, admitting(t, map[string]callers{
		"bakery": {buyer: grant("Buyer/^soldTo", bakerySteps), partner: nothing},
		partner:  {"bakery": grantToBakery},
	}, nettest.Options{Partners: tied("bakery-" + partner)}))
}

// stillLeaks fails unless the buyer is told a secret, which a bakery whose partner has no data does not tell.
func stillLeaks(t *testing.T, network nettest.Network, q witness.Question, secret string) {
	t.Helper()
	without := q.Put(witness.New(t, bakery(t, "other", "", nothing)["bakery"], buyer))
	told := q.Put(witness.New(t, network["bakery"], buyer)).Without(without)
	if !slices.ContainsFunc(told, func(record string) bool { return strings.Contains(record, secret) }) {
		t.Errorf("%s does not tell %q any more, but only %q: make this a test that it stays so", q.Text, secret, told)
	}
}

var traceOfB1 = witness.Request(http.MethodGet, "/api/trace?format=json&thing=B1", "")

func TestKnownLeakASharedClassNamesASecretSupplier(t *testing.T) {
	network := bakery(t, "secretmill", `:Spelt1 :soldTo :Bakery ; trace:madeFrom :Milling . :Milling a :Transformation . :Transformation rdfs:label "Making" .`,
		grant("Bakery/^soldTo", bakerySteps))
	for _, text := range []string{"B1/.*", "B1/trace:madeFrom/a/rdfs:label"} {
		stillLeaks(t, network, witness.Request(http.MethodPost, "/api/query?format=json", text), "secretmill")
	}
}

func TestKnownLeakARivalsLabelOfASharedProductComesBack(t *testing.T) {
	network := bakery(t, "rivalshop", `:B2 :boughtFrom :Bakery ; trace:product :Rye . :Rye rdfs:label "Rival's best rye" .`, grant("Bakery/^boughtFrom", bakerySteps))
	stillLeaks(t, network, traceOfB1, "Rival's best rye")
}

func TestKnownLeakARivalsTimesOfASplitLotComeBack(t *testing.T) {
	network := bakery(t, "rivalshop", `:B1 :boughtFrom :Bakery ; trace:event :Arrival .
		:Arrival <https://ref.gs1.org/epcis/eventTime> "2026-03-09T08:00:00Z"^^xsd:dateTime .`, grant("Bakery/^boughtFrom", bakerySteps))
	stillLeaks(t, network, traceOfB1, "2026-03-09")
}

func TestKnownLeakARivalIsNamedWhenItDeniesOrIsDown(t *testing.T) {
	network := bakery(t, "rivalshop", `:B1 :boughtFrom :Bakery .`, grant("Bakery/^boughtFrom", "^trace:madeFrom"))
	stillLeaks(t, network, traceOfB1, `"server":"rivalshop"`)
	network["rivalshop"].Stop()
	stillLeaks(t, network, traceOfB1, `"code":"down"`)
	stillLeaks(t, network, traceOfB1, `"server":"rivalshop"`)
}
