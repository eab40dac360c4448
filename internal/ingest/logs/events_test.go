package logs_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/readtest"
)

func TestRowsBecomeEvents(t *testing.T) {
	for _, c := range []struct{ what, table, rows, want string }{
		{"a receipt", "in", "02,Flour,F1,50,Mill,M7,", "receiving 02Z Flour:F1 50 Mill"},
		{"under the supplier's code", "in", "02,Flour,,50,Mill,M7,", "receiving 02Z Flour:M7 50 Mill"},
		{"into a vessel", "in", "02,Flour,F1,50,Mill,M7,silo1", "02Z SILO1 50 < Flour:F1 50; receiving 02Z Flour:F1 50 Mill"},
		{"with the vessel for a lot", "in", "02,Flour,SILO1,50,Mill,M7,", "02Z SILO1 50 < Flour:M7 50; receiving 02Z Flour:M7 50 Mill"},
		{"a receipt that is taken back", "in", "02,Flour,F1,50,Mill,M7,SILO1; 03,Flour,F1,-50,Mill,M7,SILO1", ""},
		{"equal rows", "out", "06,D1,Bun,B1,30,Deli; 06,D1,Bun,B1,30,Deli", "shipping 06Z Bun:B1 30 Deli; shipping 06Z Bun:B1 30 Deli"},
		{"a return", "out", "06,D1,Bun,B1,30,Deli; 08,R1,Bun,B1,30-,Deli", "return 08Z Bun:B1 30 Deli; shipping 06Z Bun:B1 30 Deli"},
		{"texts as they are typed", "out", "06,D1,Big bun,4711.0,3,Deli; 07,D1,Ｂｉｇ\u00A0 bun.,４７１１,3,DELI", "shipping 06Z Big_bun:4711 3 Deli; shipping 07Z Big_bun:4711 3 Deli"},
		{"no lot", "out", "06,D1,Bun,N/A,30,Deli", "shipping 06Z Bun 30 Deli"},
		{"several lots in a cell", "out", `06,D1,Bun,"B1, B2",30,Deli`, "shipping 06Z Bun:B1 Deli; shipping 06Z Bun:B2 Deli"},
		{"a bar code for a lot", "out", "06,D1,Bun,(01)09521001000017(10)B1,30,Deli", "shipping 06Z 09521001000017/10/B1 30 Deli"},
		{"an output that repeats", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B1,50,Salt,,1", "05Z Bun:B1 50 < Flour:F1 20, Salt 1"},
		{"two equal draws", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B1,50,Flour,F1,20", "05Z Bun:B1 50 < Flour:F1 40"},
		{"an exact reversal", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B1,50,Flour,F1,-20; 05,O1,Bun,B1,50,Flour,F2,20", "05Z Bun:B1 50 < Flour:F2 20"},
		{"a reversal of a part", "made", "05,O1,Bun,B1,50,Flour,F1,20; 06,O1,Bun,B1,50,Flour,F1,(19.9)", "05Z+06Z Bun:B1 50 < Flour:F1 0.1"},
		{"a reversal in another order", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O2,Bun,B2,50,Flour,F1,-20; 05,O2,Bun,B2,50,Flour,F2,30", "05Z Bun:B1 50 < Flour:F1 20; 05Z Bun:B2 50 < Flour:F1 -20, Flour:F2 30"},
		{"a reversal beside no quantity", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B1,50,Flour,F1,-20; 05,O1,Bun,B1,50,Flour,F1,", "05Z Bun:B1 50 < Flour:F1"},
		{"made, unmade and made again", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B1,-50,Flour,F1,-20; 05,O1,Bun,B1,50,Flour,F1,20", "05Z Bun:B1 50 < Flour:F1 20"},
		{"outputs with inputs of their own", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Bun,B2,50,Flour,F2,20", "05Z Bun:B1 50 < Flour:F1 20; 05Z Bun:B2 50 < Flour:F2 20"},
		{"a by-product", "made", "05,O1,Bun,B1,50,Flour,F1,20; 05,O1,Crumbs,C1,2,,,", "05Z Bun:B1 50, Crumbs:C1 2 < Flour:F1 20"},
		{"inputs that are all negative", "made", "05,O1,Bun,B1,50,Flour,F1,-20; 05,O1,Bun,B1,50,Flour,tank2,-3", "05Z Bun:B1 50 < Flour:F1 20, TANK2 3"},
		{"a transfer", "poured", "04,SILO1,TANK2,9", "04Z TANK2 9 < SILO1 9"},
		{"an order of movements", "moves", "04,used,O1,Flour,F1,20,,; 05,made,O1,Bun,B1,50,,", "04Z+05Z Bun:B1 50 < Flour:F1 20"},
		{"with the signs of the stock", "moves", "04,used,O1,Flour,F1,-20,,; 04,used,O1,Flour,F2,-5,,; 04,used,O1,Flour,F2,5,,; 05,made,O1,Bun,B1,50,,", "04Z+05Z Bun:B1 50 < Flour:F1 20"},
		{"a type of reversal", "moves", "04,used,O1,Flour,F1,20,,; 04,used-reversal,O1,Flour,F1,20,,; 04,made,O1,Bun,B1,50,,", "04Z Bun:B1 50 <"},
		{"a lot booked out of a vessel", "moves", "04,used,O1,Flour,F1,20,,SILO1; 04,made,O1,Bun,B1,50,,", "04Z Bun:B1 50 < Flour:F1, SILO1 20"},
		{"a conversion", "moves", "04,converted,O1,Flour,F1,-20,,; 04,converted,O1,Bun,B1,50,,", "04Z Bun:B1 50 < Flour:F1 20"},
		{"one that only moves a lot", "moves", "04,converted,O1,Flour,F1,-20,,A; 04,converted,O1,Flour,F1,20,,SILO1", "04Z SILO1 20 < Flour:F1 20; storing 04Z Flour:F1 -20"},
		{"a cancelled shipment", "moves", "06,shipped,,Bun,B1,30,Deli,; 06,shipped,,Bun,B1,30,Inn,; 07,shipped-reversal,,Bun,B1,30,Deli,", "shipping 06Z Bun:B1 30 Inn"},
		{"cancelled, but whose?", "moves", "06,shipped,,Bun,B1,30,Deli,; 06,shipped,,Bun,B1,30,Inn,; 07,shipped-reversal,,Bun,B1,30,,", "shipping 06Z Bun:B1 30 Deli; shipping 06Z Bun:B1 30 Inn; void_shipping 07Z Bun:B1 30"},
		{"cancelled before it was shipped", "moves", "06,shipped,,Bun,B1,30,Deli,; 05,shipped-reversal,,Bun,B1,30,Deli,", "shipping 06Z Bun:B1 30 Deli; void_shipping 05Z Bun:B1 30 Deli"},
		{"scrap and a count", "moves", "09,scrapped,,Bun,B1,3,,; 10,counted,,Bun,B1,0,,; 10,ignore,,#REF!,,x,,", "cycle_counting 10Z Bun:B1 0; destroying 09Z Bun:B1 3"},
	} {
		same(t, c.what, load(t, tables(c.table, c.rows)).events(), c.want)
	}
}

func TestAVesselThatIsNotListedGetsAWarning(t *testing.T) {
	for place, want := range map[string]int{"BIN3": 1, "SILO1": 0} {
		if g := load(t, tables("in", "02,Flour,F1,50,Mill,M7,"+place, "made", "05,O1,Bun,B1,50,Flour,"+place+",20")); len(g.warnings) != want {
			t.Errorf("%s: %q", place, g.warnings)
		}
	}
}

func TestAGroupedExportGoesOnFromTheRowAbove(t *testing.T) {
	g := load(t, files{"logs.yaml": settings,
		"made.csv": headers["made"] + "2026-11-05,O1,Bun,B1,50,Flour,F1,20\n,,,,,Salt,S1,1\n",
		"out.csv":  "Shipments\n\n" + headers["out"] + "2026-11-06,D1,Bun,B1,30,Deli\n,,Bun,B2,5,\nTotal,,,,35,\n",
	})
	same(t, "events", g.events(), "05Z Bun:B1 50 < Flour:F1 20, Salt:S1 1; shipping 06Z Bun:B1 30 Deli; shipping 06Z Bun:B2 5 Deli")
}

func TestSerialsTimesAndTexts(t *testing.T) {
	g := load(t, files{
		"logs.yaml": "firm: H\nbase: " + base + "\nzone: Europe/Berlin\nlogs:\n  files: '*.csv'\n  kind: production\n  columns: {date: [day, time], started: began, order: order, " +
			"product: {value: Car}, serial: VIN, lot: series, input-product: part, input-serial: part no, removed: out}",
		"cars.csv": "day,time,began,order,VIN,series,part,part no,out,Remark: who\n2026-11-05,14:30,2026-07-01,O1,V1,S9,Inflator,I1,2026-11-20,=1+1\n2026-11-05,14:30,,O1,V2,S9,Inflator,\"I2\nI3\",,#N/A\n",
	})
	same(t, "events", g.events(), "05T14:30:00+01:00 Car/serial/V2 < Inflator/serial/I2+Inflator/serial/I3; 05T14:30:00+01:00+2026-07-01+02:00 Car/serial/V1 < Inflator/serial/I1 1")
	use := g.subjects(rdf.Item, rdf.IRI(base+"Inflator/serial/I1"))[0]
	same(t, "removed", short(g.objects(use, rdf.Removed)), "20+01:00")
	same(t, "lot", short(g.objects(rdf.IRI(base+"Car/serial/V1"), rdf.Lot)), "Car:S9")
	same(t, "text", short(g.objects(use.Owner(), rdf.IRI(base+"Remark:_who"))), "=1+1")
}

func TestAShipmentIsWhatEPCISGives(t *testing.T) {
	g := load(t, tables("out", "06T08:00:00Z,D1,Bun,B1,30,Deli"))
	event := g.subjects(rdf.Type, rdf.Event)[0]
	want := readtest.Texts(t, fmt.Sprintf(`{"type": "ObjectEvent", "eventID": %q, "eventTime": "2026-11-06T08:00:00Z", "action": "OBSERVE", "bizStep": "shipping", "disposition": "in_transit",
		"quantityList": [{"epcClass": "%[2]sBun/lot/B1", "quantity": 30}], "bizTransactionList": [{"bizTransaction": "%[2]sdocument/D1"}],
		"sourceList": [{"type": "owning_party", "source": %[2]q}], "destinationList": [{"type": "owning_party", "destination": "%[2]sparty/Deli"}]}`, event.Value(), base))
	want.Triples = append(want.Triples, rdf.Triple{S: event, P: rdf.RecordedBy, O: rdf.IRI(base)}, rdf.Triple{S: rdf.IRI(base + "lot/B1"), P: rdf.InEvent, O: event})
	got := readtest.Graph{Triples: slices.DeleteFunc(slices.Collect(maps.Keys(g.triples)), func(t rdf.Triple) bool { return t.S.Owner() != event && t.O != event })}
	same(t, "triples", got.Shape(), want.Shape())
}

func TestALotIsNamedByItsProductAndItsCode(t *testing.T) {
	bread, icing := "05,O1,Bread,0611,9,Flour,F1,1", "05,O2,Icing,0611,9,Sugar,S1,1"
	for what, c := range map[string]struct {
		loads        []files
		thing, below string
	}{
		"two products":            {[]files{tables("made", bread+"; "+icing)}, "Bread:0611", "Flour:F1"},
		"a product in any case":   {[]files{tables("made", bread), tables("made", "06,O3,Toast,T1,9,BREAD,0611,1")}, "Toast:T1", "Bread:0611+Flour:F1"},
		"another spelling":        {[]files{tables("made", bread, "out", "06,D1,White bread,0611,1,Deli")}, "White_bread:0611", "Bread:0611+Flour:F1"},
		"made in an earlier load": {[]files{tables("made", bread), tables("out", "06,D1,White bread,0611,1,Deli")}, "White_bread:0611", "Bread:0611+Flour:F1"},
		"made in a later load":    {[]files{tables("out", "06,D1,White bread,0611,1,Deli"), tables("made", bread)}, "White_bread:0611", "Bread:0611+Flour:F1"},
		"a lost zero":             {[]files{tables("made", bread, "out", "06,D1,Bread,611,1,Deli")}, "Bread:611", "Bread:0611+Flour:F1"},
		"shipped after its load":  {[]files{tables("made", bread+"; "+icing), tables("out", "06,D1,Bread,0611,1,Deli")}, "Bread:0611", "Flour:F1"},
		"not its own output":      {[]files{tables("made", "05,O1,Cake,0611,9,Icing,0611,1")}, "Icing:0611", ""},
		"the supplier's code":     {[]files{tables("in", "02,Flour,F1,5,Mill,M7,", "made", "05,O1,Bun,B1,9,Flour,M7,1")}, "Bun:B1", "Flour:F1+Flour:M7+Mill:M7"},
		"two suppliers":           {[]files{tables("in", "02,Flour,F1,5,Mill,M7,; 02,Nuts,N1,5,Nutco,M7,")}, "Nuts:N1", "Nutco:M7"},
		"a late input":            {[]files{tables("made", bread), tables("moves", "06,used,O1,Salt,S1,2,,")}, "Bread:0611", "Flour:F1+Salt:S1"},
		"an order in two loads":   {[]files{tables("moves", "04,used,O1,Flour,F1,20,,"), tables("moves", "05,made,O1,Bun,B1,50,,")}, "Bun:B1", "Flour:F1"},
	} {
		same(t, what, load(t, c.loads...).below(c.thing), c.below)
	}
}

func TestMasterDataJoinsNumbersAndNames(t *testing.T) {
	lists := settings + `  - {files: items*, kind: products, columns: {product: no, name: name, gtin: gtin, pack-size: size}}
  - {files: firms*, kind: parties, columns: {party: no, name: name, gln: gln, phone: phone}}`
	master := files{"logs.yaml": lists, "items.csv": "no,name,gtin,size\n10,Bun,9521001000017,12 x 50 g\n", "firms.csv": "no,name,gln,phone\nC1,Deli,9521002000009,+1 555 0100\n"}
	logs := tables("made", "05,O1,10,B1,50,Flour,F1,20", "out", "06,D1,bun,B1,30,C1")
	const want = "05Z 09521001000017/10/B1 50 < Flour:F1 20; shipping 06Z 09521001000017/10/B1 30 https://id.gs1.org/417/9521002000009"
	same(t, "in two loads", load(t, master, logs).events(), want)
	maps.Copy(logs, master)
	g := load(t, logs)
	same(t, "in one", g.events(), want)
	same(t, "phone", short(g.objects(rdf.IRI("https://id.gs1.org/417/9521002000009"), rdf.IRI("https://gs1.org/voc/telephone"))), "+1 555 0100")
}

func TestABillOfMaterialsTakesItsMapFromTheSettings(t *testing.T) {
	g := load(t, files{
		"logs.yaml": settings + "  - {files: bom*, kind: links, columns: {parent: Artikel, child: Komponente}}\n  - {files: old*, kind: ignore}",
		"bom.csv":   "Artikel;Komponente\nTisch;Bein\n", "old.csv": headers["out"] + "x",
	})
	same(t, "parts", g.below("Tisch"), "Bein")
}

// The model is a sum for each order and lot.
func TestAnInputGoesOnlyAtExactlyZero(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		rows, sums := []string{"05,used,O9,Flour,F9,1000,,"}, map[[2]int]int{}
		for range 25 {
			key, quantity := [2]int{random.IntN(3), random.IntN(4)}, []int{-2, -1, 1, 1, 2}[random.IntN(5)]
			sums[key] += quantity
			rows = append(rows, fmt.Sprintf("0%d,used,O%d,Flour,F%d,%d,,", 1+random.IntN(3), key[0], key[1], quantity))
		}
		for order := range 3 {
			rows = append(rows, fmt.Sprintf("05,made,O%d,Bun,B%[1]d,5,,", order))
		}
		random.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
		all := strings.Join(rows, "; ")
		g := load(t, tables("moves", all))
		for order := range 3 {
			var want []string
			for lot := range 4 {
				if sums[[2]int{order, lot}] != 0 {
					want = append(want, fmt.Sprint("Flour:F", lot))
				}
			}
			same(t, fmt.Sprint("seed ", seed, ", order ", order), g.below(fmt.Sprint("Bun:B", order)), strings.Join(want, "+"))
		}
		same(t, fmt.Sprint("seed ", seed, ", twice"), load(t, tables("moves1", all, "moves2", all), tables("moves", all)).events(), g.events())
	}
}

func TestAFirmMayMixLogsAndEPCIS(t *testing.T) {
	const lot = "https://id.gs1.org/01/09521001000017/10/"
	event := `{"type": "TransformationEvent", "eventTime": "2026-11-01T08:00:00Z", "inputQuantityList": [{"epcClass": "` + lot + `F1"}], "outputQuantityList": [{"epcClass": "` + lot + `B1"}]}`
	logs, events := tables("in", "01,Flour,F1,5,Mill,M7,", "out", "06,D1,Bun,B1,1,Deli"), files{"logs.yaml": settings, "made.json": event}
	for _, loads := range [][]files{{logs, events}, {events, logs}} {
		same(t, "in two loads", load(t, loads...).below("Bun:B1"), "09521001000017/10/B1+09521001000017/10/F1+Flour:F1+Mill:M7")
	}
}
