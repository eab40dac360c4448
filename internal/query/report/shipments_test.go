package report_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

func TestShipments(t *testing.T) {
	const (
		ab   = " from:A to:B;"
		ba   = " returned from:B to:A;"
		load = "1 packing C1 Lot=10; 1 packing C2 Lot=4 Other=9;"
	)
	for name, test := range map[string]struct{ events, want, note string }{
		"both sides":             {"1 shipping Lot=5" + ab + "2 receiving Lot=5" + ab, "Lot 5 A>B", ""},
		"they differ":            {"1 shipping Lot=5" + ab + "2 receiving Lot=4" + ab, "Lot 5 A>B got 4", "5 sent, but 4 received"},
		"in other units":         {"1 shipping Lot=2KGM" + ab + "2 receiving Lot=2000GRM" + ab, "Lot 2KGM A>B", ""},
		"only the receipt":       {"2 receiving Lot=4 doc:PO" + ab, "Lot 4 A>B PO", ""},
		"received in parts":      {"1 shipping Lot=5" + ab + "2 receiving Lot=2" + ab + "3 receiving Lot=3" + ab, "Lot 5 A>B", ""},
		"all four steps":         {"1 departing Lot=5" + ab + "1 shipping Lot=5" + ab + "2 arriving Lot=5" + ab + "3 receiving Lot=5" + ab, "Lot 5 A>B", ""},
		"two alike":              {"1 shipping Lot=5" + ab + "2 shipping Lot=5" + ab + "3 receiving Lot=5" + ab + "4 receiving Lot=5" + ab, "Lot 5 A>B; Lot 5 A>B", ""},
		"papers pair them":       {"1 shipping Lot=5 doc:X" + ab + "2 shipping Lot=6 doc:Y" + ab + "3 receiving Lot=4 doc:X" + ab, "Lot 5 A>B X got 4; Lot 6 A>B Y", ""},
		"lines of one paper":     {"1h08 shipping Lot=5 doc:X" + ab + "1h09 shipping Lot=6 doc:X" + ab, "Lot 11 A>B X", ""},
		"an earlier receipt":     {"1 receiving Lot=5" + ab + "9 shipping Lot=5" + ab, "Lot 5 A>B; Lot 5 A>B", ""},
		"another receiver":       {"1 shipping Lot=5" + ab + "2 receiving Lot=5 from:A to:C", "Lot 5 A>B; Lot 5 A>C", ""},
		"every tier":             {"1 shipping Lot=5" + ab + "3 shipping Lot=2 from:B to:C", "Lot 5 A>B; Lot 2 B>C", ""},
		"a place for a party":    {"1 shipping Lot=5" + ab + "1 shipping Lot=5 from:A to:C; 2 receiving Lot=5 at:Dock", "Lot 5 A>B; Lot 5 A>C; Lot 5 >Dock", ""},
		"the place is named":     {"1 shipping Lot=5 location:Dock" + ab + "2 receiving Lot=4 at:Dock", "Lot 5 A>B got 4", ""},
		"another sender's name":  {"1 shipping Lot=5 doc:X" + ab + "2 receiving Lot=5 doc:X from:Yard to:B", "Lot 5 A>B X", ""},
		"no party, one receiver": {"1 shipping Lot=5" + ab + "2 receiving Lot=5 at:Dock", "Lot 5 A>B", "Dock"},
		"a carrier":              {"1 shipping Lot=5 possessing_party:Abe" + ab, "Lot 5 A>B", "also received by Abe"},
		"on consignment":         {"1 shipping Lot=5 from:A to:A possessing_party:B", "Lot 5 A>B", ""},
		"no receiver":            {"1 shipping Lot=5 from:A", "Lot 5 A>", "the receiver is not recorded"},
		"no quantity":            {"1 shipping Lot=" + ab, "Lot null A>B", "the quantity is not recorded"},
		"two units":              {"1 shipping Lot=5 Lot=2KGM" + ab, "Lot null A>B", "it is in several units"},
		"nested":                 {load + "2 packing P C1 C2; 3 shipping P" + ab, "Lot 14 A>B", ""},
		"a crate is taken off":   {load + "2 packing P C1 C2; 3 unpacking P C2; 4 shipping P" + ab, "Lot 10 A>B", ""},
		"some is taken out":      {load + "2 shipping C1" + ab + "3 unpacking C1 Lot=3; 4 shipping C1 from:B to:C", "Lot 10 A>B; Lot 7 B>C", ""},
		"packed twice":           {load + "2 packing C1 Lot=10; 3 shipping C1" + ab, "Lot 20 A>B", ""},
		"all levels scanned":     {load + "2 packing P C1 C2; 3 shipping P C1 C2 Lot=14" + ab, "Lot 14 A>B", ""},
		"scanned one by one":     {load + "2 shipping C1 C2" + ab + "3 receiving C1" + ab + "4 receiving C2" + ab, "Lot 14 A>B", ""},
		"received together":      {load + "2 shipping C1" + ab + "3 shipping C2" + ab + "4 receiving C1 C2" + ab, "Lot 10 A>B; Lot 4 A>B", ""},
		"a crate is missing":     {load + "2 shipping C1 C2" + ab + "3 receiving C2" + ab, "Lot 14 A>B got 4", ""},
		"shipped empty":          {load + "2 shipping C1" + ab + "3 unpacking C1; 4 shipping C1 from:B to:C", "Lot 10 A>B; Lot 10 B>C ?", "the records have the container empty"},
		"returned empty":         {load + "2 shipping C1" + ab + "3 unpacking C1; 4 shipping C1" + ba, "Lot 10 A>B", ""},
		"never unpacked":         {load + "2 shipping C1" + ab + "5 packing C1 Other=1; 6 shipping C1 from:A to:C", "Lot 10 A>B; Lot 10 A>C", "no unpacking is recorded"},
		"void":                   {"1 shipping Lot=5" + ab + "2 shipping Lot=6" + ab + "3 void_shipping Lot=5" + ab, "Lot 6 A>B", ""},
		"void of a part":         {"1 shipping Lot=5" + ab + "3 void_shipping Lot=2" + ab, "Lot 3 A>B", "2 was called off"},
		"void of a crate":        {load + "2 shipping C1 C2" + ab + "3 void_shipping C1" + ab, "Lot 4 A>B", ""},
		"void, and again":        {"1 shipping Lot=5 doc:X" + ab + "2 void_shipping Lot=5" + ab + "3 shipping Lot=5 doc:Y" + ab + "4 receiving Lot=5" + ab, "Lot 5 A>B Y", ""},
		"void in vain":           {"1 shipping Lot=5" + ab + "2 void_shipping Lot=5" + ab + "3 receiving Lot=5" + ab, "Lot 5 A>B", "but its receipt is recorded"},
		"void too early":         {"1 void_shipping Lot=5" + ab + "2 shipping Lot=5" + ab, "Lot 5 A>B", ""},
		"void to another":        {"1 shipping Lot=5" + ab + "2 void_shipping Lot=5 from:A to:C", "Lot 5 A>B", ""},
		"void to either":         {"1 shipping Lot=5" + ab + "1 shipping Lot=5 from:A to:C; 2 void_shipping Lot=5", "Lot 5 A>B; Lot 5 A>C", ""},
		"a return, twice told":   {"1 shipping Lot=5" + ab + "2 shipping Lot=2" + ba + "3 receiving Lot=2" + ba, "Lot 5 A>B back 2", ""},
		"one side knows it":      {"1 shipping Lot=5" + ab + "2 shipping Lot=2 from:B to:A; 3 receiving Lot=2" + ba, "Lot 5 A>B back 2", ""},
		"a return of two":        {"1 shipping Lot=5" + ab + "2 shipping Lot=3" + ab + "3 receiving Lot=4" + ba, "Lot 5 A>B back 1; Lot 3 A>B back 3", ""},
		"a return by paper":      {"1 shipping Lot=5 doc:X" + ab + "2 shipping Lot=3" + ab + "3 receiving Lot=2 doc:X" + ba, "Lot 5 A>B X back 2; Lot 3 A>B", ""},
		"a return of some":       {"1 shipping Lot=5" + ab + "3 receiving Lot=" + ba, "Lot 5 A>B back null", "some came back"},
		"only the return":        {"3 receiving Lot=2" + ba, "Lot null A>B back 2", "only its return is recorded"},
		"returned elsewhere":     {"1 shipping Lot=5" + ab + "3 shipping Lot=2 returned from:B to:C", "Lot 5 A>B; Lot 2 B>C", "did not go back to its sender"},
	} {
		t.Run(name, func(t *testing.T) {
			got := askMoves(t, serving(t, epcis(t, test.events)), "recall", "Lot")
			equal(t, test.events, got.lines(), test.want)
			holds(t, fmt.Sprint(got.Shipments), test.note)
		})
	}
}

func TestSerialsOfALotAreOneLine(t *testing.T) {
	server := serving(t, epcis(t, `1 commissioning L7/S1 L7/S2 L7/S3 L8/S4; 2 packing Case L7/S1 L7/S2 L8/S4;
		3 shipping Case L7/S3 from:A to:B; 4 receiving L7/S1 L7/S2 L7/S3 from:A to:B; 5 receiving L7/S2 returned from:B to:A`))
	got := askMoves(t, server, "recall", iriOf("L7/"))
	equal(t, "lines", got.lines(), "L7 3 A>B back 1")
	equal(t, "node, in, serials", []any{got.Shipments[0].Node, got.Shipments[0].In, len(got.Shipments[0].Serials)}, fmt.Sprint([]any{rdf.IRI(iriOf("L7/")), nettest.Name("Case"), 3}))
	equal(t, "a serial's lot", got.row(t, "(01)09521001000017(21)S1").Lot, "L7")
	equal(t, "books", got.books(), "L7 A: made 3, shipped 3, returned 1, left 1; L7 B: received 3, left 3")
}

func TestATraceHasTheDeliveriesOfItsThings(t *testing.T) {
	server := serving(t, epcis(t, `1 shipping Nut=9kg from:Farm to:A; 2 receiving Nut=9kg from:Farm to:A; 3 making Jam=8 < Nut=4kg;
		4 packing P Jam=6; 5 shipping P from:A to:Shop; 6 unpacking P; 7 packing P Salt=1; 8 shipping P from:A to:Deli`))
	equal(t, "all trips", askMoves(t, server, "trace", "P").lines(), "Nut 9kg Farm>A; Jam 6 A>Shop; Salt 1 A>Deli")
	equal(t, "one trip", askMoves(t, server, "trace", "P", "from=2026-03-05", "to=2026-03-05").lines(), "Nut 9kg Farm>A; Jam 6 A>Shop")
}

func TestATablesReceiversAreLinesToo(t *testing.T) {
	got := askMoves(t, serving(t, epcis(t, "1 receiving Lot=5 from:A to:B"), ":Lot trace:receiver :B, :C ."), "recall", "Lot")
	equal(t, "lines", got.lines(), "Lot null >C; Lot 5 A>B")
	equal(t, "size", got.Size.Text, "went into no other lot; 2 deliveries of at least 5 pieces to 2 customers")
}

func TestShipmentsInEveryFormat(t *testing.T) {
	server := serving(t, epcis(t, `1 making Jam=1200cs < Lot=5kg; 2h20 shipping Jam=1000cs from:A to:Shop location:Dock doc:007; 3 shipping Jam=50cs from:A to:Deli;
		4 receiving Jam=30cs returned from:Shop to:A`), `:Deli rdfs:label "=1+1" .`)
	const size = "went into 1 lot; 2 deliveries of 1,050 cs to 2 customers"
	_, tree := get(t, server, "recall", "Lot", "by=shipment", "format=tree")
	equal(t, "tree", tree, `to    place  lot  quantity  unit  returned  date        document  from
=1+1         Jam        50  cs           0  2026-03-03            A
Shop  Dock   Jam      1000  cs          30  2026-03-02  007       A

`+size+"\n2 things, complete\n")
	_, csv := get(t, server, "recall", "Lot", "by=shipment", "format=csv")
	holds(t, csv, "to,place,product,lot,quantity,unit,returned,date,time,document,from,", "\nShop,Dock,,Jam,1000,cs,30,2026-03-02,20:00:00 -08:00,007,A,", "\n'=1+1,")
	_, csv = get(t, server, "recall", "Lot", "by=balance", "format=csv")
	holds(t, csv, "\n,Jam,A,cs,1200,0,0,1050,30,0,180,,,")
	_, workbook := get(t, server, "recall", "Lot", "format=xlsx")
	for sheet, want := range map[string]string{
		"Shipments": "[Shop Dock  Jam 1000 cs 30 2026-03-02 20:00:00 -08:00 007 A", "Balance": "[ Jam A cs 1200 0 0 1050 30 0 180", "Gaps": "code server detail", "About": size,
	} {
		rows, _ := rowsOf(t, workbook, sheet)
		holds(t, fmt.Sprint(rows), want)
	}
}

func TestAnIncompleteListOfShipmentsSaysSo(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"a": append(epcis(t, "1 shipping Lot=5 from:A to:B"), nettest.Turtle(t, pointing("b", "Lot"))...), "b": epcis(t, "2 shipping Lot=5 from:B to:C"),
	}, nettest.Options{})
	equal(t, "lines", askMoves(t, network["a"], "recall", "Lot").lines(), "Lot 5 A>B; Lot 5 B>C")
	network["b"].Stop()
	_, csv := get(t, network["a"], "recall", "Lot", "by=shipment", "format=csv")
	holds(t, strings.Split(csv, "\n")[1], "THIS REPORT IS INCOMPLETE")
	holds(t, csv, "\nINCOMPLETE,")
	_, workbook := get(t, network["a"], "recall", "Lot", "format=xlsx")
	gaps, _ := rowsOf(t, workbook, "Gaps")
	holds(t, fmt.Sprint(gaps), "b did not answer", " down b ")
}

func TestBalances(t *testing.T) {
	const made = "1 commissioning Lot=100kg at:Works;"
	for name, test := range map[string]struct{ events, want, note string }{
		"exact":            {"1 commissioning Lot=0.3kg; 2 destroying Lot=0.1kg; 3 destroying Lot=0.2kg", "Lot kg: made 0.3, scrapped 0.3, left 0", ""},
		"masses":           {made + "2 destroying Lot=500GRM; 3 destroying Lot=1LB", "Lot kg: made 100, scrapped 0.95359237, left 99.04640763", ""},
		"volumes":          {"1 commissioning Lot=1HLT; 2 destroying Lot=250ml", "Lot l: made 100, scrapped 0.25, left 99.75", ""},
		"other units":      {made + "2 destroying Lot=2cs", "Lot kg: made 100, left 100; Lot cs: scrapped 2, left -2, flagged", "booked in others too"},
		"no quantity":      {made + "2 destroying Lot=", "Lot kg: made 100, scrapped null, left null", "an event has no quantity"},
		"overdrawn":        {made + "2 shipping Lot=101kg from:A to:B", "Lot A kg: made 100, shipped 101, left -1, flagged", "more left than came"},
		"void":             {made + "2 shipping Lot=9kg from:A to:B; 3 void_shipping Lot=9kg from:A to:B", "Lot kg: made 100, left 100", ""},
		"made once":        {made + "1 making Lot=100kg < Flour=80kg", "Lot kg: made 100, left 100", ""},
		"into a vessel":    {made + "2 making Silo=60kg < Lot=60kg", "Lot kg: made 100, used 60, left 40", ""},
		"rework":           {"1 making Lot=100kg < Flour=80kg; 2 making Lot=8kg < Lot=10kg", "Lot kg: made 108, used 10, left 98", ""},
		"a pallet is lost": {made + "2 packing P Lot=30kg; 3 destroying P", "Lot kg: made 100, scrapped 30, left 70", ""},
		"counts add up":    {made + "2 cycle_counting Lot=1kg; 3 cycle_counting Lot=60kg at:X; 3 cycle_counting Lot=38kg at:Y", "Lot kg: made 100, left 100, counted 98, unexplained 2", ""},
		"a recount":        {made + "3h08 cycle_counting Lot=60kg at:X; 3h09 cycle_counting Lot=99kg at:X", "Lot kg: made 100, left 100, counted 99, unexplained 1", ""},
		"none is found":    {made + "3 cycle_counting Lot=0kg", "Lot kg: made 100, left 100, counted 0, unexplained 100", ""},
		"moved since":      {made + "3 cycle_counting Lot=100kg; 4 destroying Lot=7kg", "Lot kg: made 100, scrapped 7, left 100, counted 100, unexplained 0", "it is 93 kg"},
		"within a firm":    {made + "2 shipping Lot=9kg from:A to:A location:Store", "Lot A kg: made 100, left 100", ""},
		"two firms": {
			made + "2 shipping Lot=9kg from:A to:B; 3 receiving Lot=9kg from:A to:B at:Shop; 4 destroying Lot=1kg at:Works; 5 retail_selling Lot=2kg at:Shop",
			"Lot A kg: made 100, shipped 9, scrapped 1, left 90; Lot B kg: received 9, shipped 2, left 7", "",
		},
		"whose count": {
			made + "2 shipping Lot=9kg from:A to:B; 3 receiving Lot=9kg from:A to:B; 4 cycle_counting Lot=91kg",
			"Lot kg: made 100, received 9, shipped 9, left 100, counted 91", "it adds up the firms",
		},
	} {
		t.Run(name, func(t *testing.T) {
			got := askMoves(t, serving(t, epcis(t, test.events), ":Silo a trace:Vessel ."), "recall", "Lot")
			equal(t, test.events, got.books(), test.want)
			holds(t, fmt.Sprint(got.Balance), test.note)
		})
	}
}
