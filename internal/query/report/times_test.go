package report_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/readtest"
)

func servingCase(t *testing.T, name string, turtle ...string) *nettest.Server {
	t.Helper()
	return serving(t, readtest.Files(t, "testdata/"+name+".json").Triples, turtle...)
}

const pallet = "urn:epc:id:sscc:9521001.0000000001"

func TestASiloHoldsOnlyWhatHasGoneIn(t *testing.T) {
	equal(t, "declared", ask(t, servingCase(t, "silo", "<https://harbor.example/SILO1> a trace:Vessel ."), "recall", "F-C").noted(), "F-C; SILO1 2026-11-20..; C1123")
	plain := ask(t, servingCase(t, "silo"), "recall", "F-C")
	equal(t, "not declared", fmt.Sprint(plain.labels(), plain.row(t, "C1123").Notes), "[F-C SILO1 C1105 C1123] []")
	holds(t, fmt.Sprint(plain.row(t, "C1105").Notes), "an output is dated before its input", "trace:Vessel")
}

func TestTheCasesOfDeliveries(t *testing.T) {
	for _, test := range []struct{ file, thing, parameter, lines, receivers string }{
		{"tote", "C1105", "", "C1105 300 >FreshMart", "[FreshMart]"},
		{"tote", "C1105", "any-time", "C1105 300 >FreshMart; C1105 300 >School", "[FreshMart School]"},
		{"void-and-return", "PB", "", "C1105 300 Harbor>FreshMart; C1105 150 Harbor>Bistro back 30", "[Bistro FreshMart]"},
		{"void", pallet, "", "", "[]"},
		{"delete-only", "L7", "", "L7 5 >(417)9521002000009", "[(417)9521002000009]"},
	} {
		got := askMoves(t, servingCase(t, test.file), "recall", test.thing, test.parameter)
		equal(t, test.file, got.lines(), test.lines)
		equal(t, test.file+", the last row's receivers", got.Rows[len(got.Rows)-1].Receivers, test.receivers)
	}
}

func TestTheCasesOfWhatAContainerHolds(t *testing.T) {
	for file, want := range map[string]string{
		"swap": "(01)09521001000017(10)L7 null; (01)09521001000024(10)P1 7", "partial-delete": "(01)09521001000017(10)L7 6",
		"instances": "(01)09521001000017(21)S1 1", "qty-unknown": "(01)09521001000017(10)L7 null",
	} {
		equal(t, file, strings.Join(ask(t, servingCase(t, file), "trace", pallet).totals()[1:], "; "), want)
	}
	car := ask(t, servingCase(t, "repair", "<https://car.example/INF1> :mass 5 . <https://car.example/INF2> :mass 4 ."), "trace", "VIN1", "sum=mass")
	equal(t, "parts", car.noted(), "VIN1; INF1 2026-01-10..2026-06-01 (removed on 2026-06-01); INF2 2026-06-02..")
	equal(t, "sum", car.Sum.Title+" "+spell(car.Sum.Value), "sum of mass 4")
}

func TestTheTreeHasTheRecordedDayAndThePlace(t *testing.T) {
	tokyo := servingCase(t, "zone")
	_, tree := get(t, tokyo, "recall", "S1", "format=tree")
	_, csv := get(t, tokyo, "recall", "S1", "format=csv")
	holds(t, tree, "  2026-03-02\n")
	holds(t, csv, ",2026-03-01 22:00:00,")
	_, tree = get(t, servingCase(t, "owner-location"), "recall", "L7", "format=tree")
	holds(t, tree, "received by: (417)9521002000009 at (414)9521003000015")
}

func TestEachDoubtAboutTimeHasANote(t *testing.T) {
	const (
		silo      = "1 making Silo=9 < Lot=9; 2 making X=1 < Silo=1; 4 making Y=1 < Silo=1; 5 making Silo=9 < Next=9; 6 making Z=1 < Silo=1"
		idle      = " (Silo was drawn from after a clean-out and before its next filling, which counts for the load before)"
		twice     = "1 packing C Lot=1; 2 shipping C to:B; 5 packing C Other=1; 6 packing P C"
		reloaded  = " (C was loaded again on 05, and no unpacking is recorded)"
		backwards = " (an output is dated before its input: Lot was used on 01 and made on 02; if it is a silo, tank or line, declare it a trace:Vessel)"
	)
	for _, test := range []struct{ events, kind, thing, want string }{
		{silo, "recall", "Lot", "Lot; Silo 01..03; X; Y" + idle},
		{silo, "trace", "Y", "Y; Silo 04..04; Lot" + idle},
		{silo, "trace", "X", "X; Silo 02..02; Lot"},
		{twice, "recall", "Lot", "Lot; C 01.." + reloaded + "; P 06.." + reloaded},
		{twice, "recall", "Other", "Other; C 05..; P 06.."},
		{twice, "trace", "C", "C; Lot 01.." + reloaded + "; Other 05.."},
		{"1h08 packing P Lot=1; 1h09 packing P Other=1; 2 shipping P to:B", "recall", "Lot", "Lot; P 01.."},
		{"1 packing C Lot=1; 2 unpacking C; 3 packing C Lot=1; 4 unpacking C", "recall", "Lot", "Lot; C 01..02 03..04"},
		{"1 shipping C to:B; 2 packing C Lot=1", "recall", "Lot", "Lot; C 02.. (shipped or received when the records have it empty, which counts for the loads just before and after)"},
		{"2 commissioning Lot=5; 1 making X=1 < Lot=1", "recall", "Lot", "Lot; X" + backwards},
	} {
		server := serving(t, epcis(t, test.events), `:Silo a trace:Vessel ; trace:emptied "2026-03-03T12:00:00Z" .`)
		equal(t, test.kind+" "+test.thing+" of "+test.events, ask(t, server, test.kind, test.thing).noted(), test.want)
	}
}

func TestDaysChooseTheStarts(t *testing.T) {
	server := serving(t, epcis(t, `1 making L1/=5 < Oil=2; 2h23 making L2/=5 < Oil=3; 3 making L3/=5 < Oil=4; 9 making Jam=1 < L2/=1;
		1 packing C A=1; 2 shipping C to:X; 3 unpacking C; 5 packing C B=2; 6 shipping C to:Y; 7 unpacking C;
		1 making Silo=9 < A=9; 2 making Early=1 < Silo=1; 5 making Silo=9 < B=9; 8 making Late=1 < Silo=1`), `:Silo a trace:Vessel ; trace:emptied "2026-03-03T12:00:00Z" .`)
	const product, lot = "09521001000017", "(01)09521001000017(10)"
	for _, test := range []struct{ kind, thing, from, to, want string }{
		{"recall", product, "02", "02", "L2 null; Jam null"}, // it is the 3rd in UTC
		{"recall", product, "03", "", "L2 null; L3 null; Jam null"},
		{"recall", product, "", "01", "L1 null"},
		{"recall", product, "20", "", ""},
		{"trace", product, "", "02", "L1 1; L2 1; Oil 5"},
		{"recall", "Silo", "05", "06", "Silo null; Late null"},
		{"recall", "Silo", "01", "01", "Silo null; Early null"},
		{"trace", "C", "06", "06", "C 1; B 2"},
	} {
		var days []string
		for name, day := range map[string]string{"from": test.from, "to": test.to} {
			if day != "" {
				days = append(days, name+"=2026-03-"+day)
			}
		}
		got := ask(t, server, test.kind, test.thing, days...)
		equal(t, fmt.Sprint(test), strings.ReplaceAll(strings.Join(got.totals(), "; "), lot, ""), test.want)
	}
	equal(t, "a crate's trip", askMoves(t, server, "recall", "C", "from=2026-03-06", "to=2026-03-06").row(t, "C").Receivers, "[Y]")
	holds(t, fmt.Sprint(ask(t, server, "recall", lot+"L1", "from=2026-03-20").Warnings), "do not narrow")
	for _, wrong := range [][]string{{"from=3/2/2026"}, {"from=2026-03-02", "to=2026-03-01"}, {"by=customer"}, {"any-time=perhaps"}} {
		response, _ := get(t, server, "recall", "C", wrong...)
		equal(t, fmt.Sprint(wrong), response.StatusCode, fmt.Sprint(http.StatusBadRequest))
	}
}

func TestTotalsOfBatches(t *testing.T) {
	const top = "9 making Top=1 < Mix=20;"
	for name, test := range map[string]struct{ events, want string }{
		"a share":            {top + "1 making Mix=600 < Nut=450kg", "15 kg"},
		"a third":            {top + "1 making Mix=60 < Nut=1kg", "0.333333333333333 kg"},
		"units convert":      {"9 making Top=1 < Mix=500GRM; 1 making Mix=2KGM < Nut=8", "2"},
		"units that do not":  {top + "1 making Mix=600kg < Nut=450kg", "the units differ"},
		"two batches":        {top + "1 making Mix=100 < Nut=40; 2 making Mix=300 < Nut=60", "5"},
		"two outputs":        {top + "1 making Mix=600 Dust=1 < Nut=450", "a transformation event"},
		"no output quantity": {top + "1 making Mix= < Nut=450", "it is not known how much the batch made"},
		"no input quantity":  {top + "1 making Mix=600 < Nut=450 Nut=", "a quantity is missing"},
		"serials":            {"9 making Top < Mix; 1 making Mix < Nut", "1"},
		"one run":            {top + "1 making run:R < Nut=30; 2 making Mix=100 run:R < Nut=10; 3 making Mix=100 run:R", "4"},
		"a run's other lot":  {top + "1 making run:R < Nut=30; 2 making Mix=100 run:R; 3 making Dust=1 run:R", "a transformation event"},
		"through a vessel":   {"9 making Top=1 < Silo=2; 1 making Silo=8 < Nut=8", "a vessel mixes"},
		"added to":           {"1 packing Top Nut=5; 2 packing Top Nut=5; 3 unpacking Top Nut=3", "7"},
		"in a case":          {"1 making Mix=10 < Nut=5; 2 packing Case Mix=4; 3 packing Top Case", "2"},
	} {
		t.Run(name, func(t *testing.T) {
			nut := ask(t, serving(t, epcis(t, test.events), ":Silo a trace:Vessel ."), "trace", "Top").row(t, "Nut")
			if nut.Total == nil {
				equal(t, "reason", nut.Reason[:min(len(nut.Reason), len(test.want))], test.want)
			} else {
				equal(t, "total", strings.TrimSpace(spell(nut.Total)+" "+nut.Unit), test.want)
			}
		})
	}
}

func TestTheRightAnswersOfTheBakery(t *testing.T) {
	var triples []rdf.Triple
	_, err := ingest.ReadPaths([]string{"../../../cmd/pets/testdata/harbor"}, ingest.Options{Base: nettest.Namespace}, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	harbor := serving(t, triples)
	lotsOf := func(a answer) (lots []string) {
		for _, row := range a.Rows {
			if row.Lot != "" {
				lots = append(lots, row.Lot)
			}
		}
		return lots
	}
	response, _ := get(t, harbor, "recall", "2611A")
	equal(t, "two candidates", response.StatusCode, "409")

	got := askMoves(t, harbor, "recall", "0000004721")
	equal(t, "lots", lotsOf(got.answer), "[0000004721 C1105 C1110 C1113]")
	equal(t, "lines", strings.ReplaceAll(got.lines(), "Harbor Foods", ""),
		"C1105 300cs >FreshMart IF-2001; C1105 150cs >Bistro IF-2002 back 30; C1110 400cs >FreshMart IF-2003; C1110 100cs >Corner Deli IF-2004; C1113 350cs >Bistro IF-2005")
	equal(t, "a line", []string{got.Shipments[1].Product, got.Shipments[1].Time, got.Shipments[1].In.LocalName()}, "[PB cookie 2026-11-07 CHEP-002]")
	equal(t, "size", got.Size.Text, "went into 3 lots; 5 deliveries of 1,300 cs to 3 customers")
	equal(t, "books", strings.ReplaceAll(got.books(), " Harbor Foods", ""), "0000004721 kg: received 1000, used 850, left 150, counted 150, unexplained 0; "+
		"C1105 cs: made 500, shipped 450, returned 30, scrapped 30, left 50, counted 50, unexplained 0; "+
		"C1110 cs: made 600, used 20, shipped 500, left 80, counted 74, unexplained 6; C1113 cs: made 400, shipped 350, left 50")

	for lot, want := range map[string]string{"0000004711": "[C1105 C1110 C1113 S1116]", "0000004712": "[C1110 C1113 S1116]", "0000004713": "[C1123]"} {
		equal(t, lot, lotsOf(ask(t, harbor, "recall", lot))[1:], want)
	}
	totals := strings.Join(ask(t, harbor, "trace", "C1113").totals(), "; ") + ";"
	holds(t, totals, "lot 0000004722 300 kg;", "lot C1110 20 cs;", "lot 0000004721 15 kg;", "lot 0000004731 4 kg;", "lot 0000004711 null;", "lot 0000004712 null;")
	equal(t, "the later flour", strings.Contains(totals, "0000004713"), "false")
	holds(t, strings.Join(ask(t, harbor, "trace", "0000004721").totals(), "; "), "lot 2611A 1000 kg")
	holds(t, fmt.Sprint(ask(t, harbor, "trace", "S1116").row(t, "Salt").Notes), "untraced")

	got = askMoves(t, harbor, "recall", "Peanut butter", "from=2026-11-20", "to=2026-11-25")
	equal(t, "lots in those days", lotsOf(got.answer), "[0000004722 C1113 C1123]")
	equal(t, "their lines", strings.ReplaceAll(got.lines(), "Harbor Foods", ""), "C1113 350cs >Bistro IF-2005; C1123 400cs >FreshMart IF-2007")
}
