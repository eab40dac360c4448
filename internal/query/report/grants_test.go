package report_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

const (
	down       = "trace:madeFrom, trace:contains"
	quantities = ", trace:uses, trace:item, trace:quantity, trace:unit, trace:inputsUnknown"
)

// underGrant has a shop, and a maker of screws that grants it some steps from them and their wire.
func underGrant(t *testing.T, steps string, more ...string) nettest.Network {
	t.Helper()
	policy, err := access.Parse(fmt.Appendf(nil, `
callers:
  - {name: shop, hash: %q, grant: {from: [Screw, Wire], steps: [%s]}}`, access.Hash("shop-token"), steps))
	if err != nil {
		t.Fatal(err)
	}
	return startAll(t, map[string]string{
		"shop": bill("Table Screw 8") + `:Table rdfs:label "Oak table" ; :by :Us ; trace:receiver :Buyer . :Us rdfs:label "The shop" .`,
		"bolts": bill("Screw Wire 0.04 kg", "Rivet Brass 1") + `:Screw :footprint 2 ; trace:receiver :Us .
			:Wire rdfs:label "Steel wire" ; :origin "Sweden" ; :price 99 .` + strings.Join(more, ""),
	}, nettest.Options{
		Partners: nettest.Ties{"shop": {"bolts"}, "bolts": {"shop"}},
		Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
			if name == "bolts" {
				config.Access = policy
			} else {
				config.Partners.List[0].Token = "shop-token"
			}
		},
	})
}

func (a answer) totals() (totals []string) {
	for _, row := range a.Rows {
		totals = append(totals, strings.TrimSpace(row.Label+" "+spell(row.Total)+" "+row.Unit))
	}
	return totals
}

func TestWhatAPartnersGrantCostsATrace(t *testing.T) {
	for name, test := range map[string]struct {
		steps, parameter string
		complete         bool
		totals, said     string
	}{
		"all that counts": {
			down + quantities + ", rdfs:label", "", true, "Oak table 1; Screw 8; Steel wire 0.32 kg", "dates and places, senders, receivers may be missing",
		},
		"no labels":     {down + quantities, "", true, "Oak table 1; Screw 8; Wire 0.32 kg", "not granted by bolts (rdfs:label, "},
		"no quantities": {down, "", true, "Oak table 1; Screw 8; Wire null", "quantities or their units are not granted (by server bolts)"},
		"no units": {
			down + ", trace:uses, trace:item, trace:quantity", "", true, "Oak table 1; Screw 8; Wire null", "quantities or their units are not granted",
		},
		"a granted column": {down + ", origin", "show=origin", true, "Oak table 1; Screw 8; Wire null", "origin:[Sweden]"},
		"another column":   {down, "show=price", false, "Oak table 1; Screw 8; Wire null", "it does not grant minecraft:price, so price may be missing"},
		"a filter":         {down + ", origin", "show=trace:madeFrom[price > 1]", false, "Oak table 1; Screw 8; Wire null", "does not grant minecraft:price"},
		"half of the step": {"trace:madeFrom", "", false, "Oak table 1; Screw null; Wire null", "<urn:pets:trace:contains> is not granted"},
		"only that half":   {"trace:madeFrom", "along=trace:madeFrom", true, "Oak table 1; Screw 8; Wire null", "not granted by bolts"},
	} {
		t.Run(name, func(t *testing.T) {
			got := ask(t, underGrant(t, test.steps+", by")["shop"], "trace", "Table", "show=by", test.parameter)
			equal(t, "rows", strings.Join(got.totals(), "; "), test.totals)
			equal(t, fmt.Sprint("complete, with ", got.Errors), got.Complete, fmt.Sprint(test.complete))
			equal(t, "the shop's own column", got.row(t, "Table").Values["by"], "[The shop]")
			all := fmt.Sprint(got.Errors, got.Warnings, got.Rows)
			if holds(t, all, test.said); strings.Contains(all, "[99]") || strings.Contains(all, "private") {
				t.Errorf("a price, or a wrong cause, is in %s", all)
			}
		})
	}
}

func TestASupplierMayGrantItsFootprintAndNotItsRecipe(t *testing.T) {
	got := ask(t, underGrant(t, "footprint")["shop"], "trace", "Table", "sum=footprint", "sum-includes-inputs")
	equal(t, "sum, unknown, complete", []any{spell(got.Sum.Value), got.Sum.Unknown, got.Complete}, "[16 [] false]")
	holds(t, fmt.Sprint(got.row(t, "Screw").Notes), "perhaps cut short here: access was denied by server bolts")
}

func TestARecallIsIncompleteWithoutItsReceivers(t *testing.T) {
	const up = "^trace:madeFrom, ^trace:contains"
	for steps, want := range map[string]string{up: "false []", up + ", trace:event, trace:receiver": "true [Us]"} {
		got := ask(t, underGrant(t, steps)["shop"], "recall", "Wire")
		equal(t, "rows", got.labels(), "[Wire Screw Oak table]")
		equal(t, fmt.Sprint(steps, got.Errors), fmt.Sprint(got.Complete, " ", got.row(t, "Screw").Receivers), want)
	}
}

func TestACallerUnderAGrantGetsItsViewAndNoMore(t *testing.T) {
	bolts := underGrant(t, down+quantities)["bolts"]
	asShop := func(thing string) (int, string) {
		response, body := bolts.Do(t, "GET", "/api/trace?format=tree&thing="+thing, "", "Authorization: Bearer shop-token")
		return response.StatusCode, body
	}
	_, tree := asShop("Screw")
	holds(t, tree, "0.04 kg × Wire", "2 things, complete", "warning: labels, ")
	for _, unseen := range []string{"Rivet", "Steel+wire"} {
		status, body := asShop(unseen)
		equal(t, body, status, "404")
	}
}

func TestSerialsThatAGrantKeepsBackAreAGap(t *testing.T) {
	const up = "^trace:madeFrom, ^trace:contains, trace:event, trace:receiver, a"
	const serials = `:Screw a trace:LotWithSerials . :S1 trace:lot :Screw ; trace:receiver :Us . :Bolt owl:sameAs :S1 ; trace:receiver :Them .`
	for steps, want := range map[string]string{
		up:                  "[Wire Screw Oak table] false",
		up + ", ^trace:lot": "[Wire Screw Oak table S1] true",
	} {
		got := ask(t, underGrant(t, steps, serials)["shop"], "recall", "Wire")
		equal(t, steps, fmt.Sprint(got.labels(), got.Complete), want)
		holds(t, fmt.Sprint(got.Warnings), "other names may be missing: not granted by bolts")
	}
	got := ask(t, underGrant(t, up+", ^trace:lot, trace:lot, owl:sameAs, ^owl:sameAs", serials)["shop"], "recall", "Wire")
	equal(t, "receivers", got.row(t, "Bolt").Receivers, "[Them Us]")
}
