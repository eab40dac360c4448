package roles_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"pets/internal/api"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/witness"
)

func TestUnderOwnACustomerSeesItsDeliveriesAndThatThereIsMore(t *testing.T) {
	n := splitLots("own").start(t)
	n.trace("shop", "B1").rows("B1").gaps("withheld:bakery").omits("F1", "W1", "mill", "farm", "rival")
	n.trace("mill", "W1").rows("W1").gaps("")
	whole := n.trace("shop", "B1").Gaps
	n.Network["farm"].Stop()
	if cut := n.trace("shop", "B1").rows("B1").omits("F1", "W1", "mill", "farm", "127.0.0.1"); cut.Complete || len(cut.Gaps) == 1 && cut.Gaps[0] == whole[0] {
		t.Errorf("it is not told that the part behind is not complete: %+v", cut.Gaps)
	}
}

func TestUnderOwnASupplierSeesThatItsLotsArrivedAndHowManyFollow(t *testing.T) {
	n := splitLots("own").start(t)
	n.recall("mill", "F1").rows("F1").lines("F1:mill>bakery=50 F1:mill>rivalbakery=37").gaps("withheld:bakery withheld:rivalbakery").
		says("2026-03-07", "1 lot", "2 deliveries").omits("B1", "C1", "shop")
	n.recall("bakery", "B1").rows("B1").lines("B1:bakery>shop=40 B1:bakery>rivalshop=17").gaps("")
}

func TestUnderChainACustomerSeesWhatItsDeliveriesWereMadeOf(t *testing.T) {
	splitLots("chain").start(t).trace("shop", "B1").rows("B1 F1 R1 W1").gaps("").omits("rivalshop", "rivalbakery", "C1", "2026-03-06", "2026-03-10", "2026-03-12")
	f := splitLots("chain")
	f.ShowsAt = map[string]string{"mill": "own"}
	f.start(t).trace("shop", "B1").rows("B1 F1").gaps("withheld").omits("W1", "R1", "farm")
}

func TestUnderChainASupplierSeesWhatItsLotsWentIntoAndWhoGotThat(t *testing.T) {
	splitLots("chain").start(t).recall("farm", "W1").rows("B1 C1 F1 W1").gaps("").omits("R1", "rivalfarm").
		lines("W1:farm>mill=100 F1:mill>bakery=50 F1:mill>rivalbakery=37 B1:bakery>shop=40 B1:bakery>rivalshop=17")
	f := splitLots("chain")
	f.ShowsAt = map[string]string{"bakery": "own"}
	f.start(t).recall("farm", "W1").rows("C1 F1 W1").gaps("withheld").omits("B1", "shop")
}

func TestAFirmOnNeitherWayIsNeverNamedAskedOrBlamed(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		n := splitLots(shows).start(t)
		before := n.trace("shop", "B1")
		for _, rival := range []string{"rivalshop", "rivalbakery"} {
			if batches := n.Network[rival].Node.LinkBatches.Load(); batches > 0 {
				t.Errorf("under %s, %s was sent %d batches", shows, rival, batches)
			}
			n.Network[rival].Stop()
		}
		if after := n.trace("shop", "B1").omits("rivalshop", "rivalbakery", "127.0.0.1"); after.Complete != before.Complete || len(after.Gaps) != len(before.Gaps) {
			t.Errorf("under %s, with the rivals down: %+v", shows, after.Gaps)
		}
	}
}

func TestAPartnerInBothRolesSeesEachWayAndNoOther(t *testing.T) {
	n := firms{Roles: simtest.Roles{Shows: "chain"}, sales: "mill>packer packer>mill other>packer packer>other", books: map[string]string{
		"mill":   "1 make F1=50; 2 ship packer F1=50; 7 receive packer P1=30",
		"other":  "1 make G1=50; 2 ship packer G1=50; 7 receive packer Q1=50",
		"packer": "3 receive mill F1=50; 3 receive other G1=50; 4 make P1=30 F1=50; 4 make Q1=50 G1=50; 5 ship mill P1=30; 6 ship other Q1=50",
	}}.start(t)
	n.trace("mill", "P1").rows("F1 P1").gaps("").omits("other")
	n.recall("mill", "F1").rows("F1 P1").lines("F1:mill>packer=50 P1:packer>mill=30").gaps("").omits("other")
	n.knowsNot("mill", "trace", "Q1")
}

func crateTrips(unpacking string) firms {
	return firms{Roles: simtest.Roles{Shows: "chain"}, sales: "farm>shop farm>rival", books: map[string]string{
		"farm":  "1 make A1=10; 1 make B1=10; 1 make C1=10; 2 pack Crate1 A1=10; 3 ship rival Crate1; 7 pack Crate1 B1=10; 8 ship shop Crate1; 12 pack Crate1 C1=10; 13 ship rival Crate1",
		"rival": "4 receive farm Crate1; 14 receive farm Crate1;" + unpacking,
		"shop":  "9 receive farm Crate1; 10 unpack Crate1",
	}}
}

func TestACrateShowsTheLoadThatCameInItAndNoOther(t *testing.T) {
	n := crateTrips("5 unpack Crate1").start(t)
	n.trace("shop", "Crate1").rows("B1 Crate1").gaps("").omits("A1", "C1", "rival")
	n.recall("farm", "A1").lines("A1:farm>rival=10").gaps("")
	n.recall("farm", "B1").lines("B1:farm>shop=10").gaps("")
}

func TestALoadThatIsHeldForWantOfADeleteIsWithheldFromACustomer(t *testing.T) {
	n := crateTrips("").start(t)
	n.trace("shop", "Crate1").rows("B1 Crate1").gaps("withheld").omits("A1", "C1", "rival")
	n.recall("farm", "A1").says(`"to":"shop"`)
}

var palletBooks = map[string]string{
	"farm":  "1 make W1=100; 2 pack Pallet1 W1=100; 3 ship maker Pallet1",
	"maker": "4 receive farm Pallet1; 5 unpack Pallet1; 6 make B1=80 W1=100; 7 ship shop B1=80",
	"shop":  "8 receive maker B1=80",
}

func TestGoodsThatWereReceivedByAScanOfThePalletAreReceived(t *testing.T) {
	n := firms{Roles: simtest.Roles{Shows: "chain"}, sales: "farm>maker maker>shop", books: palletBooks}.start(t)
	n.recall("farm", "W1").rows("B1 Pallet1 W1").lines("W1:farm>maker=100 B1:maker>shop=80").gaps("")
	n.trace("shop", "B1").rows("B1 W1").gaps("")
	firms{Roles: simtest.Roles{Shows: "own"}, sales: "farm>maker maker>shop", books: palletBooks}.start(t).recall("farm", "W1").gaps("withheld:maker").omits("B1", "shop")
}

func TestAPalletIsFollowedThroughAFirmThatNeverOpensIt(t *testing.T) {
	n := firms{Roles: simtest.Roles{Shows: "chain"}, sales: "farm>depot depot>maker", books: map[string]string{
		"farm":  "1 make S1=5; 2 make W1=100 S1=5; 3 pack Pallet1 W1=100; 4 ship depot Pallet1",
		"depot": "5 receive farm Pallet1; 6 ship maker Pallet1",
		"maker": "7 receive depot Pallet1; 8 unpack Pallet1; 9 make B1=80 W1=100",
	}}.start(t)
	n.recall("farm", "W1").rows("B1 Pallet1 W1").lines("W1:farm>depot=100 W1:depot>maker=100").gaps("")
	n.trace("maker", "B1").rows("B1 S1 W1").gaps("")
}

func TestNoReportIsDeniedByAFirmThatHasNothingToAdd(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		n := splitLots(shows).start(t)
		n.trace("farm", "W1").rows("W1").gaps("")
		n.recall("shop", "B1").gaps("")
		for firm, lots := range map[string]string{"mill": "W1 F1", "bakery": "F1 B1", "shop": "B1", "rivalbakery": "C1"} {
			for lot := range strings.FieldsSeq(lots) {
				for _, report := range []told{n.trace(firm, lot), n.recall(firm, lot)} {
					for _, gap := range report.Gaps {
						if shows == "chain" || gap.Code != "withheld" {
							t.Errorf("under %s, %s has the gap %+v", shows, report.what, gap)
						}
					}
				}
			}
		}
	}
}

func TestEveryReportWorksUnderARole(t *testing.T) {
	n := splitLots("chain").start(t)
	for _, parameters := range strings.Fields("format=tree format=csv format=xlsx format=fsma204 format=json&by=shipment format=json&top=true format=json&any-time=true format=json&from=2026-03-01&to=2026-03-30") {
		response, text := n.Network["farm"].Do(t, http.MethodGet, "/api/recall?"+parameters+"&thing="+url.QueryEscape(iri("W1")), "", "Authorization: Bearer staff")
		if response.StatusCode != http.StatusOK || response.Header.Get(api.TrailerComplete)+response.Trailer.Get(api.TrailerComplete) != "true" {
			t.Errorf("%s: %s: %.600s", parameters, response.Status, text)
		}
	}
	for _, row := range n.trace("shop", "B1").Rows {
		if row.Level > 0 && row.Total == "" {
			t.Errorf("%s has no total: %s", row.Node, row.Reason)
		}
	}
}

func TestAShopCanAskWhichOfItsDeliveriesHoldALot(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		f := splitLots(shows)
		f.books["bakery"] += "; 13 make B2=5; 14 ship shop B2=5"
		f.books["shop"] += "; 15 receive bakery B2=5"
		f.books["farm"] += "; 16 make W2=5"
		n := f.start(t)
		barCode := strings.NewReplacer("https://id.gs1.org/01/", "(01)", "/10/", "(10)").Replace(simtest.IRIOf("W1"))
		for _, code := range []string{iri("W1"), barCode, "W1"} {
			got := n.report("shop", "recall", code).says(`"lot":"B1"`, `"to":"shop"`).omits("B2", "rivalshop", "rivalbakery", "C1")
			if shows == "own" {
				got.omits("F1", "mill", "farm")
			}
		}
		n.knowsNot("shop", "recall", "W2")
		n.knowsNot("shop", "recall", "C1")
	}
}

// leaks is what the shop's trace or query gets from a network, and not from one in which some firm does not exist.
func leaks(t *testing.T, f firms, other string, change func(trading), questions ...witness.Question) {
	t.Helper()
	with := f.start(t)
	change(with)
	delete(f.books, other)
	f.sales = strings.Join(slices.DeleteFunc(strings.Fields(f.sales), func(sale string) bool { return strings.Contains(sale, other) }), " ")
	without := f.start(t)
	for _, q := range questions {
		got, want := q.Put(witness.New(t, with.Network["bakery"], "shop")), q.Put(witness.New(t, without.Network["bakery"], "shop"))
		if len(got.Without(want))+len(want.Without(got)) > 0 || !strings.Contains(strings.Join(got, ""), "F1") {
			t.Errorf("with %s, %s also gets %q, and lacks %q", other, q.Text, got.Without(want), want.Without(got))
		}
	}
}

// bakeryBeside sells B1 to the shop, and trades with a firm that has no part in that.
func bakeryBeside(other, sale, own, theirs string) firms {
	return firms{Roles: simtest.Roles{Shows: "chain"}, sales: "bakery>shop " + sale, books: map[string]string{
		"bakery": "1 make F1=50; 2 make B1=60 F1=50; 3 ship shop B1=40;" + own, "shop": "4 receive bakery B1=40", other: theirs,
	}}
}

var traceOfB1 = witness.Request(http.MethodGet, "/api/trace?format=json&thing=B1", "")

func rivalShop() firms {
	return bakeryBeside("rivalshop", "bakery>rivalshop", "8 ship rivalshop B1=20", "9 receive bakery B1=20")
}

func TestASharedClassNamesNoSecretSupplier(t *testing.T) {
	f := bakeryBeside("secretmill", "secretmill>bakery", "8 receive secretmill S1=9", "5 make T1=9; 6 make S1=9 T1=9; 7 ship bakery S1=9")
	f.turtle = map[string]string{"secretmill": `<https://ref.gs1.org/epcis/TransformationEvent> rdfs:label "Making" . trace:Event rdfs:label "Secret" .`}
	var questions []witness.Question
	for _, steps := range []string{"/.*", "/trace:madeFrom*/{a/rdfs:label}?"} {
		questions = append(questions, witness.Request(http.MethodPost, "/api/query?format=json", iri("B1")+steps))
	}
	leaks(t, f, "secretmill", func(trading) {}, questions...)
}

func TestARivalsLabelOfASharedProductStaysWithIt(t *testing.T) {
	f := rivalShop()
	product, _, _ := strings.Cut(simtest.IRIOf("B1"), "/10/")
	f.turtle = map[string]string{"rivalshop": "<" + product + `> rdfs:label "Rival's best rye" . ` + iri("B1") + ` rdfs:label "Rival's lot" .`}
	leaks(t, f, "rivalshop", func(trading) {}, traceOfB1)
}

func TestARivalsTimesOfASplitLotStayWithIt(t *testing.T) {
	leaks(t, rivalShop(), "rivalshop", func(n trading) { n.trace("shop", "B1").gaps("").omits("2026-03-08", "2026-03-09") }, traceOfB1)
}

func TestARivalThatDeniesOrIsDownIsNotNamed(t *testing.T) {
	leaks(t, rivalShop(), "rivalshop", func(n trading) { n.Network["rivalshop"].Stop() }, traceOfB1)
	f := rivalShop()
	f.Edit = atFirm("rivalshop", "role: supplier, party: [bakery], shows: chain,", "")
	leaks(t, f, "rivalshop", func(trading) {}, traceOfB1)
}

// atFirm replaces some texts of one firm's access file.
func atFirm(firm string, pairs ...string) func(string, string) string {
	return func(name, text string) string {
		if name != firm {
			return text
		}
		return strings.NewReplacer(pairs...).Replace(text)
	}
}
